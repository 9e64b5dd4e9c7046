// Images as grids, the top row being the highest y. A grey pixel gives its stored value. A coloured one gives the label
// 0xRRGGBB, or its place in the palette, for --map to turn into a coefficient.
#pragma once

#include "io/volume.hpp"

namespace upscaling {

// As #RRGGBB.
constexpr int packed_colour(int red, int green, int blue) { return red << 16 | green << 8 | blue; }

inline bool is_png(std::string_view bytes) { return bytes.starts_with("\x89PNG"); }
LabelledArray read_png(const Source& source);

// Each page is a layer, the first at the lowest z.
bool is_tiff(std::string_view bytes);
bool has_geotiff_tags(std::string_view bytes);
// With `has_order`, red, green and blue are an axis like any other.
LabelledArray read_tiff(const std::string& name, const Bytes& bytes, bool has_order);

// For the readers: from pixels in the order of reading. NaN marks those that are transparent or have no data.
LabelledArray from_pixels(std::string format, ArrayView pixels, const Extents& cells);
LabelledArray from_pixels(std::string format, std::vector<double> pixels, const Extents& cells, bool are_labels);
// Turns labels 0xRRGGBB into grey levels, if all are grey. Returns whether they were.
bool make_grey(std::vector<double>& pixels);

} // namespace upscaling
