// All that links GDAL. It is a module of its own, because GDAL takes longer to load than most runs take in all.
#include "io/image/rasters.hpp"

#include <cpl_string.h>
#include <dlfcn.h>
#include <gdal.h>
#include <ogr_srs_api.h>

#include <mutex>

namespace upscaling {
namespace {

using Dataset = std::unique_ptr<void, decltype(&GDALClose)>;

[[noreturn]] void refuse_raster(const std::string& what) {
  throw std::invalid_argument(what + ": " + CPLGetLastErrorMsg());
}

std::string item_of(GDALMajorObjectH object, const std::string& key, const char* domain = nullptr) {
  const char* const text = GDALGetMetadataItem(object, key.c_str(), domain);
  return text == nullptr ? "" : text;
}

// Only drivers whose files can name no other file, and no code.
Dataset open_raster(const std::string& name, const std::string& file, const std::vector<std::string>& beside) {
  constexpr std::array<const char*, 5> drivers{"GTiff", "PNG", "netCDF", "EHdr", nullptr};
  CPLStringList siblings;
  siblings.AddString(CPLGetFilename(file.c_str()));
  for (const std::string& sidecar : beside) siblings.AddString(sidecar.c_str());
  Dataset dataset(GDALOpenEx(name.c_str(), GDAL_OF_RASTER | GDAL_OF_READONLY | GDAL_OF_VERBOSE_ERROR, drivers.data(),
                             nullptr, siblings.List()),
                  GDALClose);
  if (!dataset) refuse_raster("GDAL cannot read it");
  return dataset;
}

// The bands of a NetCDF variable are the steps along its other axes.
void read_layer_places(GDALDatasetH dataset, GdalRaster& raster) {
  const CPLStringList axes(CSLTokenizeString2(item_of(dataset, "NETCDF_DIM_EXTRA").c_str(), "{,}", 0));
  for (int k = 0; k < axes.size(); ++k) {
    const std::string axis = axes[k];
    const CPLStringList places(
        CSLTokenizeString2(item_of(dataset, "NETCDF_DIM_" + axis + "_VALUES").c_str(), "{,}", 0));
    if (places.size() == 1) continue;
    const std::string word = CPLString(axis).tolower();
    const bool is_vertical = word == "z" || item_of(dataset, axis + "#axis") == "Z" ||
                             std::ranges::any_of(std::array{"lay", "lev", "depth", "height", "elev", "alt"},
                                                 [&](const char* start) { return word.starts_with(start); });
    if (!is_vertical)
      throw std::invalid_argument("its axis '" + axis +
                                  "' is not vertical, and times and channels are no layers; save one step of it");
    for (int layer = 0; layer < places.size() && !word.starts_with("lay") && !item_of(dataset, axis + "#units").empty();
         ++layer)
      raster.layer_places.push_back(CPLAtof(places[layer]));
  }
  if (axes.empty() && GDALGetRasterCount(dataset) > 1)
    throw std::invalid_argument("its variable has an axis that may count times or channels; save one step of it");
}

void read_band(GDALRasterBandH band, GdalRaster& raster) {
  const int width = GDALGetRasterBandXSize(band);
  const int height = GDALGetRasterBandYSize(band);
  if (GDALDataTypeIsComplex(GDALGetRasterDataType(band)) != 0) throw std::invalid_argument("its numbers are complex");
  std::vector<unsigned char> valid(std::size_t{1} * width * height, 1);
  raster.values.resize(raster.values.size() + valid.size());
  double* const values = &raster.values[raster.values.size() - valid.size()];
  if (GDALRasterIO(band, GF_Read, 0, 0, width, height, values, width, height, GDT_Float64, 0, 0) != CE_None ||
      GDALRasterIO(GDALGetMaskBand(band), GF_Read, 0, 0, width, height, valid.data(), width, height, GDT_Byte, 0, 0) !=
          CE_None)
    refuse_raster("this raster is damaged");
  int has_mark = 0;
  const double mark = GDALGetRasterNoDataValue(band, &has_mark); // a mask of the file's own would hide it
  for (std::size_t k = 0; k < valid.size(); ++k)
    if (valid[k] == 0 || (has_mark != 0 && values[k] == mark)) values[k] = std::nan("");
  raster.scale = GDALGetRasterScale(band, nullptr);
  raster.offset = GDALGetRasterOffset(band, nullptr);
  raster.has_palette = GDALGetRasterColorTable(band) != nullptr;
}

void read_georeference(GDALDatasetH dataset, GdalRaster& raster) {
  if (std::array<double, 6> transform{}; GDALGetGeoTransform(dataset, transform.data()) == CE_None)
    raster.transform = transform;
  OGRSpatialReferenceH system = GDALGetSpatialRef(dataset);
  raster.in_degrees = system != nullptr && OSRIsGeographic(system) != 0;
  const CPLStringList items(CSLDuplicate(GDALGetMetadata(dataset, nullptr)));
  for (int k = 0; k < items.size() && system == nullptr; ++k) // a NetCDF file may say no more than this
    if (const std::string_view item = items[k];
        item.ends_with("#units=degrees_east") || item.ends_with("#units=degree_east"))
      raster.in_degrees = true;
  if (!raster.transform && (GDALGetGCPCount(dataset) > 0 || raster.in_degrees))
    throw std::invalid_argument("its cells are not evenly spaced on the map; warp it onto a regular grid first");
}

// The variables of a NetCDF file, or the pages of a TIFF.
std::vector<std::string> parts_of(GDALDatasetH dataset) {
  std::vector<std::string> parts;
  while (true) {
    const std::string name =
        item_of(dataset, "SUBDATASET_" + std::to_string(parts.size() + 1) + "_NAME", "SUBDATASETS");
    if (name.empty()) return parts;
    parts.push_back(name.substr(name.rfind(':') + 1));
  }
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

// Each as a layer.
void read_bands(GDALDatasetH dataset, const std::vector<GDALRasterBandH>& bands, GdalRaster& raster) {
  raster.cells = {std::size_t{1} * GDALGetRasterXSize(dataset), std::size_t{1} * GDALGetRasterYSize(dataset),
                  bands.size()};
  if (raster.cells[0] * raster.cells[1] > max_grid_cells / bands.size())
    throw std::invalid_argument("it is beyond the limit of " + std::to_string(max_grid_cells) + " cells");
  for (GDALRasterBandH band : bands) read_band(band, raster);
}

// If the file has several variables, it only lists them.
void read_netcdf(GDALDatasetH dataset, GdalRaster& raster) {
  raster.variables = parts_of(dataset);
  std::erase_if(raster.variables,
                [](const std::string& name) { return name.ends_with("_bnds") || name.ends_with("_bounds"); });
  if (!raster.variables.empty()) return;
  read_georeference(dataset, raster);
  const std::vector<GDALRasterBandH> bands = bands_of(dataset);
  read_layer_places(dataset, raster);
  read_bands(dataset, bands, raster);
}

// If it has several bands, and none is chosen, it only lists them. Colours and stacks are left to our own readers.
void read_image(GDALDatasetH dataset, const std::string& chosen, GdalRaster& raster) {
  read_georeference(dataset, raster);
  const std::vector<GDALRasterBandH> bands = bands_of(dataset);
  const bool has_colours = GDALGetRasterColorInterpretation(bands[0]) == GCI_RedBand ||
                           (raster.driver == "PNG" && GDALGetRasterColorTable(bands[0]) != nullptr);
  if (has_colours || parts_of(dataset).size() > 1) return;
  if (chosen.empty() && bands.size() > 1) {
    for (std::size_t number = 1; number <= bands.size(); ++number) raster.variables.push_back(std::to_string(number));
    return;
  }
  read_bands(dataset, {bands.at(chosen.empty() ? 0 : std::stoul(chosen) - 1)}, raster);
}

} // namespace

void read_with_gdal(const std::string& file, const std::vector<std::string>& beside, const std::string& chosen,
                    GdalRaster& raster) {
  static std::once_flag registered;
  const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
  std::call_once(registered, GDALAllRegister);
  // NetCDF silences HDF5 only on the thread that first calls it.
  using SetPrinter = int (*)(std::int64_t stack, void* printer, void* data);
  if (void* const set_printer = dlsym(RTLD_DEFAULT, "H5Eset_auto2"))
    reinterpret_cast<SetPrinter>(set_printer)(0, nullptr, nullptr);
  const Dataset dataset = open_raster(file, file, beside);
  raster.driver = GDALGetDriverShortName(GDALGetDatasetDriver(dataset.get()));
  if (raster.driver != "netCDF")
    read_image(dataset.get(), chosen, raster);
  else if (chosen.empty())
    read_netcdf(dataset.get(), raster);
  else
    read_netcdf(open_raster("NETCDF:\"" + file + "\":" + chosen, file, beside).get(), raster);
}

} // namespace upscaling
