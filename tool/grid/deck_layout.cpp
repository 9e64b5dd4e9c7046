#include "grid/deck_layout.hpp"

#include "grid/deck_details.hpp"

namespace upscaling {
namespace {

CornerPoints corners_of_part(const Reservoir& reservoir, const CellBox& part) {
  const Cell3 first = part.first;
  return {.cells = part.count,
          .pillar = [first, whole = reservoir.pillar](std::size_t i,
                                                      std::size_t j) { return whole(first[0] + i, first[1] + j); },
          .depth =
              [first, whole = reservoir.depth](Extents corner) {
                for (int axis = 0; axis < 3; ++axis) corner[axis] += std::size_t{2} * first[axis];
                return whole(corner);
              }};
}

CornerPoints corners_between(const std::array<std::vector<double>, 3>& lines, const Cell3& cells) {
  const auto pillar = [lines](std::size_t i, std::size_t j) {
    return std::array{lines[0][i], lines[1][j], lines[2].front(), lines[0][i], lines[1][j], lines[2].back()};
  };
  return {.cells = cells, .pillar = pillar, .depth = [z = lines[2]](const Extents& corner) {
            return z[(corner[2] + 1) / 2];
          }};
}

} // namespace

DeckLayout::DeckLayout(const Grid& grid, bool level) {
  const Reservoir* const reservoir = grid.volume().reservoir.get();
  std::array<std::vector<double>, 3> lines;
  for (int axis = 0; axis < 3; ++axis) {
    const int own = reservoir != nullptr ? grid.volume_axes()[axis] : axis;
    grid_axis[own] = axis;
    part.count[own] = grid.cells()[axis];
    const bool was_flipped = axis == 1 && grid.is_flipped();
    const bool was_turned_on_reading = own == 1 && !grid.volume().row_order.empty();
    reversed[own] = reservoir != nullptr && (was_flipped || was_turned_on_reading);
    lines[own] = grid.lines(axis);
    if (reversed[own]) std::ranges::reverse(lines[own]);
  }
  if (const std::optional<Slice>& slice = grid.options().slice; slice && reservoir != nullptr) {
    const auto count = static_cast<int>(grid.volume().cells[slice->axis]);
    part.first[slice->axis] = reversed[slice->axis] ? count - slice->index : slice->index - 1;
  }
  is_placed = reservoir != nullptr && reservoir->pillar && grid.options().spacing.empty();
  if (level) is_placed = has_true_corners(grid);
  points = is_placed ? corners_of_part(*reservoir, part) : corners_between(lines, part.count);
}

Cell3 DeckLayout::to_grid(const Cell3& index, const Cell3& counts) const {
  Cell3 found{};
  for (int axis = 0; axis < 3; ++axis)
    found[grid_axis[axis]] = reversed[axis] ? counts[axis] - 1 - index[axis] : index[axis];
  return found;
}

CellBox DeckLayout::from_grid(const CellBox& box) const {
  CellBox own;
  for (int axis = 0; axis < 3; ++axis) {
    const int first = box.first[grid_axis[axis]];
    own.count[axis] = box.count[grid_axis[axis]];
    own.first[axis] = reversed[axis] ? part.count[axis] - first - own.count[axis] : first;
  }
  return own;
}

Cuts DeckLayout::from_grid(const Cuts& cuts) const {
  Cuts own;
  for (int axis = 0; axis < 3; ++axis) {
    own[axis] = cuts[grid_axis[axis]];
    if (!reversed[axis]) continue;
    std::ranges::reverse(own[axis]);
    for (int& cut : own[axis]) cut = part.count[axis] - cut;
  }
  return own;
}

} // namespace upscaling
