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

LabelledArray from_pixels(std::string format, ArrayView pixels, const Extents& cells) {
  pixels.shape = {cells[2], cells[1], cells[0]};
  LabelledArray array{.values = std::move(pixels),
                      .axes = std::vector<StoredAxis>(3),
                      .is_picture = true,
                      .notes = {.format = std::move(format)}};
  array.notes.place = [cells](int, std::size_t pixel) {
    return fmt::format("{}row {} from the top, column {}",
                       cells[2] > 1 ? fmt::format("page {}, ", pixel / (cells[0] * cells[1]) + 1) : "",
                       pixel / cells[0] % cells[1] + 1, pixel % cells[0] + 1);
  };
  array.notes.nan_is_inactive = true;
  array.notes.is_image = true;
  return array;
}

LabelledArray from_pixels(std::string format, std::vector<double> pixels, const Extents& cells, bool are_labels) {
  const auto kept = std::make_shared<const std::vector<double>>(std::move(pixels));
  LabelledArray array = from_pixels(std::move(format), {.data = kept->data(), .owner = kept}, cells);
  array.notes.holds_labels = are_labels;
  return array;
}

} // namespace upscaling
