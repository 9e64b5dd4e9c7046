#include "formats/deck_geometry.hpp"

#include "output/program.hpp"

#include <algorithm>
#include <cmath>

namespace upscaling {
namespace {

using Widths = std::vector<double>;

bool all_positive(const Widths& widths) {
  return !widths.empty() && std::ranges::all_of(widths, [](double width) { return width > 0 && std::isfinite(width); });
}

// From DX, DY or DZ, if that varies along its own axis alone. Layers that it leaves out are like those above them.
Widths from_cell_sizes(const std::vector<double>& sizes, const Volume& volume, int axis) {
  const Extents& cells = volume.cells;
  const std::size_t stride = Extents{1, cells[0], cells[0] * cells[1]}[axis];
  Widths widths(cells[axis], std::nan(""));
  for (std::size_t cell = 0; cell < sizes.size(); ++cell) {
    double& width = widths[cell / stride % cells[axis]];
    if (std::isnan(width)) width = sizes[cell];
    if (std::abs(sizes[cell] - width) > 1e-4 * width) return {};
  }
  for (std::size_t layer = 1; axis == 2 && layer < widths.size(); ++layer)
    if (std::isnan(widths[layer])) widths[layer] = widths[layer - 1];
  return widths;
}

// The places of the grid's planes along each axis, if COORD has upright pillars on a lattice and ZCORN level layers.
std::optional<std::array<std::vector<double>, 3>>
corner_planes(const std::vector<double>& coord, const std::vector<double>& zcorn, const Extents& cells) {
  std::array<std::vector<double>, 3> planes;
  for (std::size_t i = 0; i <= cells[0]; ++i) planes[0].push_back(coord[6 * i]);
  for (std::size_t j = 0; j <= cells[1]; ++j) planes[1].push_back(coord[6 * j * (cells[0] + 1) + 1]);
  const std::size_t sheet = 4 * cells[0] * cells[1]; // the corners of the top, or the bottom, of one layer
  for (std::size_t k = 0; k <= cells[2]; ++k) planes[2].push_back(zcorn[k == 0 ? 0 : (2 * k - 1) * sheet]);
  const auto on_plane = [&](int axis, std::size_t index, double place) {
    return std::abs(place - planes[axis][index]) <=
           1e-3 * std::abs(planes[axis].back() - planes[axis].front()) / static_cast<double>(cells[axis]);
  };
  for (std::size_t end = 0; end < coord.size() / 3; ++end)
    if (!on_plane(0, end / 2 % (cells[0] + 1), coord[3 * end]) ||
        !on_plane(1, end / 2 / (cells[0] + 1), coord[3 * end + 1]))
      return std::nullopt;
  for (std::size_t corner = 0; corner < zcorn.size(); ++corner)
    if (!on_plane(2, (corner / sheet + 1) / 2, zcorn[corner])) return std::nullopt;
  return planes;
}

void apply_corner_points(const std::string& name, const DeckArrays& arrays, Volume& volume) {
  const Extents& cells = volume.cells;
  if (!arrays.contains("coord") || !arrays.contains("zcorn") ||
      arrays.at("coord").size() != 6 * (cells[0] + 1) * (cells[1] + 1) ||
      arrays.at("zcorn").size() != 8 * cell_count(name, cells)) {
    volume.warnings.push_back(name + ": COORD and ZCORN are incomplete, and are not applied");
    return;
  }
  const auto planes = corner_planes(arrays.at("coord"), arrays.at("zcorn"), cells);
  std::array<Widths, 3> widths;
  for (int axis = 0; planes && axis < 3; ++axis) {
    const std::vector<double>& at = (*planes)[axis];
    for (std::size_t k = 1; k < at.size(); ++k)
      widths[axis].push_back(at.back() > at.front() ? at[k] - at[k - 1] : at[k - 1] - at[k]);
  }
  if (!std::ranges::all_of(widths, all_positive)) {
    volume.warnings.push_back(
        name + ": COORD and ZCORN do not make a rectilinear grid, so its dips, faults and cell sizes are not applied");
    return;
  }
  volume.widths = widths;
  if ((*planes)[0].back() < (*planes)[0].front())
    volume.warnings.push_back(name + ": in COORD, x falls as I rises; here x follows I");
  if ((*planes)[1].back() > (*planes)[1].front()) return;
  reverse_rows(volume);
  volume.row_order = "COORD has the first row at the highest y";
}

} // namespace

void apply_geometry(const std::string& name, const DeckArrays& arrays, Volume& volume) {
  if (arrays.contains("coord") || arrays.contains("zcorn")) return apply_corner_points(name, arrays, volume);
  for (int axis = 0; axis < 3; ++axis) {
    const std::string keyword = std::string("d") + "xyz"[axis];
    Widths widths;
    if (arrays.contains(keyword + 'v'))
      widths = arrays.at(keyword + 'v');
    else if (arrays.contains(keyword))
      widths = from_cell_sizes(arrays.at(keyword), volume, axis);
    else
      continue;
    if (widths.size() == volume.cells[axis] && all_positive(widths))
      volume.widths[axis] = widths;
    else
      volume.warnings.push_back(
          fmt::format("{}: D{} does not make a rectilinear grid, and is not applied", name, "XYZ"[axis]));
  }
  if (const auto tops = arrays.find("tops"); tops != arrays.end()) {
    const std::size_t layer = volume.cells[0] * volume.cells[1];
    bool level = true;
    for (std::size_t cell = 0; cell < tops->second.size(); ++cell)
      level = level && !(std::abs(tops->second[cell] - tops->second[cell / layer * layer]) > 0);
    if (!level)
      volume.warnings.push_back(name + ": TOPS gives the layers a dip, which is not applied: they are taken as level");
  }
}

} // namespace upscaling
