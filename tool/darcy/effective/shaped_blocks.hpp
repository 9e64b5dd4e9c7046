// The blocks of a grid that is more than a lattice: one with corner points, full tensors, or connections of its own.
// A block that is a box without faults gets bounds, and any other its two-point value.
#pragma once

#include "darcy/effective/bounds.hpp"
#include "grid/simulator_grid.hpp"

namespace upscaling {

bool is_more_than_a_lattice(const Grid& grid);

// The grid must outlive it. Several threads may solve blocks at once.
class ShapedBlocks {
public:
  explicit ShapedBlocks(const Grid& grid);

  // In the grid's axes.
  BlockBounds solve(const Block& block, const BlockJob& job) const;
  bool fits_the_memory(const Block& block) const;

private:
  // These boxes, jobs and results have the deck's axes.
  BlockBounds solve_in_deck(const CellBox& box, const Block& block, const BlockJob& job) const;
  Obstacle obstacle_in_connections(const CellBox& box) const;
  BlockBounds to_grid(BlockBounds bounds) const;
  VoxelField to_grid(const VoxelField& field) const;

  const Grid& grid_;
  DeckLayout layout_;
  SimulatorGrid cells_;
  std::vector<int> open_axes_; // all but the one across a plane
};

} // namespace upscaling
