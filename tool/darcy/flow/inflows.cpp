// An inflow is a conductance times a difference of u, which may be far smaller than u itself.
#include "darcy/flow/solutions.hpp"

#include <utility>

namespace upscaling {
namespace {

// Iterative refinement, against residuals that are free of the diagonal's rounding. Returns the size of the last
// correction in the energy norm, or infinity if the corrections did not shrink.
template <int Dim> double refine_solution(const FlowProblem<Dim>& problem, const Vector& sources, Vector& u) {
  double size = HUGE_VAL;
  for (int step = 0; step < 30; ++step) {
    const Vector correction = problem.solve_homogeneous(sources - problem.outflows(u));
    const double before = std::exchange(size, energy_norm(problem.stiffness(), correction));
    if (size > 0.9 * before) return before < 1e-4 * energy_norm(problem.stiffness(), u) ? before : HUGE_VAL;
    u += correction;
    if (size <= 1e-8 * energy_norm(problem.stiffness(), u)) break;
  }
  return size;
}

// What the last digits of u can do to the inflows.
template <int Dim> double rounding_of(const FlowProblem<Dim>& problem, const Vector& u) {
  double sum = 0;
  for (int node = 0; node < u.size(); ++node)
    if (problem.is_given(node)) sum += problem.stiffness().coeff(node, node) * std::abs(u[node]);
  return 2e-16 * sum;
}

} // namespace

template <int Dim>
void check_inflows(const FlowProblem<Dim>& problem, const Vector& sources, const BoundaryData<Dim>& data, Vector& u,
                   Vector& inflows, const Context& context) {
  const auto through = [&] { return inflows.lpNorm<1>() + sources.lpNorm<1>(); };
  if (std::abs(inflows.sum() + sources.sum()) + rounding_of(problem, u) <= 1e-7 * through()) return;

  // The flow is the same if a constant is taken off u, so the given values are moved to around 0.
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (int node = 0; node < u.size(); ++node)
    if (problem.is_given(node)) {
      low = std::min(low, u[node]);
      high = std::max(high, u[node]);
    }
  if (low > high) return;
  const double level = (low + high) / 2;
  Vector shift = Vector::Constant(u.size(), level);
  for (const std::vector<int>& region : problem.closed_regions()) shift(region).setZero();
  const Vector total = sources + problem.inflow_sources(data);
  Vector moved = Vector::NullaryExpr(
      u.size(), [&](Eigen::Index node) { return problem.is_given(static_cast<int>(node)) ? u[node] - level : 0; });
  const double error = refine_solution(problem, total, moved);

  // By reciprocity, the inflow through a side is a[u, ψ] − (sources, ψ) for its unit solution ψ. That errs only by the
  // product of their two errors.
  const std::vector<double> corners = problem.corner_inflows(moved);
  double doubt = 0;
  for (std::size_t k = 0; k < corners.size(); ++k) {
    if (problem.sides()[k].condition != Condition::value) continue;
    BoundaryData<Dim> one(corners.size());
    one[k] = [](const Point<Dim>&) { return 1; };
    Vector unit = problem.solve_boundary(one);
    const double unit_error = refine_solution(problem, Vector::Zero(u.size()), unit);
    const bool is_constant =
        unit.maxCoeff() - unit.minCoeff() < 1e-9; // as for the only side, whose energy is round-off
    doubt += error == 0 || is_constant ? 0 : error * unit_error;
    inflows[static_cast<Eigen::Index>(k)] =
        corners[k] + energy_product(problem.stiffness(), moved, unit) - total.dot(unit);
  }
  u = moved + shift;
  if (!(doubt <= 1e-4 * through()) || std::isinf(error))
    context.warn(std::string("double precision cannot give this solution: its inflows may have no right digit. The "
                             "contrast is too high; ⟦floor⟧ or ⟦inactive⟧ lowers it"));
}

template void check_inflows(const FlowProblem<2>&, const Vector&, const BoundaryData<2>&, Vector&, Vector&,
                            const Context&);
template void check_inflows(const FlowProblem<3>&, const Vector&, const BoundaryData<3>&, Vector&, Vector&,
                            const Context&);

} // namespace upscaling
