// The solver of a fine mesh: CHOLMOD, or conjugate gradients with our multigrid or with BoomerAMG.
#pragma once

#include "upscaling/context.hpp"
#include "upscaling/flow.hpp"

#include <mutex>

namespace upscaling {

// Copies share their state.
class FineSolver {
public:
  FineSolver(Solver asked, int dimension, int nodes);

  // Empty for CHOLMOD, which the core sets up itself.
  Factoriser factoriser() const;
  // Tells it the problem that holds its factoriser. If that lies on a lattice, our multigrid can serve.
  template <int Dim> void serve(const FlowProblem<Dim>& problem) const;

  bool is_iterative() const;
  const char* name() const;

  static constexpr double full_accuracy = 1e-9;

  // While it lasts, iterative solves reach this relative error in the energy norm, and call `on_step` as they go.
  // Other turns wait for it.
  class Turn {
  public:
    Turn(const FineSolver& solver, double tolerance, std::function<void(double share)> on_step = {});
    ~Turn();
    Turn(const Turn&) = delete;
    Turn& operator=(const Turn&) = delete;

  private:
    const FineSolver& solver_;
    std::unique_lock<std::mutex> lock_;
  };

private:
  struct State;
  std::shared_ptr<State> state_;
};

} // namespace upscaling
