// All that links GDAL. It is a module of its own, because GDAL takes longer to load than most runs take in all.
#include "io/image/rasters.hpp"

#include <cpl_string.h>
#include <gdal.h>
#include <ogr_srs_api.h>

#include <mutex>

namespace upscaling {
namespace {

using Dataset = std::unique_ptr<void, decltype(&GDALClose)>;

[[noreturn]] void refuse_raster(const std::string& what) {
  throw std::invalid_argument(what + ": " + CPLGetLastErrorMsg());
}

// Only drivers whose files can name no other file, and no code.
Dataset open_raster(const std::string& file, const std::vector<std::string>& beside) {
  constexpr std::array<const char*, 4> drivers{"GTiff", "PNG", "EHdr", nullptr};
  CPLStringList siblings;
  siblings.AddString(CPLGetFilename(file.c_str()));
  for (const std::string& sidecar : beside) siblings.AddString(sidecar.c_str());
  Dataset dataset(GDALOpenEx(file.c_str(), GDAL_OF_RASTER | GDAL_OF_READONLY | GDAL_OF_VERBOSE_ERROR, drivers.data(),
                             nullptr, siblings.List()),
                  GDALClose);
  if (!dataset) refuse_raster("GDAL cannot read it");
  return dataset;
}

void read_marks(GDALRasterBandH band, GdalRaster& raster) {
  int has_mark = 0;
  const double mark = GDALGetRasterNoDataValue(band, &has_mark);
  if (has_mark != 0) raster.attributes.numbers["_FillValue"] = {mark};
  raster.attributes.numbers["scale_factor"] = {GDALGetRasterScale(band, nullptr)};
  raster.attributes.numbers["add_offset"] = {GDALGetRasterOffset(band, nullptr)};
}

void read_band(GDALRasterBandH band, GdalRaster& raster) {
  const int width = GDALGetRasterBandXSize(band);
  const int height = GDALGetRasterBandYSize(band);
  raster.cells = {std::size_t{1} * width, std::size_t{1} * height, 1};
  if (raster.cells[0] * raster.cells[1] > max_grid_cells)
    throw std::invalid_argument("it is beyond the limit of " + std::to_string(max_grid_cells) + " cells");
  if (GDALDataTypeIsComplex(GDALGetRasterDataType(band)) != 0) throw std::invalid_argument("its numbers are complex");
  std::vector<unsigned char> valid(raster.cells[0] * raster.cells[1], 1);
  raster.values.resize(valid.size());
  if (GDALRasterIO(band, GF_Read, 0, 0, width, height, raster.values.data(), width, height, GDT_Float64, 0, 0) !=
          CE_None ||
      GDALRasterIO(GDALGetMaskBand(band), GF_Read, 0, 0, width, height, valid.data(), width, height, GDT_Byte, 0, 0) !=
          CE_None)
    refuse_raster("this raster is damaged");
  for (std::size_t k = 0; k < valid.size(); ++k)
    if (valid[k] == 0) raster.values[k] = std::nan("");
  read_marks(band, raster);
  raster.has_palette = GDALGetRasterColorTable(band) != nullptr;
}

void read_georeference(GDALDatasetH dataset, GdalRaster& raster) {
  if (std::array<double, 6> transform{}; GDALGetGeoTransform(dataset, transform.data()) == CE_None)
    raster.transform = transform;
  OGRSpatialReferenceH system = GDALGetSpatialRef(dataset);
  raster.in_degrees = system != nullptr && OSRIsGeographic(system) != 0;
  char* unit = nullptr;
  if (system != nullptr && OSRIsProjected(system) != 0) OSRGetLinearUnits(system, &unit);
  if (unit != nullptr) raster.unit = unit;
  if (!raster.transform && (GDALGetGCPCount(dataset) > 0 || raster.in_degrees))
    throw std::invalid_argument("its cells are not evenly spaced on the map; warp it onto a regular grid first");
}

// But for an alpha band.
std::vector<GDALRasterBandH> bands_of(GDALDatasetH dataset) {
  std::vector<GDALRasterBandH> bands;
  for (int number = 1; number <= GDALGetRasterCount(dataset); ++number) {
    GDALRasterBandH band = GDALGetRasterBand(dataset, number);
    if (GDALGetRasterColorInterpretation(band) != GCI_AlphaBand) bands.push_back(band);
  }
  if (bands.empty()) throw std::invalid_argument("it holds no raster");
  return bands;
}

// If it has several bands, and none is chosen, it only lists them. Colours and stacks are left to our own readers.
void read_image(GDALDatasetH dataset, const std::string& chosen, GdalRaster& raster) {
  read_georeference(dataset, raster);
  const std::vector<GDALRasterBandH> bands = bands_of(dataset);
  const bool has_colours = GDALGetRasterColorInterpretation(bands[0]) == GCI_RedBand ||
                           (raster.driver == "PNG" && GDALGetRasterColorTable(bands[0]) != nullptr);
  const bool has_pages = GDALGetMetadataItem(dataset, "SUBDATASET_2_NAME", "SUBDATASETS") != nullptr;
  if (has_pages) read_marks(bands[0], raster);
  if (has_colours || has_pages) return;
  if (chosen.empty() && bands.size() > 1) {
    for (std::size_t number = 1; number <= bands.size(); ++number) raster.bands.push_back(std::to_string(number));
    return;
  }
  read_band(bands.at(chosen.empty() ? 0 : std::stoul(chosen) - 1), raster);
}

} // namespace

void read_with_gdal(const std::string& file, const std::vector<std::string>& beside, const std::string& chosen,
                    GdalRaster& raster) {
  static std::once_flag registered;
  const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
  std::call_once(registered, GDALAllRegister);
  const Dataset dataset = open_raster(file, beside);
  raster.driver = GDALGetDriverShortName(GDALGetDatasetDriver(dataset.get()));
  read_image(dataset.get(), chosen, raster);
}

} // namespace upscaling
