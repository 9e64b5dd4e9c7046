#include "io/image/rasters.hpp"

#include "io/image/images.hpp"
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

// The rows and the columns are the array's last two axes.
void place_raster(const std::string& name, const GdalRaster& raster, LabelledArray& array) {
  if (!raster.transform) return;
  const auto [left, dx, row_x, top, column_y, dy] = *raster.transform;
  const std::array steps{std::hypot(dx, column_y), std::hypot(row_x, dy)};
  if (!(steps[0] * steps[1] > 0) || !std::isfinite(steps[0] * steps[1] + left + top))
    throw InputError("{}: its georeference gives the cells no size", name);
  StoredAxis& columns = array.axes.back();
  StoredAxis& rows = array.axes[array.axes.size() - 2];
  if (std::abs(row_x) > 1e-9 * steps[1] || std::abs(column_y) > 1e-9 * steps[0]) {
    columns.step = steps[0];
    rows.step = steps[1];
    return array.notes.left_out.push_back(
        fmt::format("{}: its rotation{}; x and y run along its own rows and columns, from 0", name,
                    raster.in_degrees ? ", and that its sizes are degrees" : ""));
  }
  const Attributes units{.texts = {{"units", raster.in_degrees ? "degrees" : raster.unit}}};
  columns = {.name = "x", .attributes = units, .centres = {left + dx / 2}, .step = dx};
  rows = {.name = "y", .attributes = units, .centres = {top + dy / 2}, .step = dy};
}

// GDAL would open it with any driver, so we read it ourselves. It is 0 where there are no data.
void take_mask_file(const Path& file, LabelledArray& array) {
  const LabelledArray mask = read_tiff(file.string(), keep_bytes(read_file(file)), false);
  const std::size_t area = array.values.shape.back() * array.values.shape[array.values.shape.size() - 2];
  if (mask.values.item_size != 1 || mask.values.shape.back() != array.values.shape.back() ||
      value_count(mask.values) != area)
    throw InputError("{}: this is no mask of bytes, of the raster's size", file.string());
  array.mask.resize(value_count(array.values));
  for (std::size_t k = 0; k < array.mask.size(); ++k)
    if (static_cast<const char*>(mask.values.data)[k % area] == 0) array.mask[k] = true;
  array.notes.files.push_back(file);
}

Path mask_file_of(const Path& path) { return path.string() + ".msk"; }

bool has_mask_file(const Path& path) {
  std::error_code ignored;
  return !path.empty() && is_regular_file(mask_file_of(path), ignored);
}

} // namespace

bool is_raster(const Path& path, std::string_view bytes) {
  if (is_tiff(bytes) || is_png(bytes))
    return !sidecars_of(path).empty() || has_mask_file(path) || (is_tiff(bytes) && has_geotiff_tags(bytes));
  return lower_case(path.extension().string()) == ".flt" && !sidecars_of(path).empty();
}

LabelledArray read_raster(const Path& path, const std::string& name, const std::string& chosen) {
  // GDAL takes other names for servers and archives.
  const Path file = absolute(path).lexically_normal();
  if (file.string().starts_with("/vsi"))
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
  if (const std::vector<std::string> names = raster.bands; !names.empty())
    raster = read_one(names[choose_array(name + ", by band", names, chosen)]);

  LabelledArray array{};
  if (raster.values.empty()) {
    array = raster.driver == "PNG" ? read_png(load_source(path)) : read_tiff(name, keep_bytes(read_file(path)), false);
  } else {
    array = from_pixels(raster.driver == "GTiff" ? "a GeoTIFF" : "a raster in the format " + raster.driver,
                        std::move(raster.values), raster.cells, raster.has_palette);
    array.notes.is_image = false;
  }
  array.attributes.numbers.merge(raster.attributes.numbers);
  place_raster(name, raster, array);
  if (has_mask_file(path)) take_mask_file(mask_file_of(path), array);
  for (const std::string& sidecar : beside) array.notes.files.push_back(path.parent_path() / sidecar);
  return array;
}

} // namespace upscaling
