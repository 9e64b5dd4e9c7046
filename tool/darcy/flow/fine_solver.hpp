// The solver of a fine mesh: CHOLMOD for a small one, and otherwise that of networks.
#pragma once

#include "darcy/flow/fine_network.hpp"
#include "upscaling/context.hpp"

#include <mutex>

namespace upscaling {

// Copies share their state.
class FineSolver {
public:
  FineSolver(Solver asked, int dimension, int nodes);

  // Empty for CHOLMOD, which the core sets up itself. It serves one matrix.
  Factoriser factoriser() const;
  // Tells it the problem that holds its factoriser, and where that lies on a grid, if it does. Without this it knows
  // the matrix alone.
  template <int Dim> void serve(const FlowProblem<Dim>& problem, const std::optional<GridCorners>& corners) const;

  bool is_iterative() const;
  // Of the method that the next solve starts with.
  std::string name() const;

  static constexpr double full_accuracy = 1e-9;

  // While it lasts, iterative solves aim at this relative error in the energy norm, and call `on_step` as they go.
  // Other reservations wait for it.
  class Reservation {
  public:
    Reservation(const FineSolver& solver, double accuracy, StepCallback on_step = {});
    ~Reservation();
    Reservation(const Reservation&) = delete;
    Reservation& operator=(const Reservation&) = delete;

  private:
    const FineSolver& solver_;
    std::unique_lock<std::mutex> lock_;
  };

private:
  struct State;
  std::shared_ptr<State> state_;
};

} // namespace upscaling
