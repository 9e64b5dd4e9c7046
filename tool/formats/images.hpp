// Images as grids, the top row being the highest y. A grey pixel gives its stored value. A coloured one gives the label
// 0xRRGGBB, or its place in the palette, for --map to turn into a coefficient.
#pragma once

#include "formats/volume.hpp"

namespace upscaling {

bool is_png(const Source& source);
Volume read_png(const Source& source);

// Each page is a layer, the first at the lowest z.
bool is_tiff(const Source& source);
Volume read_tiff(const Source& source);

// For the two readers: from pixels in the order of reading. NaN marks those that are transparent or have no data.
Volume from_pixels(const std::string& name, std::string format, std::vector<double> pixels, const Extents& cells,
                   bool are_labels);
// Turns labels 0xRRGGBB into grey levels, if all are grey. Returns whether they were.
bool make_grey(std::vector<double>& pixels);

} // namespace upscaling
