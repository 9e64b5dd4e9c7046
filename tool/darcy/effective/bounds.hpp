// The bounds of one block.
#pragma once

#include "darcy/effective/part.hpp"
#include "upscaling/effective.hpp"

namespace upscaling {

// What has changed in the count of solves, of which each axis has two.
struct ProgressStep {
  double done = 0;
  double planned = 0;
};

struct BlockJob {
  CellProblem conditions;
  std::vector<int> axes; // the grid's
  Solver solver;
  bool keeps_fields;
  Processes takers{}; // if there are several, each has the whole block, and takes some of its networks
  // Both may be called from several threads at once.
  std::function<void(const ProgressStep&)> on_progress{};
  std::function<void(const Message&)> inform{};

  // How many networks a block has at most. Each can be solved apart from the others.
  int networks() const { return 2 * (conditions == CellProblem::fixed ? static_cast<int>(axes.size()) : 1); }
};

// In the grid's axes, with zeros along those that were not asked for.
struct BlockBounds {
  Tensor<3> lower = Tensor<3>::Zero();
  Tensor<3> upper = Tensor<3>::Zero();
  Point<3> mean_coefficient = Point<3>::Zero();
  Point<3> connected_fraction = Point<3>::Zero();
  double largest_coefficient = 0;
  double conducting_fraction = 0;
  std::vector<VoxelField> fields{};
  Obstacle obstacle = Obstacle::none;
};

BlockBounds bounds_of(const Part& part, const BlockJob& job);

// At least the peak memory of `bounds_of`, with one network at a time. It takes more only if there is room.
// `corner_contacts` is the share of the squares of four cells in which two meet at a corner alone.
double bytes_needed(const LatticeShape& shape, const BlockJob& job, bool isotropic, double corner_contacts);

} // namespace upscaling
