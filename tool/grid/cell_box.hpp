// Boxes of a grid's cells.
#pragma once

#include "upscaling/grid.hpp"

namespace upscaling {

inline CellBox all_cells(const Grid& grid) { return {.first = {}, .count = grid.cells()}; }
inline CellBox one_cell(const Cell3& cell) { return {.first = cell, .count = {1, 1, 1}}; }

// x runs fastest.
template <class Visit> void for_each_cell(const CellBox& box, const Visit& visit) {
  for (int k = box.first[2]; k < box.first[2] + box.count[2]; ++k)
    for (int j = box.first[1]; j < box.first[1] + box.count[1]; ++j)
      for (int i = box.first[0]; i < box.first[0] + box.count[0]; ++i) visit(Cell3{i, j, k});
}

// The place of a cell in an array of so many, and the way back.
inline std::size_t index_of_cell(const Cell3& cell, const Cell3& counts) {
  return (std::size_t{1} * cell[2] * counts[1] + cell[1]) * counts[0] + cell[0];
}
inline Cell3 cell_of_index(std::size_t index, const Cell3& counts) {
  const std::size_t row = index / counts[0];
  return {static_cast<int>(index % counts[0]), static_cast<int>(row % counts[1]), static_cast<int>(row / counts[1])};
}

inline double length_of(const Grid& grid, const CellBox& box, int axis) {
  return grid.lines(axis)[box.first[axis] + box.count[axis]] - grid.lines(axis)[box.first[axis]];
}
inline double area_of(const Grid& grid, const CellBox& box, int normal) {
  return length_of(grid, box, (normal + 1) % 3) * length_of(grid, box, (normal + 2) % 3);
}
inline double bulk_of(const Grid& grid, const CellBox& box) { return area_of(grid, box, 0) * length_of(grid, box, 0); }

// The widest side of a cell over the narrowest.
inline double flatness_of(const Grid& grid, const CellBox& box) {
  double widest = 0;
  double narrowest = HUGE_VAL;
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    const std::vector<double>& lines = grid.lines(axis);
    for (int k = box.first[axis]; k < box.first[axis] + box.count[axis]; ++k) {
      widest = std::max(widest, lines[k + 1] - lines[k]);
      narrowest = std::min(narrowest, lines[k + 1] - lines[k]);
    }
  }
  return widest / narrowest;
}

} // namespace upscaling
