// The coarse random walk of §1.5. It jumps from node i to a neighbour j at the rate −a*[χ_i, ξ_j] / |V_i|, and stops
// at the boundary. Its mean exit time solves FVM's equations for g = 1.
#pragma once

#include "upscaling/methods.hpp"

namespace upscaling {

// What to do about negative rates, with which there is no Markov chain.
enum class Repair {
  none,
  clip,      // set them to zero; this adds a drift
  diffusion, // add the least conductance to the edge that lifts both its rates to zero
};

struct Estimate {
  double mean = 0;
  double standard_error = 0;
};

class RandomWalk {
public:
  RandomWalk(const CoarseLevel<2>& level, Repair repair);

  int rate_count() const;
  int negative_rate_count() const;

  // At all coarse nodes, by solving the linear equations.
  Vector exit_times() const;
  // By simulating `walks` paths. Throws std::invalid_argument if a rate is negative.
  Estimate simulate(int start, int walks, std::uint64_t seed) const;

private:
  std::vector<int> interior_;
  SparseMatrix rates_; // coarse nodes × coarse nodes, with no diagonal; the rows of boundary nodes are empty
};

} // namespace upscaling
