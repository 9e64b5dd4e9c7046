// The solving of a coarse level of multigrid. Sums over groups of nodes are too stiff a coarse space for a plain
// V-cycle, so a level gets two steps of flexible conjugate gradients, each preconditioned by a cycle of the levels
// below. This is the K-cycle (Notay, "An aggregation-based algebraic multigrid method", 2010).
#pragma once

#include "network/loops.hpp"
#include "network/network.hpp"

namespace upscaling {

template <class Real> class CoarseProblem {
public:
  SiteArray<Real> load{};
  SiteArray<Real> solution{};

  // `nodes` counts this level, and `last_iterated` the last one above it that takes two steps, which this may become.
  void allocate(int entries, double nodes, double& last_iterated) {
    load = zeros<Real>(entries);
    solution = load;
    takes_two_steps_ = least_shrinking * nodes < last_iterated;
    if (!takes_two_steps_) return;
    first_ = load;
    product_ = load;
    last_iterated = nodes;
  }

  // Sets `solution`, and uses up `load`. cycle(result) answers the load roughly, and multiply(x, product) gives the
  // Products with the load.
  template <class Cycle, class Multiply>
  void solve(const Communicator& communicator, const Cycle& cycle, const Multiply& multiply) {
    if (!takes_two_steps_) {
      cycle(solution);
      return;
    }
    // 1. The best multiple of the first direction.
    cycle(first_);
    const Products first = multiply(first_, product_);
    const double first_length = first.energy > 0 ? first.with_other / first.energy : 0;
    combine(1, load, -first_length, product_, load);

    // 2. The second direction, less its share along the first.
    cycle(solution);
    const double overlap = communicator.sum(dot(solution, product_));
    const Products second = multiply(solution, product_);
    const double share = first.energy > 0 ? overlap / first.energy : 0;
    const double new_energy = second.energy - share * overlap;
    const double second_length = new_energy > least_new_energy * second.energy ? second.with_other / new_energy : 0;
    combine(first_length - share * second_length, first_, second_length, solution, solution);
  }

private:
  // Two steps double the work below, so they are taken only where the levels have shrunk by more than that.
  static constexpr double least_shrinking = 3;
  // A second direction with less than this share of its energy new is the rounding of single precision.
  static constexpr double least_new_energy = 1e-5;

  bool takes_two_steps_ = false;
  SiteArray<Real> first_{};
  SiteArray<Real> product_{};
};

} // namespace upscaling
