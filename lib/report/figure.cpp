#include "report/drawing.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace upscaling {
namespace {

// Sizes are in pixels of the PNG.
constexpr int single_panel_width = 640;
constexpr int panel_width = 520;
constexpr int picture_height = 460;
constexpr int chart_height = 420;
constexpr int own_legend_height = 80;
constexpr int legend_row_height = 22;
constexpr int legend_margin = 16;

// A PDF is no wider than the text of a journal's page, and shrinks as a whole to fit.
constexpr double text_width_in_inches = 6.5;
constexpr double pixels_per_inch = 140;

struct Page {
  int columns;
  int rows;
  int legend_columns;
  int legend_height; // of the shared one, or 0
  int width;
  int height;
};

// gnuplot takes fewer columns than it may if the labels are long. This is a guess at how many fit.
int columns_that_fit(const Figure& figure, int width) {
  constexpr int pixels_per_letter = 9;
  constexpr int pixels_per_sample = 70;
  std::size_t longest = 0;
  for (const Panel& panel : figure.panels)
    for (const Series& series : std::get<Chart>(panel).series) longest = std::max(longest, series.label.size());
  return std::max(1, width / (pixels_per_letter * static_cast<int>(longest) + pixels_per_sample));
}

Page lay_out(const Figure& figure, int legend_entries) {
  const auto panels = static_cast<int>(figure.panels.size());
  Page page{};
  page.columns = figure.columns > 0 ? figure.columns : panels;
  page.rows = (panels + page.columns - 1) / page.columns;
  page.width = page.columns == 1 ? single_panel_width : panel_width * page.columns;
  page.legend_columns = page.columns == 1 ? 3 : 2 * page.columns;
  int row_height = chart_height;
  if (legend_entries > 0) {
    const int columns = std::min(page.legend_columns, columns_that_fit(figure, page.width));
    page.legend_height = legend_margin + legend_row_height * ((legend_entries - 1) / columns + 1);
  } else if (std::holds_alternative<Chart>(figure.panels.front())) {
    row_height += own_legend_height;
  } else {
    row_height = picture_height;
  }
  page.height = page.legend_height + page.rows * row_height;
  return page;
}

std::string terminal_commands(const std::string& name, const Page& page) {
  const double inches_per_pixel = std::min(1 / pixels_per_inch, text_width_in_inches / page.width);
  const double scale = 72 * inches_per_pixel; // a pixel of the PNG, in points
  std::string text =
      fmt::format("# Run in this folder. For a PDF: gnuplot -e 'pdf=1' {}\n", gnuplot_string(name + ".gp"));
  text += "set encoding utf8\nif (exists('pdf')) {\n";
  text += fmt::format("  set terminal pdfcairo size {0:.2f},{1:.2f} font 'DejaVu Sans,11' fontscale {2:.3f} "
                      "linewidth {2:.3f} pointscale {2:.3f}\n",
                      page.width * inches_per_pixel, page.height * inches_per_pixel, scale);
  text += fmt::format("  set output {}\n}} else {{\n", gnuplot_string(name + ".pdf"));
  text += fmt::format("  set terminal pngcairo size {},{} font 'DejaVu Sans,11'\n", page.width, page.height);
  text += fmt::format("  set output {}\n}}\n", gnuplot_string(name + ".png"));
  return text;
}

// A reset also forgets where the layout put the panel. One of several gets its letter.
std::string placing_commands(const Page& page, int panel, bool has_letter) {
  const double width = 1.0 / page.columns;
  const double height = (1 - 1.0 * page.legend_height / page.height) / page.rows;
  const int row = panel / page.columns;
  const double left = width * (panel % page.columns);
  const double top = 1 - height * row;
  std::string text =
      fmt::format("\nreset\nset origin {:.4f},{:.4f}\nset size {:.4f},{:.4f}\n", left, top - height, width, height);
  if (has_letter)
    text += fmt::format("set label '{{/:Bold ({:c})}}' at screen {:.4f},{:.4f} offset 1,-1\n", 'a' + panel, left, top);
  return text;
}

std::string draw_panel(const Panel& panel, const std::string& stem, Legend legend, Files& files) {
  if (const auto* const chart = std::get_if<Chart>(&panel)) return draw_chart(*chart, stem, legend, files);
  if (const auto* const picture = std::get_if<Picture>(&panel)) return draw_picture(*picture, stem, files);
  return std::get<Commands>(panel).text;
}

std::string legend_commands(std::vector<std::string> entries, const Page& page) {
  entries.emplace_back("2 notitle"); // out of range; a plot needs something to draw
  return fmt::format(
      "\nreset\nset origin 0,0\nset size 1,1\nunset border\nunset tics\nset xrange [0:1]\nset yrange [0:1]\n"
      "set key at screen 0.5,{:.4f} center top horizontal Left reverse samplen 3 width 1 spacing 1.2 maxcols {}\n{}",
      (page.legend_height - 4.0) / page.height, page.legend_columns, plot_command(entries));
}

} // namespace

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

std::string plot_command(const std::vector<std::string>& layers) {
  if (layers.empty()) return "set multiplot next\n";
  return fmt::format("plot {}\n", fmt::join(layers, ", \\\n     "));
}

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
  const auto count = static_cast<int>(figure.panels.size());
  const std::vector<std::string> legend = shared_legend(figure);
  const Page page = lay_out(figure, static_cast<int>(legend.size()));
  Files files;
  std::string script = terminal_commands(figure.name, page);
  script += fmt::format("set multiplot layout {},{}\n", page.rows, page.columns);
  for (int k = 0; k < count; ++k) {
    const std::string stem = count == 1 ? figure.name : fmt::format("{}_{:c}", figure.name, 'a' + k);
    script += placing_commands(page, k, count > 1);
    script += draw_panel(figure.panels[k], stem, legend.empty() ? Legend::own : Legend::shared, files);
  }
  if (!legend.empty()) script += legend_commands(legend, page);
  files[figure.name + ".gp"] = script + "unset multiplot\n";
  return files;
}

} // namespace upscaling
