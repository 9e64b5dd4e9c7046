#include "darcy/effective/energy_bounds.hpp"

#include "network/petsc_backend.hpp"
#include "support/input_error.hpp"

namespace upscaling {
namespace {

// The share of a bound that the solver's error may take up. With the rounding, that stays below 1e-5.
constexpr double solver_tolerance = 9e-6;
// Up to so many nodes a solve is quick, and so is taken to nearly all its digits.
constexpr double most_nodes_in_full = 100'000;
constexpr double contrast_of_a_fill_value = 1e19;
constexpr double full_aim = 1e-13;
// An energy can be exactly 0, as when a cluster touches one side alone. Rounding the potential leaves about this share
// of the first. Up to this contrast, no energy that is not 0 comes near that.
constexpr double negligible_share = 1e-28;
constexpr double most_contrast_to_neglect = 1e14;

// The largest share of its root by which rounding moves an energy, but for those that are all rounding.
double relative_rounding(const std::vector<NetworkSolution>& solutions) {
  double largest = unit_round_off;
  for (const NetworkSolution& solution : solutions) {
    const double root = std::sqrt(solution.energy);
    if (solution.rounding < root / 100) largest = std::max(largest, solution.rounding / root);
  }
  return largest;
}

} // namespace

Tolerance tolerance_of_bound(std::size_t axes, double nodes, double contrast) {
  const double proved = solver_tolerance / static_cast<double>(axes);
  return {.aim = nodes <= most_nodes_in_full ? full_aim : proved,
          .proved = proved,
          .negligible = contrast <= most_contrast_to_neglect ? negligible_share : 0};
}

// The energies exceed the least ones by the Gram matrix of the solutions' errors. A Gram matrix of n vectors is at most
// n times its diagonal. Rounding by ρ moves the entry (a, b) by at most ρ_a √E_b + ρ_b √E_a + ρ_a ρ_b, and for any t >
// 0 that matrix is at most n times the diagonal one of t E + ρ²/t + ρ².
Matrix bound_on_energies(Bound bound, Matrix energies, const std::vector<NetworkSolution>& solutions) {
  const auto n = static_cast<double>(solutions.size());
  const double t = relative_rounding(solutions);
  for (int a = 0; a < energies.rows(); ++a) {
    const NetworkSolution& solution = solutions[a];
    const double rounding = t * solution.energy + solution.rounding * solution.rounding * (1 / t + 1);
    if (bound == Bound::upper) {
      energies(a, a) += n * rounding;
      continue;
    }
    energies(a, a) -= n * (rounding + solution.excess.value());
    if (energies(a, a) > 0) continue;
    energies.row(a).setZero(); // nothing flows along this axis
    energies.col(a).setZero();
  }
  return energies;
}

Failure bound_not_proved(const SolverSettings& settings) {
  const bool was_chosen = settings.asked == Solver::cholmod || settings.asked == Solver::petsc;
  return Failure(fmt::format(
      "the bounds cannot be proved: the solve did not converge to 1e-5, by any solver that {}. At a "
      "contrast of {:.1e}, "
      "rounding may be the cause: ⟦floor⟧, ⟦inactive⟧ or ⟦transform min(v,LARGEST)⟧ lowers it{}{}",
      was_chosen ? "was asked for" : "fits the memory", settings.contrast,
      settings.contrast > contrast_of_a_fill_value ? ". The largest value is likely a fill value for missing data" : "",
      has_petsc() ? "" : ". This build lacks PETSc (Debian: libpetsc-real-dev), which would help"));
}

} // namespace upscaling
