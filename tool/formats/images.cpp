#include "formats/images.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace upscaling {

bool make_grey(std::vector<double>& pixels) {
  constexpr double white_step = 0x010101;
  if (std::ranges::any_of(pixels, [](double pixel) { return std::fmod(pixel, white_step) > 0; })) return false;
  for (double& pixel : pixels) pixel /= white_step;
  return true;
}

Volume from_pixels(const std::string& name, std::string format, std::vector<double> pixels, const Extents& cells,
                   bool are_labels) {
  std::vector<bool> inactive(pixels.size());
  for (std::size_t k = 0; k < pixels.size(); ++k) inactive[k] = std::isnan(pixels[k]);
  Volume volume = from_list(name, std::move(format), std::move(pixels), cells, [cells](std::size_t pixel) {
    return fmt::format("{}row {} from the top, column {}",
                       cells[2] > 1 ? fmt::format("page {}, ", pixel / (cells[0] * cells[1]) + 1) : "",
                       pixel / cells[0] % cells[1] + 1, pixel % cells[0] + 1);
  });
  volume.inactive = std::move(inactive);
  volume.holds_labels = are_labels;
  reverse_rows(volume);
  volume.row_order = "the top row is the highest y";
  return volume;
}

} // namespace upscaling
