#include "output/figure.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace upscaling {
namespace {

constexpr int outside = 255; // a raster is stored in grey levels from 0 to 254
constexpr const char* sequential_palette = "0 '#440154', 1 '#3b528b', 2 '#21918c', 3 '#5ec962', 4 '#fde725'"; // viridis
constexpr const char* diverging_palette = "0 '#08306b', 1 '#4393c3', 2 '#f3f0ea', 3 '#e08214', 4 '#7f3b08'";

std::string axis_commands(char name, const Axis& axis) {
  std::string text = fmt::format("set {}label {}\n", name, gnuplot_string(axis.label));
  if (axis.scale == Scale::log)
    text += fmt::format("set logscale {0}\nset format {0} '10^{{%L}}'\nset m{0}tics 10\n", name);
  if (axis.scale == Scale::log2) text += fmt::format("set logscale {0} 2\nset format {0} '2^{{%L}}'\n", name);
  if (axis.scale == Scale::integer) text += fmt::format("set {}tics 1\n", name);
  if (axis.range) text += fmt::format("set {}range [{}]\n", name, fmt::join(*axis.range, ":"));
  if (axis.names.empty()) return text;
  text += fmt::format("set {0}range [-0.5:{1}]\nset {0}tics rotate by 35 right ()\n", name,
                      static_cast<double>(axis.names.size()) - 0.5);
  for (std::size_t k = 0; k < axis.names.size(); ++k)
    text += fmt::format("set {}tics add ({} {})\n", name, gnuplot_string(axis.names[k]), k);
  return text;
}

std::string series_data(const Series& series, const Chart& chart) {
  std::string text;
  for (std::size_t k = 0; k < series.x.size(); ++k) {
    if (!std::isfinite(series.y[k]) || (chart.y.scale != Scale::linear && series.y[k] <= 0)) continue;
    text += fmt::format("{:.8g} {:.8g}", series.x[k], series.y[k]);
    text += series.low.empty() ? "\n" : fmt::format(" {:.8g} {:.8g}\n", series.low[k], series.high[k]);
  }
  return text;
}

std::string drawing_mode(const Series& series) {
  const Style& style = series.style;
  if (!series.low.empty()) return fmt::format("yerrorbars pt {} ps 1 lw 0.8", style.marker);
  if (style.dash == 0)
    return fmt::format("points pt {} ps {} lw {}", style.marker, style.weight > 2 ? 1.3 : 0.9, style.weight);
  if (style.marker == 0) return fmt::format("lines dt {} lw {}", style.dash, style.weight);
  return fmt::format("linespoints dt {} lw {} pt {} ps 1.1", style.dash, style.weight, style.marker);
}

std::string plot_command(const std::vector<std::string>& layers) {
  if (layers.empty()) return "set multiplot next\n";
  return fmt::format("plot {}\n", fmt::join(layers, ", \\\n     "));
}

std::string legend_entry(const Series& series) {
  return fmt::format("keyentry with {} lc rgb '{}' title {}", drawing_mode({"", series.style}), series.style.colour,
                     gnuplot_string(series.label));
}

// Whole powers of ten around all values, so that even a short axis has two labels.
Axis in_decades(const Chart& chart) {
  Axis axis = chart.y;
  Coordinates range{HUGE_VAL, 0};
  for (const Series& series : chart.series)
    for (const std::vector<double>* values : {&series.y, &series.low, &series.high})
      for (const double value : *values)
        if (value > 0 && std::isfinite(value)) range = {std::min(range[0], value), std::max(range[1], value)};
  if (axis.scale == Scale::log && !axis.range && range[1] > 0)
    axis.range = {std::pow(10, std::floor(std::log10(range[0]) - 1e-3)),
                  std::pow(10, std::ceil(std::log10(range[1]) + 1e-3))};
  return axis;
}

std::string draw(const Chart& chart, const std::string& stem, Files& files, bool with_legend = true) {
  std::vector<std::string> layers;
  std::string labels;
  std::size_t longest_label = 0;
  int entries = 0;
  for (int index = 0; const Series& series : chart.series) {
    const std::string data = series_data(series, chart);
    if (series.legend_only && with_legend) layers.push_back(legend_entry(series));
    if (data.empty()) continue;
    const bool in_legend = !series.labelled_in_place && !series.label.empty();
    files[stem + ".dat"] += fmt::format("# {}\n{}\n\n", gnuplot_string(series.label), data);
    layers.push_back(fmt::format("{} index {} with {} lc rgb '{}' title {}", gnuplot_string(stem + ".dat"), index++,
                                 drawing_mode(series), series.style.colour,
                                 gnuplot_string(in_legend ? series.label : "")));
    if (series.labelled_in_place)
      labels += fmt::format("set label {} at {:.6g},{:.6g} right offset -1,{} textcolor rgb '{}'\n",
                            gnuplot_string(series.label), series.x.back(), series.y.back(),
                            series.y.back() > series.y.front() ? -1.6 : -0.1, series.style.colour);
    longest_label = std::max(longest_label, series.label.size());
    entries += in_legend ? 1 : 0;
  }
  const std::string legend =
      with_legend ? fmt::format("set bmargin {}\nset key below center horizontal Left reverse samplen 2.5 width 2 "
                                "spacing 1.15 maxcols {}\n",
                                (chart.x.names.empty() ? 8 : 9) + (entries > 8 ? 2 : 0), longest_label > 14 ? 2 : 3)
                  : "unset key\n";
  return fmt::format("set title {}\n{}{}set grid lt 1 lc rgb '#e8e8e8'\nset errorbars 0\nset pointintervalbox 0\nset "
                     "rmargin 3\n{}{}{}",
                     gnuplot_string(chart.title), axis_commands('x', chart.x), axis_commands('y', in_decades(chart)),
                     legend, labels, plot_command(layers));
}

// The entries of one legend for all panels; none unless they are charts in which labels and styles go together.
std::vector<std::string> shared_legend(const Figure& figure) {
  std::vector<std::string> entries;
  std::map<std::string, std::string> label_of; // by style
  std::set<std::string> labels;
  for (const Panel& panel : figure.panels) {
    const Chart* const chart = std::get_if<Chart>(&panel);
    if (chart == nullptr) return {};
    for (const Series& series : chart->series) {
      if (series.label.empty() || series.labelled_in_place || (series.x.empty() && !series.legend_only)) continue;
      const auto [known, is_new] = label_of.try_emplace(legend_entry({"", series.style}), series.label);
      if (known->second != series.label || labels.insert(series.label).second != is_new) return {};
      if (is_new) entries.push_back(legend_entry(series));
    }
  }
  return entries;
}

Coordinates colour_range(const Picture& picture) {
  Coordinates range{HUGE_VAL, -HUGE_VAL};
  for (const double value : picture.raster.values) range = {std::fmin(range[0], value), std::fmax(range[1], value)};
  if (picture.range) range = *picture.range;
  if (range[0] > range[1]) return {1, 2};
  if (picture.shading == Shading::diverging) range = {std::min(range[0], -range[1]), std::max(-range[0], range[1])};
  const double margin = range[0] == 0 ? 1 : std::abs(range[0]) / 2;
  return range[1] - range[0] > 1e-6 * margin || (range[0] == 0 && range[1] > 0)
             ? range
             : Coordinates{range[0] - margin, range[1] + margin};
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

std::string draw(const Picture& picture, const std::string& stem, Files& files) {
  const auto& [low, high] = picture.window;
  const double aspect = (high[1] - low[1]) / (high[0] - low[0]);
  std::string text = fmt::format("set title {}\n{}{}set size ratio {:.6g}\nset tics out nomirror scale 0.5\n"
                                 "set lmargin {}\nset rmargin 6\nset tmargin 2.5\nset bmargin {}\n"
                                 "set key below center horizontal Left reverse samplen 2 width 2\n",
                                 gnuplot_string(picture.title), axis_commands('x', {picture.axes[0]}),
                                 axis_commands('y', {picture.axes[1]}), std::clamp(aspect, 0.25, 2.0),
                                 std::max(std::abs(low[1]), std::abs(high[1])) < 1e4 ? 9 : 13,
                                 picture.outlines.empty() || picture.outlines.back().label.empty() ? 4 : 6);
  for (const int axis : {0, 1}) {
    text += fmt::format("set {}range [{:.15e}:{:.15e}]\n", "xy"[axis], low[axis], high[axis]);
    const double rough_step = (high[axis] - low[axis]) / (axis == 0 && aspect > 1.3 ? 2 : 4);
    const double decade = std::pow(10, std::floor(std::log10(rough_step)));
    const double digit = std::ranges::min({1.0, 2.0, 5.0, 10.0}, {},
                                          [&](double d) { return std::abs(std::log(d * decade / rough_step)); });
    text += fmt::format("set {0}tics {1:.1e}\nset format {0} '%.10g'\n", "xy"[axis], digit * decade);
  }
  std::vector<std::string> layers;
  if (!picture.raster.values.empty()) {
    const Coordinates range = colour_range(picture);
    text +=
        fmt::format("set palette defined ({})\nset cbrange [{:.9e}:{:.9e}]\nset format cb '%g'\n",
                    picture.shading == Shading::diverging ? diverging_palette : sequential_palette, range[0], range[1]);
    const bool logarithmic = picture.shading == Shading::log;
    const bool wide = range[1] > 3 * range[0];
    if (logarithmic)
      text += wide ? fmt::format("set logscale cb {}\n", range[1] > 50 * range[0] ? 10 : 2) : "set logscale cb\n";
    if (logarithmic ? !wide : aspect < 0.5) // gnuplot would label none of a short log range, and too much of a low bar
      text += fmt::format("set cbtics ({:.9e}, {:.9e})\nset format cb '%.3g'\n", range[0] + 1e-8 * std::abs(range[0]),
                          range[1] - 1e-8 * std::abs(range[1]));
    layers.push_back(raster_layer(picture, range, stem + ".pgm", files));
  }
  int index = 0;
  const int digits = std::abs(low[0]) + std::abs(low[1]) > 100 * (high[0] - low[0]) ? 15 : 8; // for map coordinates
  for (const Outline& outline : picture.outlines) {
    if (outline.lines.empty()) continue;
    std::string& data = files[stem + ".dat"];
    for (const Polyline& line : outline.lines) {
      for (const auto& [x, y] : line) data += fmt::format("{:.{}g} {:.{}g}\n", x, digits, y, digits);
      data += '\n';
    }
    data += '\n';
    layers.push_back(fmt::format("{} index {} with lines lw {} lc rgb '{}' title {}", gnuplot_string(stem + ".dat"),
                                 index++, outline.width, outline.colour, gnuplot_string(outline.label)));
  }
  return text + plot_command(layers);
}

std::string draw(const Commands& commands, const std::string& /*stem*/, Files& /*files*/) { return commands.text; }

} // namespace

Style nth_style(int index) {
  constexpr std::array<Style, 6> styles{{{colour::blue, 7},
                                         {colour::red, 5},
                                         {colour::green, 9},
                                         {colour::orange, 13},
                                         {colour::pink, 11},
                                         {colour::sky, 6}}};
  return styles[index % styles.size()];
}

std::string without_markup(std::string_view text) {
  std::string result;
  for (const char letter : text) {
    if (std::string_view("\\_^{}@&~").find(letter) != std::string_view::npos) result += '\\';
    result += letter;
  }
  return result;
}

std::string gnuplot_string(std::string_view text) {
  std::string result = "'";
  for (const char letter : text) {
    if (letter == '\'') result += letter;
    result += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
  }
  return result + '\'';
}

Files to_gnuplot(const Figure& figure) {
  const int count = static_cast<int>(figure.panels.size());
  const int columns = figure.columns > 0 ? figure.columns : count;
  const int rows = (count + columns - 1) / columns;
  const int width = columns == 1 ? 640 : 520 * columns;
  std::vector<std::string> legend = shared_legend(figure);
  const int legend_columns = columns == 1 ? 3 : 2 * columns;
  const int strip = legend.empty() ? 0 : 16 + 22 * ((static_cast<int>(legend.size()) - 1) / legend_columns + 1);
  const int height =
      strip + rows * (!legend.empty() ? 420 : (std::holds_alternative<Chart>(figure.panels.front()) ? 500 : 460));
  const double row_share = (1 - 1.0 * strip / height) / rows;
  Files files;
  std::string script = fmt::format(
      "# Run in this folder. For a PDF: gnuplot -e 'pdf=1' {0}\nset encoding utf8\nif (exists('pdf')) {{\n"
      "  set terminal pdfcairo size {1:.2f},{2:.2f} font 'DejaVu Sans,11'\n  set output {3}\n}} else {{\n"
      "  set terminal pngcairo size {4},{5} font 'DejaVu Sans,11'\n  set output {6}\n}}\nset multiplot layout "
      "{7},{8}\n",
      gnuplot_string(figure.name + ".gp"), width / 110.0, height / 110.0, gnuplot_string(figure.name + ".pdf"), width,
      height, gnuplot_string(figure.name + ".png"), rows, columns);
  for (int k = 0; k < count; ++k) {
    const std::string stem = count == 1 ? figure.name : fmt::format("{}_{:c}", figure.name, 'a' + k);
    // A reset also forgets where the layout put the panel.
    script += fmt::format("\nreset\nset origin {:.4f},{:.4f}\nset size {:.4f},{:.4f}\n", 1.0 * (k % columns) / columns,
                          1 - (std::floor(1.0 * k / columns) + 1) * row_share, 1.0 / columns, row_share);
    script += legend.empty() ? std::visit([&](const auto& panel) { return draw(panel, stem, files); }, figure.panels[k])
                             : draw(std::get<Chart>(figure.panels[k]), stem, files, false);
  }
  if (!legend.empty()) {
    legend.emplace_back("2 notitle"); // out of range; a plot needs something to draw
    script += fmt::format(
        "\nreset\nset origin 0,0\nset size 1,1\nunset border\nunset tics\nset xrange [0:1]\nset yrange [0:1]\n"
        "set key at screen 0.5,{:.4f} center top horizontal Left reverse samplen 3 width 1 spacing 1.2 maxcols {}\n{}",
        (strip - 4.0) / height, legend_columns, plot_command(legend));
  }
  files[figure.name + ".gp"] = script + "unset multiplot\n";
  return files;
}

} // namespace upscaling
