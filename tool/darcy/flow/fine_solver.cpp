#include "darcy/flow/fine_solver.hpp"

namespace upscaling {
namespace {

// Beyond these a direct solve is the slower, or no longer fits CHOLMOD's indices.
constexpr int most_direct_in_3d = 50'000;
constexpr int most_direct_in_2d = 10'000'000;

// The proof overstates the error, and rounding limits it. So in the energy norm it is asked for this multiple of the
// accuracy, within these limits. That costs few steps, and still tells a stall.
constexpr double proved_over_aim = 100;
constexpr double tightest_proof = 1e-5;
constexpr double loosest_proof = 3e-2;

Tolerance tolerance_for(double accuracy) {
  const double proved = std::clamp(proved_over_aim * accuracy, tightest_proof, loosest_proof);
  return {.aim = accuracy * accuracy, .proved = proved * proved};
}

bool iterates(Solver asked, int dimension, int nodes) {
  if (asked != Solver::automatic) return asked != Solver::cholmod;
  return nodes > (dimension == 2 ? most_direct_in_2d : most_direct_in_3d);
}

} // namespace

struct FineSolver::State {
  Solver asked;
  bool is_iterative;
  double accuracy = full_accuracy;
  StepCallback on_step{};
  std::mutex reservations{};
  std::mutex solving{}; // a NetworkSolver serves one thread
  std::unique_ptr<const FineNetwork> network{};
  std::optional<NetworkSolver> solver{};

  void use(std::unique_ptr<const FineNetwork> made) {
    network = std::move(made);
    solver.emplace(network->any(),
                   SolverSettings{.asked = asked, .contrast = network->contrast, .flatness = network->flatness});
  }

  Vector solve(const Vector& sources) {
    const double scale = sources.lpNorm<Eigen::Infinity>(); // keeps the squares in range
    if (scale == 0) return sources;
    const std::scoped_lock turn(solving);
    NetworkLoad load{.sources = zeros<double>(network->size())};
    load.sources(network->unknowns) = sources / scale;
    const std::optional<NetworkSolution> found = solver->solve(load, tolerance_for(accuracy), on_step);
    if (!found)
      throw Failure(std::string("the fine solve did not converge. The contrast may be too high: ⟦inactive⟧ takes out "
                                "cells that barely conduct, and ⟦solver cholmod⟧ is direct"));
    return scale * found->potential(network->unknowns);
  }
};

FineSolver::FineSolver(Solver asked, int dimension, int nodes)
    : state_(new State{.asked = asked, .is_iterative = iterates(asked, dimension, nodes)}) {}

Factoriser FineSolver::factoriser() const {
  if (!is_iterative()) return {};
  return [state = state_](const SparseMatrix& matrix) -> LinearSolver {
    if (!state->network) state->use(network_of_matrix(matrix));
    assert(std::ssize(state->network->unknowns) == matrix.rows());
    return [state](const Matrix& sources) {
      Matrix solutions(sources.rows(), sources.cols());
      for (int k = 0; k < solutions.cols(); ++k) solutions.col(k) = state->solve(sources.col(k));
      return solutions;
    };
  };
}

template <int Dim>
void FineSolver::serve(const FlowProblem<Dim>& problem, const std::optional<GridCorners>& corners) const {
  if (is_iterative()) state_->use(corners ? network_on_grid(problem, *corners) : network_on_mesh(problem));
}

bool FineSolver::is_iterative() const { return state_->is_iterative; }

std::string FineSolver::name() const {
  if (!is_iterative()) return name_of(NetworkMethod::cholesky);
  if (!state_->solver) return "conjugate gradients";
  return std::string("conjugate gradients with ") + name_of(state_->solver->method());
}

FineSolver::Reservation::Reservation(const FineSolver& solver, double accuracy, StepCallback on_step)
    : solver_(solver) {
  if (!solver.is_iterative()) return;
  lock_ = std::unique_lock(solver.state_->reservations);
  solver.state_->accuracy = accuracy;
  solver.state_->on_step = std::move(on_step);
}

FineSolver::Reservation::~Reservation() {
  if (!lock_) return;
  solver_.state_->accuracy = full_accuracy;
  solver_.state_->on_step = {};
}

template void FineSolver::serve(const FlowProblem<2>&, const std::optional<GridCorners>&) const;
template void FineSolver::serve(const FlowProblem<3>&, const std::optional<GridCorners>&) const;

} // namespace upscaling
