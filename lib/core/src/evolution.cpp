// With the stiffness K, the mass M, the load b and the step τ:
//   heat   (M + τK) u⁺ = M u + τ b(t + τ)
//   waves  (M + τ²K/4) w = M v + τ/2 (b(t + τ/2) − K u),  u⁺ = u + τ w,  v⁺ = 2w − v
#include "upscaling/evolution.hpp"

#include "random.hpp"
#include "solvers.hpp"
#include "sparse.hpp"
#include "subspace_iteration.hpp"
#include "topology.hpp"

#include <stdexcept>

namespace upscaling {
namespace {

constexpr int spans_to_show_stability = 30;
constexpr double most_stable_growth = 10;

Vector random_vector(Eigen::Index size) {
  Random random(1);
  return Vector::NullaryExpr(size, [&] { return random.normal(); });
}

double step_length(const TimeSteps& steps) {
  if (!std::isfinite(steps.end) || steps.end <= 0 || steps.count < 1)
    throw std::invalid_argument("time steps need a positive end, and a count of at least 1");
  return steps.end / steps.count;
}

// Whether the matrix is testᵀ A trial, tried on one random vector.
template <int Dim> bool is_petrov_galerkin(const FineProblem<Dim>& problem, const UpscaledOperator& upscaled) {
  constexpr double round_off = 1e-9;
  const Vector coefficients = random_vector(upscaled.unknowns());
  const Vector sources = problem.stiffness() * upscaled.reconstruct(coefficients);
  const Vector tested = upscaled.restrict_load(sources.cwiseQuotient(problem.space().weights()));
  return (upscaled.matrix() * coefficients - tested).norm() <= round_off * tested.norm();
}

// `advance` takes one step of the disturbance, and returns its size.
bool stays_bounded(const TimeSteps& steps, const std::function<double()>& advance) {
  double largest_in_first_span = 0;
  for (int step = 0; step < steps.count; ++step) {
    const double size = advance();
    if (!std::isfinite(size)) return false;
    largest_in_first_span = std::max(largest_in_first_span, size);
  }
  for (long step = steps.count; step < long{spans_to_show_stability} * steps.count; ++step)
    if (!(advance() <= most_stable_growth * largest_in_first_span)) return false;
  return true;
}

} // namespace

struct Evolution::State {
  SparseMatrix stiffness;
  SparseMatrix mass;
  SparseMatrix test; // with the weights of the quadrature
  SparseMatrix trial;
  Symmetry symmetry;
  bool is_fine;

  Eigen::Index unknowns() const { return stiffness.rows(); }

  LinearSolver factorise(const SparseMatrix& matrix) const {
    if (symmetry == Symmetry::general) return lu_solver(matrix);
    return is_fine ? cholesky_solver(matrix) : semidefinite_solver(matrix).solve;
  }

  // b(t).
  std::function<Vector(double)> restricted(const TimeLoad& load) const {
    const bool has_shapes = load.shapes.size() > 0;
    if (!load.amplitudes || (has_shapes && load.shapes.rows() != test.rows()))
      throw std::invalid_argument("a load in time needs amplitudes, and shapes with a row for each fine node");
    Matrix shapes;
    if (has_shapes) shapes = test.transpose() * load.shapes;
    return [this, &load, has_shapes, shapes](double time) -> Vector {
      const Vector amplitudes = load.amplitudes(time);
      if (amplitudes.size() != (has_shapes ? shapes.cols() : test.rows()) || !amplitudes.allFinite())
        throw std::invalid_argument(
            "a load in time needs a finite amplitude for each shape, or else for each fine node");
      if (has_shapes) return shapes * amplitudes;
      return test.transpose() * amplitudes;
    };
  }

  // `solve` is that of M + τ²K/4. The state holds coefficients here.
  void step_wave(const LinearSolver& solve, double tau, const Vector& load, WaveState& state) const {
    const Vector mean_velocity = solve(mass * state.velocity + tau / 2 * (load - stiffness * state.displacement));
    state.displacement += tau * mean_velocity;
    state.velocity = 2 * mean_velocity - state.velocity;
  }

  double size_of(const Vector& coefficients) const {
    return std::sqrt(std::abs(coefficients.dot(mass * coefficients)));
  }
};

template <int Dim> Evolution::Evolution(const FineProblem<Dim>& problem) {
  const std::vector<int> interior = interior_nodes(problem.mesh());
  std::vector<Eigen::Triplet<double>> ones;
  ones.reserve(interior.size());
  for (int unknown = 0; unknown < std::ssize(interior); ++unknown) ones.emplace_back(interior[unknown], unknown, 1);
  SparseMatrix hats(problem.mesh().node_count(), std::ssize(interior));
  hats.setFromTriplets(ones.begin(), ones.end());
  const SparseMatrix test = problem.space().weights().asDiagonal() * hats;
  const bool is_symmetric = problem.coefficient().symmetric();
  state_ = std::make_shared<State>(State{.stiffness = submatrix(problem.stiffness(), interior),
                                         .mass = test.transpose() * hats,
                                         .test = test,
                                         .trial = hats,
                                         .symmetry = is_symmetric ? Symmetry::symmetric : Symmetry::general,
                                         .is_fine = true});
}

template <int Dim> Evolution::Evolution(const FineProblem<Dim>& problem, const UpscaledOperator& upscaled) {
  if (upscaled.trial().rows() != problem.mesh().node_count())
    throw std::invalid_argument("the operator belongs to another fine mesh");
  const Vector& weights = problem.space().weights();
  const SparseMatrix fine_mass(weights.asDiagonal());
  SparseMatrix mass;
  if (upscaled.symmetry() == Symmetry::general && is_petrov_galerkin(problem, upscaled))
    mass = upscaled.test().transpose() * upscaled.trial();
  else
    mass = galerkin_product(upscaled.trial(), fine_mass, upscaled.trial());
  state_ = std::make_shared<State>(State{.stiffness = upscaled.matrix(),
                                         .mass = mass,
                                         .test = upscaled.test(),
                                         .trial = upscaled.trial(),
                                         .symmetry = upscaled.symmetry(),
                                         .is_fine = false});
}

const SparseMatrix& Evolution::mass() const { return state_->mass; }

Vector Evolution::heat(const TimeLoad& load, const TimeSteps& steps,
                       const std::function<Vector(const Vector&)>& reaction) const {
  const State& space = *state_;
  const double tau = step_length(steps);
  const auto load_at = space.restricted(load);
  const LinearSolver solve = space.factorise(space.mass + tau * space.stiffness);
  Vector u = Vector::Zero(space.unknowns());
  for (int step = 1; step <= steps.count; ++step) {
    Vector sources = load_at(step * tau);
    if (reaction) {
      const Vector rates = reaction(space.trial * u);
      if (rates.size() != space.test.rows()) throw std::invalid_argument("a reaction needs a value for each fine node");
      sources += space.test.transpose() * rates;
    }
    u = solve(space.mass * u + tau * sources);
  }
  if (!u.allFinite())
    throw std::runtime_error("the solution of the heat equation is not finite: the steps are unstable");
  return space.trial * u;
}

WaveState Evolution::wave(const TimeLoad& load, const TimeSteps& steps) const {
  const State& space = *state_;
  const double tau = step_length(steps);
  const auto load_at = space.restricted(load);
  const LinearSolver solve = space.factorise(space.mass + tau * tau / 4 * space.stiffness);
  WaveState state{.displacement = Vector::Zero(space.unknowns()), .velocity = Vector::Zero(space.unknowns())};
  for (int step = 0; step < steps.count; ++step) space.step_wave(solve, tau, load_at((step + 0.5) * tau), state);
  if (!state.displacement.allFinite()) throw std::runtime_error("the wave is not finite: the steps are unstable");
  return {.displacement = space.trial * state.displacement, .velocity = space.trial * state.velocity};
}

bool Evolution::heat_is_stable(const TimeSteps& steps) const {
  const State& space = *state_;
  const double tau = step_length(steps);
  if (space.symmetry == Symmetry::symmetric) return true;
  const LinearSolver solve = space.factorise(space.mass + tau * space.stiffness);
  Vector u = random_vector(space.unknowns());
  return stays_bounded(steps, [&] {
    u = solve(space.mass * u);
    return space.size_of(u);
  });
}

bool Evolution::wave_is_stable(const TimeSteps& steps) const {
  const State& space = *state_;
  const double tau = step_length(steps);
  if (space.symmetry == Symmetry::symmetric) return true;
  const LinearSolver solve = space.factorise(space.mass + tau * tau / 4 * space.stiffness);
  const Vector zero = Vector::Zero(space.unknowns());
  WaveState state{.displacement = random_vector(space.unknowns()), .velocity = zero};
  return stays_bounded(steps, [&] {
    space.step_wave(solve, tau, zero, state);
    return space.size_of(state.displacement);
  });
}

Eigen::VectorXcd Evolution::eigenvalues(int count) const {
  if (count < 1) throw std::invalid_argument("ask for at least one eigenvalue");
  const State& space = *state_;
  const LinearSolver solve = space.factorise(space.stiffness);
  const auto inverse = [&](const Matrix& vectors) -> Matrix { return solve(space.mass * vectors); };
  // The mass of a general matrix need not be symmetric. But its basis is independent, so any metric will do.
  SparseMatrix identity(space.unknowns(), space.unknowns());
  identity.setIdentity();
  const SparseMatrix& metric = space.symmetry == Symmetry::symmetric ? space.mass : identity;
  return dominant_eigenvalues(inverse, metric, count).cwiseInverse();
}

template Evolution::Evolution(const FineProblem<2>&);
template Evolution::Evolution(const FineProblem<3>&);
template Evolution::Evolution(const FineProblem<2>&, const UpscaledOperator&);
template Evolution::Evolution(const FineProblem<3>&, const UpscaledOperator&);

} // namespace upscaling
