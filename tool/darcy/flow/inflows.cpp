// An inflow is a conductance times a difference of u, which may be far smaller than u itself.
#include "darcy/flow/solutions.hpp"

namespace upscaling {
namespace {

// Inflows that balance to this share of all that flows need no more care.
constexpr double trusted_balance = 1e-7;
// Beyond this share of doubt there is a warning.
constexpr double most_doubt = 1e-4;

constexpr int most_refinements = 30;
constexpr double slowest_shrinking = 0.9; // of one correction against the last
constexpr double refined_enough = 1e-8;   // a correction, against the solution

// Iterative refinement, against residuals that are free of the diagonal's rounding. Returns the size of the last
// correction in the energy norm, or infinity if the corrections did not shrink.
template <int Dim> double refine_solution(const FlowProblem<Dim>& problem, const Vector& sources, Vector& u) {
  const auto size_of = [&](const Vector& field) { return energy_norm(problem.stiffness(), field); };
  double last_size = HUGE_VAL;
  for (int step = 0; step < most_refinements; ++step) {
    const Vector correction = problem.solve_homogeneous(sources - problem.outflows(u));
    const double size = size_of(correction);
    if (size > slowest_shrinking * last_size) return last_size < most_doubt * size_of(u) ? last_size : HUGE_VAL;
    u += correction;
    last_size = size;
    if (size <= refined_enough * size_of(u)) break;
  }
  return last_size;
}

// What the last digits of u can do to the inflows.
template <int Dim> double rounding_of(const FlowProblem<Dim>& problem, const Vector& u) {
  double sum = 0;
  for (int node = 0; node < u.size(); ++node)
    if (problem.is_given(node)) sum += problem.stiffness().coeff(node, node) * std::abs(u[node]);
  return std::numeric_limits<double>::epsilon() * sum;
}

// Halfway between the least and the largest, if any is given.
template <int Dim> std::optional<double> middle_of_given_values(const FlowProblem<Dim>& problem, const Vector& u) {
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (int node = 0; node < u.size(); ++node) {
    if (!problem.is_given(node)) continue;
    low = std::min(low, u[node]);
    high = std::max(high, u[node]);
  }
  return low > high ? std::nullopt : std::optional((low + high) / 2);
}

struct UnitSolution {
  Vector u;     // for the data 1 on one side, and 0 on the others
  double error; // in the energy norm
};

template <int Dim> UnitSolution unit_solution(const FlowProblem<Dim>& problem, std::size_t side) {
  constexpr double least_variation = 1e-9;
  BoundaryData<Dim> data(problem.sides().size());
  data[side] = [](const Point<Dim>&) { return 1; };
  Vector u = problem.solve_boundary(data);
  const double error = refine_solution(problem, Vector::Zero(u.size()), u);
  const bool is_constant =
      u.maxCoeff() - u.minCoeff() < least_variation; // as for the only side; its energy is round-off
  return {.u = std::move(u), .error = is_constant ? 0 : error};
}

} // namespace

template <int Dim>
void check_inflows(const FlowProblem<Dim>& problem, const Vector& sources, const BoundaryData<Dim>& data, Vector& u,
                   Vector& inflows, const Context& context) {
  const auto all_that_flows = [&] { return inflows.lpNorm<1>() + sources.lpNorm<1>(); };
  const double imbalance = std::abs(inflows.sum() + sources.sum()) + rounding_of(problem, u);
  if (imbalance <= trusted_balance * all_that_flows()) return;

  // 1. The flow is the same if a constant is taken off u, so the given values are moved to around 0.
  const std::optional<double> level = middle_of_given_values(problem, u);
  if (!level) return;
  Vector moved = Vector::Zero(u.size());
  for (int node = 0; node < u.size(); ++node)
    if (problem.is_given(node)) moved[node] = u[node] - *level;
  const Vector all_sources = sources + problem.inflow_sources(data);
  const double error = refine_solution(problem, all_sources, moved);

  // 2. By reciprocity, the inflow through a side is a[u, ψ] − (sources, ψ) for its unit solution ψ. That errs only by
  // the product of their two errors.
  const std::vector<double> corners = problem.corner_inflows(moved);
  double doubt = 0;
  for (int side = 0; side < inflows.size(); ++side) {
    if (problem.sides()[side].condition != Condition::value) continue;
    const UnitSolution unit = unit_solution(problem, side);
    inflows[side] = corners[side] + energy_product(problem.stiffness(), moved, unit.u) - all_sources.dot(unit.u);
    if (error > 0 && unit.error > 0) doubt += error * unit.error;
  }

  // 3. Closed regions have mean zero, whatever is given.
  Vector shift = Vector::Constant(u.size(), *level);
  for (const std::vector<int>& region : problem.closed_regions()) shift(region).setZero();
  u = moved + shift;
  if (!(doubt <= most_doubt * all_that_flows()) || std::isinf(error))
    context.warn(std::string("double precision cannot give this solution: its inflows may have no right digit. The "
                             "contrast is too high; ⟦floor⟧ or ⟦inactive⟧ lowers it"));
}

template void check_inflows(const FlowProblem<2>&, const Vector&, const BoundaryData<2>&, Vector&, Vector&,
                            const Context&);
template void check_inflows(const FlowProblem<3>&, const Vector&, const BoundaryData<3>&, Vector&, Vector&,
                            const Context&);

} // namespace upscaling
