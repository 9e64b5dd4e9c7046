// What ImageJ, OME and tifffile write into the description of a TIFF.
#pragma once

#include <array>
#include <string>

namespace upscaling {

struct StackDescription {
  std::size_t layers = 0;          // 0 if it does not say
  std::array<double, 3> spacing{}; // likewise
  double scale = 1;                // from stored to calibrated values
  double offset = 0;
};

// Refuses times and channels, which are never layers. `resolution` is the file's own, in pixels per unit.
StackDescription read_stack_description(const std::string& name, std::string_view text,
                                        const std::array<double, 2>& resolution, bool coloured);

} // namespace upscaling
