#include "io/image/images.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace upscaling {

bool make_grey(std::vector<double>& pixels) {
  constexpr double white_step = packed_colour(1, 1, 1);
  if (std::ranges::any_of(pixels, [](double pixel) { return std::fmod(pixel, white_step) > 0; })) return false;
  for (double& pixel : pixels) pixel /= white_step;
  return true;
}

bool is_tiff(std::string_view bytes) {
  return std::ranges::any_of(std::array{"II*\0", "MM\0*", "II+\0", "MM\0+"},
                             [&](const char* mark) { return bytes.starts_with(std::string_view(mark, 4)); });
}

Volume from_pixels(std::string format, ArrayView pixels, const Extents& cells) {
  pixels.shape = {cells[2], cells[1], cells[0]};
  Volume volume = volume_of(std::move(pixels));
  volume.format = std::move(format);
  volume.place = [cells](int, std::size_t pixel) {
    return fmt::format("{}row {} from the top, column {}",
                       cells[2] > 1 ? fmt::format("page {}, ", pixel / (cells[0] * cells[1]) + 1) : "",
                       pixel / cells[0] % cells[1] + 1, pixel % cells[0] + 1);
  };
  volume.nan_is_inactive = true;
  volume.is_image = true;
  reverse_axis(volume, 1);
  volume.row_order = "the top row is the highest y";
  return volume;
}

Volume from_pixels(std::string format, std::vector<double> pixels, const Extents& cells, bool are_labels) {
  const auto kept = std::make_shared<const std::vector<double>>(std::move(pixels));
  Volume volume = from_pixels(std::move(format), {.data = kept->data(), .owner = kept}, cells);
  volume.holds_labels = are_labels;
  return volume;
}

} // namespace upscaling
