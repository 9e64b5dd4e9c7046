// The fine cells, the blocks that they belong to, and the links between those.
#pragma once

#include "darcy/coarsen/partition.hpp"
#include "darcy/coarsen/tapped_network.hpp"

namespace upscaling {

struct TwoLevels {
  // The grid must outlive it.
  TwoLevels(const SimulatorGrid& grid, Cuts cuts, const std::vector<int>& well_cells, Solver solver);

  const SimulatorGrid& fine;
  Cuts cuts;
  Solver solver;
  std::vector<double> weights; // of each cell in its block's pressure; they sum to 1
  Partition parts;
  std::vector<double> block_weights{}; // what they summed to
  // Between the blocks that fine connections join. Each has a first guess of its transmissibility.
  std::vector<GraphLink> links{};
  std::vector<int> link_of_connection{}; // −1 if it has none

  int block_count() const { return static_cast<int>(block_weights.size()); }
  int block_of(int cell) const { return parts.block_of_cell[cell]; }
  Cell3 place_of(int block) const { return cell_of_index(block, block_counts(cuts)); }
  std::vector<GraphLink> fine_links() const;

  // From pressures in the cells to those of the blocks, and to the flow along each link.
  Vector block_pressures(const Vector& pressures) const;
  Vector link_flows(const Vector& pressures) const;

private:
  void link_blocks();
};

} // namespace upscaling
