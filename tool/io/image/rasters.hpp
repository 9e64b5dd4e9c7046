// Georeferenced rasters, which GDAL reads: GeoTIFF, images with a world file and ESRI's .flt.
#pragma once

#include "io/volume.hpp"

namespace upscaling {

bool is_raster(const Path& path, std::string_view bytes);
// `name` is for messages. `chosen` is the number of a band.
LabelledArray read_raster(const Path& path, const std::string& name, const std::string& chosen);

// What the module that links GDAL hands over. Rows and columns are in the file's order.
struct GdalRaster {
  std::string driver;
  Extents cells{};
  std::vector<double>
      values{}; // NaN where there are no data; empty for colours, or pages, which are left to our own readers
  std::vector<std::string> bands{}; // if there are several, and none was chosen
  Attributes attributes{};
  bool has_palette = false;
  std::optional<std::array<double, 6>> transform{}; // x = t0 + t1 column + t2 row, and y = t3 + t4 column + t5 row
  bool in_degrees = false;
  std::string unit{}; // of its projection
};

// `beside` are the only other files that it may read. Throws std::invalid_argument.
extern "C" void read_with_gdal(const std::string& file, const std::vector<std::string>& beside,
                               const std::string& chosen, GdalRaster& raster);

} // namespace upscaling
