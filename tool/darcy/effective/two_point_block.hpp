// The two-point value of a block of a simulator's cells, whatever its shape. Axes are the deck's.
//
// The block's sides are the outer faces of its first and last cells along each axis. Its length L is the mean of those
// of its rows of cells. If a drop of 1 from side to side drives the flow Q through its volume V, the value is Q L² / V.
#pragma once

#include "darcy/effective/bounds.hpp"
#include "grid/simulator_grid.hpp"

namespace upscaling {

// The cell of a row that meets one of the two sides.
struct SideContact {
  int cell;
  double transmissibility; // from its centre to that side
};
// `row` is one cell wide across the axis. A column passes over the cells that have pinched out. Nothing if the cell is
// inactive, or closed along the axis.
std::optional<SideContact> side_contact(const SimulatorGrid& grid, const CellBox& row, int axis, int end);

// Calls visit(row) for each row of the box along the axis.
template <class Visit> void for_each_row(const CellBox& box, int axis, const Visit& visit) {
  CellBox starts = box;
  starts.count[axis] = 1;
  CellBox row = one_cell({});
  row.count[axis] = box.count[axis];
  for_each_cell(starts, [&](const Cell3& first) {
    row.first = first;
    visit(row);
  });
}

// Both bounds are the two-point value, and the fields are in the order of the box's cells.
BlockBounds two_point_value(const SimulatorGrid& grid, const CellBox& box, const BlockJob& job,
                            const std::vector<int>& open_axes);

// The permeability of a coarse cell. Where inactive cells bar every path across it, it is that of its active part.
// NaN if it has none.
Point<3> local_permeability(const SimulatorGrid& grid, const CellBox& box);

} // namespace upscaling
