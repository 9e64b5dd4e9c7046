// Figures, as gnuplot scripts with their data. Labels use gnuplot's markup: x_i, x^{-1}.
#pragma once

#include "support/files.hpp"

#include <array>
#include <optional>
#include <variant>
#include <vector>

namespace upscaling {

// The palette of Okabe and Ito, which colour-blind readers can tell apart.
namespace colour {
inline constexpr const char* blue = "#0072B2";
inline constexpr const char* orange = "#E69F00";
inline constexpr const char* green = "#009E73";
inline constexpr const char* pink = "#CC79A7";
inline constexpr const char* red = "#D55E00";
inline constexpr const char* sky = "#56B4E9";
inline constexpr const char* indigo = "#332288"; // this and the next two are Tol's
inline constexpr const char* olive = "#999933";
inline constexpr const char* wine = "#882255";
inline constexpr const char* brown = "#663300";
inline constexpr const char* black = "#000000";
inline constexpr const char* grey = "#777777";
} // namespace colour

struct Style {
  const char* colour = colour::black;
  int marker = 0;      // gnuplot's point type; 0 for none
  int dash = 1;        // gnuplot's dash type; 0 for no line
  double weight = 1.6; // of its lines
};

// A distinct style for each of the first few curves of a chart.
Style nth_style(int index);

struct Series {
  std::string label;
  Style style;
  std::vector<double> x{};
  std::vector<double> y{};
  std::vector<double> low{}; // with `high`, the ends of error bars
  std::vector<double> high{};
  bool labelled_in_place = false; // at its last point, and not in the legend
  bool legend_only = false;       // explains a kind of mark, and has no points

  void add(double at, double value) {
    x.push_back(at);
    y.push_back(value);
  }
};

enum class Scale { linear, log, log2, integer };

using Coordinates = std::array<double, 2>;

struct Axis {
  std::string label;
  Scale scale = Scale::linear;
  std::optional<Coordinates> range{};
  std::vector<std::string> names{}; // of the places 0, 1, …, in place of numbers
};

struct Chart {
  std::string title;
  Axis x;
  Axis y;
  std::vector<Series> series{};
};

using Polyline = std::vector<Coordinates>;

struct Window {
  Coordinates low{-1, -1};
  Coordinates high{1, 1};
};

// Values at the centres of pixels, row by row from the lowest y; NaN outside the domain.
struct Raster {
  int width = 0;
  int height = 0;
  std::vector<double> values;
};

struct Outline {
  std::string label;
  const char* colour = colour::black;
  double width = 0.6;
  std::vector<Polyline> lines{};
};

enum class Shading { linear, log, diverging };

// A field in colour, or lines, or both, over a window of the plane.
struct Picture {
  std::string title;
  Window window{};
  Raster raster{};
  Shading shading = Shading::linear;
  std::optional<Coordinates> range{}; // of the colour bar; by default that of the values
  std::vector<Outline> outlines{};
  std::array<std::string, 2> axes{"x", "y"};
};

// gnuplot commands that end in one plot, for what the other panels cannot draw.
struct Commands {
  std::string text;
};

using Panel = std::variant<Chart, Picture, Commands>;

struct Figure {
  std::string name; // of its files
  std::string caption;
  std::vector<Panel> panels;
  int columns = 0; // by default all panels stand in one row
};

// NAME.gp, which draws NAME.png, and its data. Charts share one legend, if a label has the same style in all.
Files to_gnuplot(const Figure& figure);

// A label that shows `text` as it is.
std::string without_markup(std::string_view text);

// `text` as a gnuplot string in which nothing is expanded or run.
std::string gnuplot_string(std::string_view text);

} // namespace upscaling
