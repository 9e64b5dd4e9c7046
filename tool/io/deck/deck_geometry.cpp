// The corners and the cell sizes of a deck. Where its grid is not rectilinear, the widths are the means of each row.
#include "io/deck/deck_contents.hpp"
#include "support/input_error.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace upscaling::deck {
namespace {

using Widths = std::vector<double>;

// Decks round their numbers. Sizes that agree to this share are equal, and so are places that agree to this share of a
// cell.
constexpr double size_rounding = 1e-4;
constexpr double place_rounding = 1e-3;
constexpr double largest_coordinate = 1e20;

bool all_positive(const Widths& widths) {
  return !widths.empty() && std::ranges::all_of(widths, [](double width) { return width > 0 && std::isfinite(width); });
}

std::vector<double> running_sums(const Widths& widths) {
  std::vector<double> sums(widths.size() + 1);
  std::partial_sum(widths.begin(), widths.end(), sums.begin() + 1);
  return sums;
}

// Positive if the places keep to the direction from the first to the last.
Widths steps_between(const std::vector<double>& places) {
  const double direction = places.back() > places.front() ? 1 : -1;
  Widths steps;
  for (std::size_t k = 1; k < places.size(); ++k) steps.push_back(direction * (places[k] - places[k - 1]));
  return steps;
}

struct MeanSizes {
  Widths widths;
  bool uniform = true; // within each row
};

// Of size(cell), which is NaN where it is not given. Layers without any are like those above them.
MeanSizes mean_sizes(const Extents& cells, int axis, const std::function<double(std::size_t)>& size) {
  const std::size_t stride = Extents{1, cells[0], cells[0] * cells[1]}[axis];
  MeanSizes found{Widths(cells[axis], std::nan(""))};
  std::vector<double> excess(cells[axis]);
  std::vector<double> counts(cells[axis]);
  for (std::size_t cell = 0; cell < cells[0] * cells[1] * cells[2]; ++cell) {
    const std::size_t row = cell / stride % cells[axis];
    const double own = size(cell);
    if (std::isnan(own)) continue;
    if (counts[row] == 0) found.widths[row] = own;
    ++counts[row];
    excess[row] += own - found.widths[row];
    found.uniform = found.uniform && std::abs(own - found.widths[row]) <= size_rounding * found.widths[row];
  }
  for (std::size_t row = 0; row < cells[axis]; ++row) {
    if (!found.uniform && counts[row] > 0) found.widths[row] += excess[row] / counts[row];
    if (counts[row] == 0 && axis == 2 && row > 0) found.widths[row] = found.widths[row - 1];
  }
  return found;
}

class CornerArrays {
public:
  CornerArrays(Contents& deck, const Extents& cells)
      : coord_(std::move(deck.arrays["coord"])), zcorn_(std::move(deck.arrays["zcorn"])), cells_(cells) {}

  bool is_complete() const {
    const auto is_place = [](double value) { return std::abs(value) <= largest_coordinate; };
    return coord_.size() == 6 * (cells_[0] + 1) * (cells_[1] + 1) &&
           zcorn_.size() == 8 * cells_[0] * cells_[1] * cells_[2] && std::ranges::all_of(coord_, is_place) &&
           std::ranges::all_of(zcorn_, is_place);
  }

  // As OPM does, a corner that lies above the one before it on its pillar is moved down to that. Returns how many were.
  std::size_t untangle() {
    const std::size_t sheet = 4 * cells_[0] * cells_[1];
    double rise = 0;
    for (std::size_t corner = 0; corner < sheet; ++corner)
      rise += zcorn_[zcorn_.size() - sheet + corner] - zcorn_[corner];
    std::size_t moved = 0;
    for (std::size_t corner = sheet; corner < zcorn_.size(); ++corner) {
      if ((zcorn_[corner] - zcorn_[corner - sheet]) * rise >= 0) continue;
      zcorn_[corner] = zcorn_[corner - sheet];
      ++moved;
    }
    return moved;
  }

  std::array<double, 6> pillar(std::size_t i, std::size_t j) const {
    std::array<double, 6> ends{};
    std::copy_n(&coord_[6 * (j * (cells_[0] + 1) + i)], 6, ends.begin());
    return ends;
  }
  double depth(const Extents& corner) const {
    return zcorn_[(corner[2] * 2 * cells_[1] + corner[1]) * 2 * cells_[0] + corner[0]];
  }
  Point<2> foot(std::size_t i, std::size_t j, std::size_t end = 0) const {
    return {pillar(i, j)[3 * end], pillar(i, j)[3 * end + 1]};
  }
  // From the first pillar to the last one along I or J.
  Point<2> span(int axis) const { return foot(axis == 0 ? cells_[0] : 0, axis == 0 ? 0 : cells_[1]) - foot(0, 0); }

  // If the pillars stand upright on a rectangular lattice, however that is turned, and the layers are level.
  std::optional<std::array<Widths, 3>> rectilinear_widths() const {
    const Point<2> along = span(0).normalized();
    const std::array<Point<2>, 2> axes{along, Point<2>(-along.y(), along.x())};
    std::array<std::vector<double>, 3> planes;
    for (std::size_t i = 0; i <= cells_[0]; ++i) planes[0].push_back(foot(i, 0).dot(axes[0]));
    for (std::size_t j = 0; j <= cells_[1]; ++j) planes[1].push_back(foot(0, j).dot(axes[1]));
    for (std::size_t k = 0; k <= cells_[2]; ++k) planes[2].push_back(depth({0, 0, k == 0 ? 0 : 2 * k - 1}));
    const auto on_plane = [&](int axis, std::size_t index, double place) {
      return std::abs(place - planes[axis][index]) <=
             place_rounding * std::abs(planes[axis].back() - planes[axis].front()) / static_cast<double>(cells_[axis]);
    };
    for (std::size_t end = 0; end < coord_.size() / 3; ++end) {
      const Point<2> place(coord_[3 * end], coord_[3 * end + 1]);
      if (!on_plane(0, end / 2 % (cells_[0] + 1), place.dot(axes[0])) ||
          !on_plane(1, end / 2 / (cells_[0] + 1), place.dot(axes[1])))
        return std::nullopt;
    }
    for (std::size_t corner = 0; corner < zcorn_.size(); ++corner)
      if (!on_plane(2, (corner / (4 * cells_[0] * cells_[1]) + 1) / 2, zcorn_[corner])) return std::nullopt;
    const std::array widths{steps_between(planes[0]), steps_between(planes[1]), steps_between(planes[2])};
    return std::ranges::all_of(widths, all_positive) ? std::optional(widths) : std::nullopt;
  }

  double size_of(std::size_t cell, int axis) const {
    const std::size_t i = cell % cells_[0];
    const std::size_t j = cell / cells_[0] % cells_[1];
    const std::size_t k = cell / cells_[0] / cells_[1];
    // One of the cell's four edges along the axis.
    const auto edge_length = [&](std::size_t a, std::size_t b) {
      if (axis == 0) return (foot(i + 1, j + a, b) - foot(i, j + a, b)).norm();
      if (axis == 1) return (foot(i + a, j + 1, b) - foot(i + a, j, b)).norm();
      return std::abs(depth({2 * i + a, 2 * j + b, 2 * k + 1}) - depth({2 * i + a, 2 * j + b, 2 * k}));
    };
    return (edge_length(0, 0) + edge_length(0, 1) + edge_length(1, 0) + edge_length(1, 1)) / 4;
  }

private:
  std::vector<double> coord_;
  std::vector<double> zcorn_;
  Extents cells_;
};

Geometry apply_corner_points(Contents& deck, Volume& volume, Reservoir& reservoir) {
  const auto points = std::make_shared<CornerArrays>(deck, volume.cells);
  if (!points->is_complete()) {
    volume.left_out.push_back(deck.name + ": the corner-point geometry, since COORD and ZCORN are incomplete");
    return {};
  }
  if (const std::size_t moved = points->untangle(); moved > 0)
    volume.warnings.push_back(fmt::format(
        "{}: {} corners of ZCORN lie inside the cell above them, and are moved to its bottom", deck.name, moved));
  reservoir.pillar = [points](std::size_t i, std::size_t j) { return points->pillar(i, j); };
  reservoir.depth = [points](const Extents& corner) { return points->depth(corner); };
  if (const auto widths = points->rectilinear_widths()) {
    volume.widths = *widths;
    const bool is_turned = std::abs(points->span(0).normalized().y()) > place_rounding;
    if (is_turned)
      volume.warnings.push_back(deck.name +
                                ": COORD is turned against the map's axes; here x follows I, and y follows J");
    if (!is_turned && points->span(0).x() < 0)
      volume.warnings.push_back(deck.name + ": in COORD, x falls as I rises; here x follows I");
    return {.y_falls = !is_turned && points->span(1).y() < 0};
  }
  for (int axis = 0; axis < 3; ++axis) {
    Widths widths =
        mean_sizes(volume.cells, axis, [&](std::size_t cell) { return points->size_of(cell, axis); }).widths;
    const double least = size_rounding * std::ranges::max(widths); // for a layer that has pinched out everywhere
    for (double& width : widths) width = std::max(width, least);
    if (all_positive(widths)) volume.widths[axis] = widths;
  }
  if (!std::ranges::all_of(volume.widths, all_positive))
    throw InputError("{}: COORD and ZCORN give its cells no volume", deck.name);
  deck.details.has_corner_points = true;
  return {};
}

void apply_cell_sizes(Contents& deck, Volume& volume) {
  for (int axis = 0; axis < 3; ++axis) {
    const std::string keyword = std::string("d") + "xyz"[axis];
    const std::vector<double>& sizes = deck.array(keyword);
    const bool listed = deck.arrays.contains(keyword + 'v');
    if (!listed && sizes.empty()) continue;
    const MeanSizes found = listed ? MeanSizes{deck.array(keyword + 'v')}
                                   : mean_sizes(volume.cells, axis, [&](std::size_t cell) { return sizes[cell]; });
    const bool usable = found.widths.size() == volume.cells[axis] && all_positive(found.widths);
    if (usable) volume.widths[axis] = found.widths;
    if (usable && found.uniform) continue;
    volume.left_out.push_back(fmt::format("{}: D{}{}, which does not make a rectilinear grid{}", deck.name, "XYZ"[axis],
                                          listed ? "V" : "", usable ? "; each row of cells has its mean size" : ""));
    if (usable && axis == 2) deck.details.uneven_layers.push_back(volume.left_out.back());
  }
}

// Of each cell, and then of the bottom of the last layer. As in OPM, each column hangs from the top of its first cell.
std::vector<double> tops_of_cells(const Contents& deck, const Volume& volume) {
  const std::size_t layer = volume.cells[0] * volume.cells[1];
  const std::vector<double>& given = deck.array("tops");
  const std::vector<double>& own_sizes = deck.array(deck.details.uneven_layers.empty() ? "" : "dz");
  std::vector<double> tops(layer * (volume.cells[2] + 1));
  for (std::size_t cell = 0; cell < layer && !given.empty(); ++cell)
    tops[cell] = std::abs(given[cell]) <= largest_coordinate ? given[cell] : 0;
  for (std::size_t column = 0; column < layer; ++column) {
    double size = volume.widths[2][0];
    for (std::size_t cell = column; cell + layer < tops.size(); cell += layer) {
      if (own_sizes.empty())
        size = volume.widths[2][cell / layer];
      else if (own_sizes[cell] >= 0)
        size = own_sizes[cell];
      tops[cell + layer] = tops[cell] + size;
    }
  }
  return tops;
}

void apply_tops(Contents& deck, Volume& volume, Reservoir& reservoir) {
  if (!std::ranges::all_of(volume.widths, all_positive)) return;
  const std::size_t layer = volume.cells[0] * volume.cells[1];
  const auto tops = std::make_shared<const std::vector<double>>(tops_of_cells(deck, volume));
  const std::vector<double>& given = deck.array("tops");
  const std::vector<double> below = running_sums(volume.widths[2]);
  for (std::size_t cell = 0; cell < given.size(); ++cell)
    if (std::abs(given[cell] - tops->front() - below[cell / layer]) > place_rounding * volume.widths[2][cell / layer]) {
      volume.left_out.push_back(
          deck.name + ": the dips, steps or gaps that TOPS gives the layers, which all but coarsen take as level");
      deck.details.uneven_layers.push_back(volume.left_out.back());
      break;
    }
  reservoir.pillar = [x = running_sums(volume.widths[0]), y = running_sums(volume.widths[1]),
                      range = std::ranges::minmax(*tops)](std::size_t i, std::size_t j) {
    return std::array{x[i], y[j], range.min, x[i], y[j], range.max};
  };
  reservoir.depth = [tops, layer, row = volume.cells[0]](const Extents& corner) {
    return (*tops)[(corner[2] + 1) / 2 * layer + corner[1] / 2 * row + corner[0] / 2];
  };
}

} // namespace

Geometry apply_geometry(Contents& deck, Volume& volume, Reservoir& reservoir) {
  if (deck.arrays.contains("coord") || deck.arrays.contains("zcorn"))
    return apply_corner_points(deck, volume, reservoir);
  apply_cell_sizes(deck, volume);
  apply_tops(deck, volume, reservoir);
  return {};
}

} // namespace upscaling::deck
