// The least energy of a network, by flexible conjugate gradients. No preconditioner is trusted: the energy and the test
// of convergence are ours.
#pragma once

#include "darcy/lattice/preconditioners.hpp"

namespace upscaling {

// What the steps still to come would gain in all, by the decay of the gains so far. Infinite if they do not decay.
double remaining_gain(const std::vector<double>& gains);

struct Accuracy {
  double aim;        // for the estimate of the energy's relative error
  double tolerance;  // for its proof
  int trusted_steps; // after more steps than this, the estimate does not suffice without the proof
  int most_steps;
  bool has_rival = false; // that would be quicker than a slow start here
};

struct Minimum {
  SiteArray<double> correction;
  double energy;
  double excess; // over the least energy: proved to be at most this, or estimated
};

template <class Real> class Descent {
public:
  // The network must outlive it.
  Descent(const Network<Real>& network, Preconditioner<Real> preconditioner)
      : network_(network), preconditioner_(std::move(preconditioner)) {}

  // Nothing if it stagnates. `on_step` gets the share of the way that is done.
  std::optional<Minimum> minimise(int axis, const Accuracy& accuracy, const std::function<void(double)>& on_step);

private:
  double proved_excess(const SiteArray<double>& correction, int axis);

  const Network<Real>& network_;
  Preconditioner<Real> preconditioner_;
  std::optional<DrainageTree<Real>> tree_;
};

} // namespace upscaling
