// Approximate inverses of a network's matrix. Each serves one thread at a time, and needs its network to outlive it.
#pragma once

#include "darcy/lattice/network.hpp"

namespace upscaling {

template <class Real> struct Preconditioner {
  // Sets the own nodes of `result`, to 0 where they are not free. It leaves `load` as it was.
  std::function<void(SiteArray<Real>& load, SiteArray<Real>& result)> apply;
  int most_steps = 1000;
};

// One cycle of aggregation multigrid, which forms no matrix but on its smallest level.
template <class Real> Preconditioner<Real> multigrid(const Network<Real>& network);
// For high contrasts, on one process.
template <class Real> Preconditioner<Real> aggregation(const Network<Real>& network);

// With the matrix formed: its Cholesky factor, which needs a team of one; or a cycle of BoomerAMG.
template <class Real> Preconditioner<Real> factorised(const Network<Real>& network);
template <class Real> Preconditioner<Real> boomer_amg(const Network<Real>& network);

} // namespace upscaling
