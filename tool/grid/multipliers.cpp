#include "grid/multipliers.hpp"

#include "grid/cell_box.hpp"

namespace upscaling {
namespace {

const std::vector<double>& multipliers_along(const Grid& grid, int axis) {
  static const std::vector<double> none;
  return grid.volume().reservoir ? grid.volume().reservoir->multipliers[grid.volume_axes()[axis]] : none;
}

} // namespace

bool has_multipliers_along(const Grid& grid, int axis) { return !multipliers_along(grid, axis).empty(); }

bool has_multipliers(const Grid& grid, const CellBox& box) {
  bool found = false;
  for (int axis = 0; axis < grid.dimension() && !found; ++axis) {
    if (!has_multipliers_along(grid, axis)) continue;
    CellBox below_inner_faces = box;
    --below_inner_faces.count[axis];
    for_each_cell(below_inner_faces, [&](const Cell3& cell) { found = found || grid.multiplier(cell, axis) != 1; });
  }
  return found;
}

bool has_multipliers_above_one(const Grid& grid) {
  for (int axis = 0; axis < grid.dimension(); ++axis)
    if (has_multipliers_along(grid, axis) && std::ranges::max(multipliers_along(grid, axis)) > 1) return true;
  return false;
}

} // namespace upscaling
