// The bounds of one block.
#pragma once

#include "darcy/effective/part.hpp"
#include "upscaling/effective.hpp"

namespace upscaling {

struct BlockJob {
  CellProblem conditions;
  std::vector<int> axes; // the grid's
  Solver solver;
  std::function<void(double)> on_progress; // gets the solves done so far, of two for each axis
  std::function<void(const Message&)> inform;
  std::vector<VoxelField>* fields = nullptr; // to be filled, if given
};

// With zeros along the axes that were not asked for. The caller adds the estimate, by which it also divides the
// formation factor.
BlockTensor bounds_of(const Part& part, const BlockJob& job);

// At least the peak memory of `bounds_of`, unless it takes a solver that needs more. It does that only if there is
// room.
double bytes_needed(const LatticeShape& shape, const BlockJob& job, bool isotropic, double diagonal_contacts);

} // namespace upscaling
