#include "report/drawing.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace upscaling {
namespace {

std::string series_data(const Series& series, const Chart& chart) {
  std::string text;
  for (std::size_t k = 0; k < series.x.size(); ++k) {
    if (!std::isfinite(series.y[k]) || (chart.y.scale != Scale::linear && series.y[k] <= 0)) continue;
    text += fmt::format("{:.8g} {:.8g}", series.x[k], series.y[k]);
    text += series.low.empty() ? "\n" : fmt::format(" {:.8g} {:.8g}\n", series.low[k], series.high[k]);
  }
  return text;
}

std::string drawing_mode(const Style& style) {
  if (style.dash == 0)
    return fmt::format("points pt {} ps {} lw {}", style.marker, style.weight > 2 ? 1.3 : 0.9, style.weight);
  if (style.marker == 0) return fmt::format("lines dt {} lw {}", style.dash, style.weight);
  return fmt::format("linespoints dt {} lw {} pt {} ps 1.1", style.dash, style.weight, style.marker);
}

// Ranges are vectors, since gnuplot 5.4 blanks out a disc around the point of an error bar.
std::string series_layer(const Series& series, const std::string& file, int index, const std::string& title) {
  const std::string source = fmt::format("{} index {}", gnuplot_string(file), index);
  const std::string colour = fmt::format("lc rgb '{}'", series.style.colour);
  if (series.low.empty())
    return fmt::format("{} with {} {} title {}", source, drawing_mode(series.style), colour, gnuplot_string(title));
  const std::string bars = fmt::format("{} using 1:3:(0):($4-$3) with vectors nohead lw 1.2 {}", source, colour);
  if (series.style.marker == 0) return bars + " title " + gnuplot_string(title);
  return fmt::format("{} notitle, {} using 1:2 with points pt {} ps 1 {} title {}", bars, source, series.style.marker,
                     colour, gnuplot_string(title));
}

std::string legend_entry(const Style& style, const std::string& label) {
  return fmt::format("keyentry with {} lc rgb '{}' title {}", drawing_mode(style), style.colour, gnuplot_string(label));
}

// Beneath the middle of the line, where data that runs above it does not collide.
std::string label_in_place(const Series& series, const Chart& chart) {
  const auto middle = [](const std::vector<double>& values, Scale scale) {
    const bool is_logarithmic = scale == Scale::log || scale == Scale::log2;
    return is_logarithmic ? std::sqrt(values.front() * values.back()) : (values.front() + values.back()) / 2;
  };
  return fmt::format("set label {} at {:.6g},{:.6g} center offset 0,-1.1 textcolor rgb '{}'\n",
                     gnuplot_string(series.label), middle(series.x, chart.x.scale), middle(series.y, chart.y.scale),
                     series.style.colour);
}

bool stands_in_legend(const Series& series) {
  if (series.label.empty() || series.labelled_in_place) return false;
  return series.legend_only || !series.x.empty();
}

// Below the chart, in a margin that has room for its rows.
std::string own_legend(const Chart& chart) {
  constexpr std::size_t longest_for_three_columns = 14;
  std::size_t longest_label = 0;
  int entries = 0;
  for (const Series& series : chart.series) {
    if (!stands_in_legend(series)) continue;
    longest_label = std::max(longest_label, series.label.size());
    ++entries;
  }
  int margin = 8;
  if (!chart.x.names.empty()) margin += 1;
  if (entries > 8) margin += 2;
  return fmt::format("set bmargin {}\nset key below center horizontal Left reverse samplen 2.5 width 2 spacing 1.15 "
                     "maxcols {}\n",
                     margin, longest_label > longest_for_three_columns ? 2 : 3);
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

} // namespace

std::string draw_chart(const Chart& chart, const std::string& stem, Legend legend, Files& files) {
  std::string text = fmt::format("set title {}\n", gnuplot_string(chart.title));
  text += axis_commands('x', chart.x);
  text += axis_commands('y', in_decades(chart));
  text += "set grid lt 1 lc rgb '#e8e8e8'\nset rmargin 3\n";
  text += legend == Legend::own ? own_legend(chart) : "unset key\n";
  std::vector<std::string> layers;
  int index = 0;
  for (const Series& series : chart.series) {
    if (series.legend_only && legend == Legend::own) layers.push_back(legend_entry(series.style, series.label));
    const std::string data = series_data(series, chart);
    if (data.empty()) continue;
    files[stem + ".dat"] += fmt::format("# {}\n{}\n\n", gnuplot_string(series.label), data);
    layers.push_back(series_layer(series, stem + ".dat", index, stands_in_legend(series) ? series.label : ""));
    ++index;
    if (series.labelled_in_place) text += label_in_place(series, chart);
  }
  return text + plot_command(layers);
}

std::vector<std::string> shared_legend(const Figure& figure) {
  std::vector<std::string> entries;
  std::map<std::string, std::string> label_of_style;
  std::set<std::string> labels;
  for (const Panel& panel : figure.panels) {
    const Chart* const chart = std::get_if<Chart>(&panel);
    if (chart == nullptr) return {};
    for (const Series& series : chart->series) {
      if (!stands_in_legend(series)) continue;
      const auto [known, is_new_style] = label_of_style.try_emplace(legend_entry(series.style, ""), series.label);
      const bool is_new_label = labels.insert(series.label).second;
      if (known->second != series.label || is_new_label != is_new_style) return {};
      if (is_new_style) entries.push_back(legend_entry(series.style, series.label));
    }
  }
  return entries;
}

} // namespace upscaling
