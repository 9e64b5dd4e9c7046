// Which block each cell belongs to. That is the one in which it lies, unless a *barrier* parts it from that block: an
// inactive cell, a throw, or a multiplier that takes away most of a connection.
#pragma once

#include "grid/simulator_grid.hpp"

namespace upscaling {

inline constexpr int no_block = -1;

// The block in which each cell lies, active or not.
std::vector<int> blocks_by_place(const Cell3& cells, const Cuts& cuts);

// How much each cell counts in its block's pressure. Good rock counts more, since it carries the flow between blocks.
std::vector<double> pressure_weights(const SimulatorGrid& grid);

struct Partition {
  std::vector<int> block_of_cell;
  // A *compartment* is the cells that hang together at all. Each block stands for one.
  std::vector<int> compartment_of_cell;
  std::vector<int> compartment_of_block{};
  std::size_t moved_cells = 0;

  // No block could be spared for its compartment.
  bool is_stranded(int cell) const { return compartment_of_cell[cell] != compartment_of_block[block_of_cell[cell]]; }
};

// The parts that hold `well_cells` keep their blocks, if they can.
Partition partition(const SimulatorGrid& grid, const Cuts& cuts, const std::vector<double>& weights,
                    const std::vector<int>& well_cells);

// How many blocks would join what a barrier parts, as cells of a simulator with these permeabilities.
int blocks_that_leak(const SimulatorGrid& grid, const Cuts& cuts, const std::vector<Point<3>>& permeabilities);

} // namespace upscaling
