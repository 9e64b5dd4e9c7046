// What ImageJ, OME and tifffile write into the description of a TIFF.
#pragma once

#include "upscaling/grid.hpp"

namespace upscaling {

// The file's own tags.
struct Resolution {
  std::array<double, 2> pixels{1, 1}; // for each unit, along a row and a column
  bool is_per_centimetre = false;
};

struct StackDescription {
  // Of all its pixels, slowest first, with the length of each. None if it does not say.
  std::vector<StoredAxis> axes{};
  std::vector<std::size_t> shape{};
  Attributes attributes{};
  std::string unless_sized{}; // as in a Volume
};

// `page` has the rows and the columns of one page. A pixel's colours are no axis here, but for tifffile.
StackDescription read_stack_description(const std::string& name, std::string_view text, const Resolution& resolution,
                                        const std::array<std::size_t, 2>& page, bool coloured);

} // namespace upscaling
