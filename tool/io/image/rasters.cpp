#include "io/image/rasters.hpp"

#include "io/image/images.hpp"
#include "io/table/table_grids.hpp"
#include "support/input_error.hpp"
#include "support/modules.hpp"

namespace upscaling {
namespace {

// Overviews and external masks are left out, because GDAL would open those with any driver.
std::vector<std::string> sidecars_of(const Path& path) {
  std::vector<std::string> found;
  std::error_code ignored;
  for (const char* const ending :
       {".tfw", ".TFW", ".tifw", ".tiffw", ".pgw", ".pngw", ".wld", ".hdr", ".HDR", ".prj", ".aux.xml"})
    if (const Path file = ending == std::string_view(".aux.xml") ? Path(path.string() + ending)
                                                                 : Path(path).replace_extension(ending);
        !path.empty() && is_regular_file(file, ignored))
      found.push_back(file.filename().string());
  return found;
}

void place_raster(const std::string& name, const GdalRaster& raster, Volume& volume) {
  if (!raster.transform) return;
  const auto [left, dx, row_x, top, column_y, dy] = *raster.transform;
  const std::array steps{std::hypot(dx, column_y), std::hypot(row_x, dy)};
  if (!(steps[0] * steps[1] > 0) || !std::isfinite(steps[0] * steps[1] + left + top))
    throw InputError("{}: its georeference gives the cells no size", name);
  for (const int axis : {0, 1}) volume.widths[axis].assign(volume.cells[axis], steps[axis]);
  if (std::abs(row_x) > 1e-9 * steps[1] || std::abs(column_y) > 1e-9 * steps[0])
    return volume.left_out.push_back(
        fmt::format("{}: its rotation{}; x and y run along its own rows and columns, from 0", name,
                    raster.in_degrees ? ", and that its sizes are degrees" : ""));
  if (dx < 0) reverse_axis(volume, 0);
  if (dy > 0) reverse_axis(volume, 1);
  volume.row_order = dy > 0 ? "the first row is south" : "the first row is north";
  volume.origin = {std::min(left, left + dx * static_cast<double>(volume.cells[0])),
                   std::min(top, top + dy * static_cast<double>(volume.cells[1])), 0};
  if (raster.in_degrees) to_metres(name, volume);
}

} // namespace

bool is_netcdf(const std::string& name, std::string_view bytes) {
  const bool classic =
      bytes.size() > 3 && bytes.starts_with("CDF") && (bytes[3] == 1 || bytes[3] == 2 || bytes[3] == 5);
  return classic ||
         (bytes.starts_with("\x89HDF") && is_one_of(lower_case(Path(name).extension().string()), ".nc .nc4 .cdf .grd"));
}

bool is_raster(const Path& path, std::string_view bytes) {
  if (is_tiff(bytes) || is_png(bytes)) return !sidecars_of(path).empty() || (is_tiff(bytes) && has_geotiff_tags(bytes));
  return is_netcdf(path.string(), bytes) ||
         (lower_case(path.extension().string()) == ".flt" && !sidecars_of(path).empty());
}

Volume read_raster(const Path& path, const std::string& name, const std::string& chosen) {
  // GDAL takes other names for servers and archives, and a quote would end the name of a NetCDF file.
  const Path file = absolute(path).lexically_normal();
  if (file.string().starts_with("/vsi") || file.string().find('"') != std::string::npos)
    throw InputError("{}: GDAL would take this name for something else; rename the file", name);
  const Module gdal{.file = "upscale-gdal.so",
                    .advice = "A georeferenced raster needs GDAL (Debian: libgdal-dev); install it, and build again"};
  const auto read = reinterpret_cast<decltype(&read_with_gdal)>(module_function(gdal, "read_with_gdal"));
  const std::vector<std::string> beside = sidecars_of(path);
  const auto read_one = [&](const std::string& variable) {
    GdalRaster found;
    try {
      read(file, beside, variable, found);
    } catch (const std::invalid_argument& error) {
      throw InputError("{}: {}", name, error.what());
    }
    return found;
  };
  GdalRaster raster = read_one("");
  if (const std::vector<std::string> names = raster.variables; !names.empty())
    raster = read_one(names[choose_array(name + ", by band or variable", names, chosen)]);

  Volume volume;
  if (raster.values.empty()) {
    volume = raster.driver == "PNG" ? read_png(load_source(path)) : read_tiff(name, keep_bytes(read_file(path)));
  } else {
    volume = from_pixels(raster.driver == "GTiff" ? "a GeoTIFF" : "a raster in the format " + raster.driver,
                         std::move(raster.values), raster.cells, raster.has_palette);
    volume.is_image = false;
    calibrate(volume, raster.scale, raster.offset);
  }
  if (std::vector<double>& places = raster.layer_places; places.size() == volume.cells[2] && places.size() > 1) {
    if (places.front() > places.back()) { // the layers keep their order, as in a deck
      std::ranges::transform(places, places.begin(), std::negate());
      volume.warnings.push_back(name + ": the places of its layers fall, so our z is their negative");
    }
    if (std::ranges::adjacent_find(places, std::greater_equal()) == places.end())
      place_by_centres(name, volume, 2, places);
  }
  const double bottom = volume.origin ? (*volume.origin)[2] : 0;
  place_raster(name, raster, volume);
  if (volume.origin) (*volume.origin)[2] = bottom;
  for (const std::string& sidecar : beside) volume.files.push_back(path.parent_path() / sidecar);
  return volume;
}

} // namespace upscaling
