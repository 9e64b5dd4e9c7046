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

inline std::size_t count_of(const Cell3& counts) { return std::size_t{1} * counts[0] * counts[1] * counts[2]; }
inline bool holds(const CellBox& box, const Cell3& cell) {
  for (int axis = 0; axis < 3; ++axis)
    if (cell[axis] < box.first[axis] || cell[axis] >= box.first[axis] + box.count[axis]) return false;
  return true;
}
inline Cell3 shifted(const Cell3& cell, const Cell3& by) { return {cell[0] + by[0], cell[1] + by[1], cell[2] + by[2]}; }
inline Cell3 within(const CellBox& box, const Cell3& cell) {
  return {cell[0] - box.first[0], cell[1] - box.first[1], cell[2] - box.first[2]};
}

// The first cell of each block along each axis, and then the number of cells.
using Cuts = std::array<std::vector<int>, 3>;

// As evenly as whole cells allow.
inline std::vector<int> even_cuts(int cells, int blocks) {
  std::vector<int> cuts(blocks + 1);
  for (std::int64_t k = 0; k <= blocks; ++k) cuts[k] = static_cast<int>(k * cells / blocks);
  return cuts;
}
inline Cell3 block_counts(const Cuts& cuts) {
  Cell3 counts{};
  for (int axis = 0; axis < 3; ++axis) counts[axis] = static_cast<int>(cuts[axis].size()) - 1;
  return counts;
}
inline CellBox cells_of_block(const Cuts& cuts, std::size_t block) {
  const Cell3 index = cell_of_index(block, block_counts(cuts));
  CellBox box;
  for (int axis = 0; axis < 3; ++axis) {
    box.first[axis] = cuts[axis][index[axis]];
    box.count[axis] = cuts[axis][index[axis] + 1] - box.first[axis];
  }
  return box;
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
