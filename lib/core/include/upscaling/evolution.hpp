// Heat, waves and the lowest eigenvalues, on the fine mesh or through any up-scaled operator.
#pragma once

#include "upscaling/methods.hpp"

namespace upscaling {

// g(x, t) = shapes · amplitudes(t). A few shapes are restricted once, so that a step need not touch the fine mesh.
struct TimeLoad {
  Matrix shapes{};                          // a row for each fine node; with none, the amplitudes are g at the nodes
  std::function<Vector(double)> amplitudes; // of the time
};

// Equal steps from t = 0.
struct TimeSteps {
  double end;
  int count;
};

// At the fine nodes.
struct WaveState {
  Vector displacement;
  Vector velocity;
};

// A space for u, with its stiffness and mass matrices. Copies are cheap. Its fields have a value for each fine node.
// If unstable steps overflow, it throws std::runtime_error.
class Evolution {
public:
  // The fine problem itself. Its mass M is lumped.
  template <int Dim> explicit Evolution(const FineProblem<Dim>& problem);
  // A method whose matrix is testᵀ A trial has the mass testᵀ M trial. Any other, such as the paper's cell-wise ones,
  // has trialᵀ M trial: that is symmetric and never negative, as their testᵀ M trial is not.
  template <int Dim> Evolution(const FineProblem<Dim>& problem, const UpscaledOperator& upscaled);

  const SparseMatrix& mass() const;

  // ∂u/∂t − div(a∇u) = g + reaction(u) from u = 0, by backward Euler. The reaction is taken at the start of each step,
  // at the fine nodes, so the steps must be short beside its own time scale.
  Vector heat(const TimeLoad& load, const TimeSteps& steps,
              const std::function<Vector(const Vector&)>& reaction = {}) const;
  // ∂²u/∂t² − div(a∇u) = g from rest, by the implicit midpoint rule. A symmetric matrix conserves the energy.
  WaveState wave(const TimeLoad& load, const TimeSteps& steps) const;

  // Whether a disturbance stays bounded under these steps. It does if the matrix is symmetric. Otherwise this is an
  // experiment: a random disturbance must not grow tenfold in thirty times the span.
  bool heat_is_stable(const TimeSteps& steps) const;
  bool wave_is_stable(const TimeSteps& steps) const;

  // The least in size, ascending, or all if there are fewer. Those of a matrix that is not symmetric can be complex.
  Eigen::VectorXcd eigenvalues(int count) const;

private:
  struct State;
  std::shared_ptr<const State> state_;
};

} // namespace upscaling
