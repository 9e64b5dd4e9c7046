// Which methods a network gets, in which order, and when each gives way to the next.
#pragma once

#include "network/solver.hpp"

namespace upscaling {

// What the choice depends on.
struct NetworkFacts {
  const Communicator* communicator;
  std::optional<LatticeShape> lattice; // none for a Graph
  double nodes;                        // of all processes
  bool has_negative_links = false;

  static NetworkFacts of_lattice(const Communicator& communicator) {
    return {.communicator = &communicator, .lattice = communicator.shape(), .nodes = communicator.shape().size()};
  }
};

std::vector<NetworkMethod> methods_in_order(const NetworkFacts& network, const SolverSettings& settings);
// Whether the method is there, and the memory has room for it now.
bool can_run(NetworkMethod method, const NetworkFacts& network);

// When conjugate gradients give up.
struct Patience {
  int most_steps;
  int most_failed_proofs;
  bool wants_quick_start = false;
};
// With the first of these methods, which are those that are left.
Patience patience_for(const std::vector<NetworkMethod>& methods, const NetworkFacts& network,
                      const SolverSettings& settings);

} // namespace upscaling
