#include "report/drawing.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace upscaling {
namespace {

constexpr int outside = 255; // a raster is stored in grey levels from 0 to 254
constexpr const char* sequential_palette = "0 '#440154', 1 '#3b528b', 2 '#21918c', 3 '#5ec962', 4 '#fde725'"; // viridis
constexpr const char* diverging_palette = "0 '#08306b', 1 '#4393c3', 2 '#f3f0ea', 3 '#e08214', 4 '#7f3b08'";

Coordinates colour_range(const Picture& picture) {
  Coordinates range{HUGE_VAL, -HUGE_VAL};
  for (const double value : picture.raster.values) range = {std::fmin(range[0], value), std::fmax(range[1], value)};
  if (picture.range) range = *picture.range;
  if (range[0] > range[1]) return {1, 2};
  if (picture.shading == Shading::diverging) range = {std::min(range[0], -range[1]), std::max(-range[0], range[1])};
  const double margin = range[0] == 0 ? 1 : std::abs(range[0]) / 2;
  const bool is_constant = range[0] == 0 ? range[1] == 0 : range[1] - range[0] <= 1e-6 * margin;
  if (is_constant) return {range[0] - margin, range[1] + margin};
  return range;
}

// Stores the raster as a PGM image, and gives the layer that turns its grey levels back into values.
std::string raster_layer(const Picture& picture, Coordinates range, const std::string& file, Files& files) {
  const auto& [width, height, values] = picture.raster;
  const bool logarithmic = picture.shading == Shading::log;
  const auto scaled = [&](double value) { return logarithmic ? std::log(value) : value; };
  const double low = scaled(range[0]);
  const double step = (scaled(range[1]) - low) / (outside - 1);
  std::string& image = files[file] = fmt::format("P5\n{} {}\n255\n", width, height);
  const std::size_t header_size = image.size();
  for (int row = height - 1; row >= 0; --row)
    for (int column = 0; column < width; ++column) {
      const double level = (scaled(values[row * width + column]) - low) / step;
      image += static_cast<char>(std::isnan(level) ? outside : std::lround(std::clamp(level, 0.0, outside - 1.0)));
    }
  const Window& window = picture.window;
  const double dx = (window.high[0] - window.low[0]) / width;
  const double dy = (window.high[1] - window.low[1]) / height;
  return fmt::format(
      "{} binary skip={} array=({},{}) format='%uchar' flipy dx={:.9e} dy={:.9e} origin=({:.15e},{:.15e}) "
      "using ($1 == {} ? NaN : {}({:.9e} + $1 * {:.9e})) with image notitle",
      gnuplot_string(file), header_size, width, height, dx, dy, window.low[0] + dx / 2, window.low[1] + dy / 2, outside,
      logarithmic ? "exp" : "", low, step);
}

double aspect_of(const Window& window) { return (window.high[1] - window.low[1]) / (window.high[0] - window.low[0]); }

// 1, 2 or 5 times a power of ten, whichever is nearest.
double round_step(double step) {
  const double decade = std::pow(10, std::floor(std::log10(step)));
  const auto distance = [&](double digit) { return std::abs(std::log(digit * decade / step)); };
  return decade * std::ranges::min({1.0, 2.0, 5.0, 10.0}, {}, distance);
}

std::string frame_commands(const Picture& picture) {
  const auto& [low, high] = picture.window;
  const double aspect = aspect_of(picture.window);
  const bool has_long_numbers = std::max(std::abs(low[1]), std::abs(high[1])) >= 1e4;
  const bool has_legend = !picture.outlines.empty() && !picture.outlines.back().label.empty();
  std::string text = fmt::format("set title {}\n", gnuplot_string(picture.title));
  text += axis_commands('x', {picture.axes[0]});
  text += axis_commands('y', {picture.axes[1]});
  text += fmt::format("set size ratio {:.6g}\nset tics out nomirror scale 0.5\n", std::clamp(aspect, 0.25, 2.0));
  text += fmt::format("set lmargin {}\nset rmargin 6\nset tmargin 2.5\nset bmargin {}\n", has_long_numbers ? 13 : 9,
                      has_legend ? 6 : 4);
  text += "set key below center horizontal Left reverse samplen 2 width 2\n";
  for (const int axis : {0, 1}) {
    const bool is_narrow = axis == 0 && aspect > 1.3;
    const double step = round_step((high[axis] - low[axis]) / (is_narrow ? 2 : 4));
    text += fmt::format("set {}range [{:.15e}:{:.15e}]\n", "xy"[axis], low[axis], high[axis]);
    text += fmt::format("set {0}tics {1:.1e}\nset format {0} '%.10g'\n", "xy"[axis], step);
  }
  return text;
}

std::string colour_bar_commands(const Picture& picture, Coordinates range) {
  const char* const palette = picture.shading == Shading::diverging ? diverging_palette : sequential_palette;
  std::string text = fmt::format("set palette defined ({})\nset cbrange [{:.9e}:{:.9e}]\nset format cb '%g'\n", palette,
                                 range[0], range[1]);
  // gnuplot would label none of a short logarithmic range, and too much of a low bar.
  const std::string only_the_ends =
      fmt::format("set cbtics ({:.9e}, {:.9e})\nset format cb '%.3g'\n", range[0] + 1e-8 * std::abs(range[0]),
                  range[1] - 1e-8 * std::abs(range[1]));
  if (picture.shading != Shading::log) return aspect_of(picture.window) < 0.5 ? text + only_the_ends : text;
  if (range[1] <= 3 * range[0]) return text + "set logscale cb\n" + only_the_ends;
  return text + fmt::format("set logscale cb {}\n", range[1] > 50 * range[0] ? 10 : 2);
}

std::string outline_data(const Outline& outline, const Window& window) {
  const bool is_far_from_zero =
      std::abs(window.low[0]) + std::abs(window.low[1]) > 100 * (window.high[0] - window.low[0]);
  const int digits = is_far_from_zero ? 15 : 8; // as map coordinates are
  std::string data;
  for (const Polyline& line : outline.lines) {
    for (const auto& [x, y] : line) data += fmt::format("{:.{}g} {:.{}g}\n", x, digits, y, digits);
    data += '\n';
  }
  return data + '\n';
}

} // namespace

std::string draw_picture(const Picture& picture, const std::string& stem, Files& files) {
  std::string text = frame_commands(picture);
  std::vector<std::string> layers;
  if (!picture.raster.values.empty()) {
    const Coordinates range = colour_range(picture);
    text += colour_bar_commands(picture, range);
    layers.push_back(raster_layer(picture, range, stem + ".pgm", files));
  }
  int index = 0;
  for (const Outline& outline : picture.outlines) {
    if (outline.lines.empty()) continue;
    files[stem + ".dat"] += outline_data(outline, picture.window);
    layers.push_back(fmt::format("{} index {} with lines lw {} lc rgb '{}' title {}", gnuplot_string(stem + ".dat"),
                                 index, outline.width, outline.colour, gnuplot_string(outline.label)));
    ++index;
  }
  return text + plot_command(layers);
}

} // namespace upscaling
