// Approximate inverses of a network's matrix. Each serves one thread at a time, and needs its network to outlive it.
#pragma once

#include "network/graph.hpp"
#include "network/lattice.hpp"

namespace upscaling {

template <class Real> struct Preconditioner {
  // Sets the own nodes of `result`, to 0 where they are held. It leaves `load` as it was.
  std::function<void(SiteArray<Real>& load, SiteArray<Real>& result)> apply;
  int most_steps = std::numeric_limits<int>::max(); // of conjugate gradients, if the user's options for PETSc say so
};

// One cycle of multigrid that groups the nodes by their places. It forms no matrix but on its smallest level.
template <class Real> Preconditioner<Real> multigrid(const Lattice<Real>& lattice);

// One cycle of multigrid that groups the nodes by their links, on one process. No link may be negative.
template <class Real> Preconditioner<Real> aggregation(const Lattice<Real>& lattice);
Preconditioner<double> aggregation(const Graph& graph);

// With the matrix formed: its Cholesky factor, on one process; or a cycle of BoomerAMG.
template <class Network> Preconditioner<typename Network::Real> cholesky(const Network& network);
template <class Network> Preconditioner<typename Network::Real> boomer_amg(const Network& network);

} // namespace upscaling
