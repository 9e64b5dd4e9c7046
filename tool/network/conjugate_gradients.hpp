// Flexible conjugate gradients (Notay, "Flexible conjugate gradients", 2000), which allow a preconditioner B that
// changes from step to step, as a K-cycle does. With the residual r and the last direction p, a step is
//   z = B r,   p ← z − (z · Ap / p · Ap) p,   α = p · r / p · Ap,   w ← w + α p,   r ← r − α Ap.
// Its *gain* α p · r is the amount by which the excess falls.
//
// The decay of the gains gives an estimate of the excess. But an error that the preconditioner misses gains little in
// each step, which looks like convergence. So the estimate says only when to try the proof.
#pragma once

#include "network/drainage_tree.hpp"
#include "network/fallback.hpp"
#include "network/preconditioners.hpp"

namespace upscaling {

// What the steps still to come would gain in all, by the decay of the gains so far. Infinite if they do not decay.
double remaining_gain(const std::vector<double>& gains);

// One solve, which several methods may take turns at.
struct SolveTask {
  const NetworkLoad& load;
  Tolerance tolerance;
  const StepCallback& on_step;
  NetworkSolution solution{};           // so far
  std::optional<double> first_energy{}; // before any step
};

template <class Network> struct ConjugateGradients {
  const Network& network;
  Preconditioner<typename Network::Real> preconditioner;
  // It is grown when it is first needed, and serves all methods.
  std::optional<DrainageTree<typename Network::Slot>>& tree;

  // Improves the task's solution. Returns whether that now meets the tolerance.
  bool iterate(SolveTask& task, const Patience& patience) const;
  // Tries the proof on the solution as it is, whatever the estimate.
  bool prove(SolveTask& task) const;
};

} // namespace upscaling
