// Which clusters carry each flow, and which solver finds its energy.
#include "darcy/effective/bounds.hpp"

#include "darcy/effective/schemes.hpp"
#include "darcy/effective/voxel_field.hpp"
#include "darcy/lattice/descent.hpp"
#include "output/input_error.hpp"
#include "output/memory.hpp"
#include "petsc/backend.hpp"

namespace upscaling {
namespace {

// The error of each energy is below this share of it. A tensor's lower bound may give up three times that of an entry.
constexpr double solver_tolerance = 9e-6;
// Up to so many sites all is in double precision, and is solved to nearly all its digits.
constexpr double most_sites_in_full = 100'000;

enum class Attempt { single_multigrid, double_multigrid, cholmod, petsc };

// Of a direct solve, from the fill of nested dissection.
double factor_bytes(const LatticeShape& shape) {
  const double sites = shape.size();
  const double section = sites / std::ranges::max(shape.sites) * (shape.periodic ? 2 : 1);
  return sites * (250 + 10 * (shape.plane ? 5 * std::log2(sites) : 30 + 12 * std::sqrt(section)));
}
constexpr double petsc_bytes_per_site = 750;

// In the order in which they are tried.
std::vector<Attempt> attempts_for(const LatticeShape& shape, Solver solver, bool alone, double contrast) {
  if (solver == Solver::cholmod) return {Attempt::cholmod};
  if (solver == Solver::petsc) return {Attempt::petsc};
  const double sites = shape.size();
  if (solver == Solver::automatic && alone && sites <= (shape.plane ? 3000 : 1000)) return {Attempt::cholmod};
  std::vector attempts{sites > most_sites_in_full && contrast <= 1e14 ? Attempt::single_multigrid
                                                                      : Attempt::double_multigrid};
  const bool direct_is_quick = alone && sites <= (shape.plane ? 4e6 : 1.5e5);
  if (direct_is_quick) attempts.push_back(Attempt::cholmod);
  attempts.push_back(Attempt::petsc);
  if (alone && !direct_is_quick) attempts.push_back(Attempt::cholmod);
  return attempts;
}

class BlockSolver {
public:
  BlockSolver(const Part& part, const BlockJob& job)
      : part_(part), job_(job),
        attempts_(attempts_for(part.team.shape(), job.solver, part.team.is_alone(), part.most / part.least)) {}

  // The least mean energy, as a tensor, of the potentials along the lattice's `axes`.
  Tensor<3> energy(Bound bound, const Carriers& carriers, const std::vector<int>& axes) {
    for (;; hand_over()) {
      const std::optional<Tensor<3>> found = attempts_.front() == Attempt::single_multigrid
                                                 ? attempt<float>(bound, carriers, axes)
                                                 : attempt<double>(bound, carriers, axes);
      if (!found) continue;
      done_ += static_cast<double>(axes.size());
      return *found;
    }
  }

private:
  void hand_over() {
    const LatticeShape& shape = part_.team.shape();
    const auto is_possible = [&](Attempt next) {
      if (next == Attempt::cholmod) return factor_bytes(shape) < std::min(available_bytes(), 2e10);
      return has_petsc() && part_.team.max(petsc_bytes_per_site * part_.layout.size - available_bytes()) < 0;
    };
    do attempts_.erase(attempts_.begin());
    while (!attempts_.empty() && !is_possible(attempts_.front()));
    if (attempts_.empty())
      throw Failure(fmt::format(
          "the solve did not converge to 1e-5, by any solver that {}. At a contrast of {:.1e}, rounding may be the "
          "cause: ⟦floor⟧ or ⟦inactive⟧ lowers it{}",
          job_.solver == Solver::cholmod || job_.solver == Solver::petsc ? "was asked for" : "fits the memory",
          part_.most / part_.least,
          has_petsc() ? "" : ". This build lacks PETSc (Debian: libpetsc-real-dev), which would help"));
    job_.inform(fmt::format("the solver stagnates here, so {} takes over",
                            attempts_.front() == Attempt::petsc ? "PETSc" : "CHOLMOD"));
  }

  template <class Real> Preconditioner<Real> preconditioner(const Network<Real>& network) const {
    if (attempts_.front() == Attempt::cholmod) return factorised(network);
    return attempts_.front() == Attempt::petsc ? boomer_amg(network) : multigrid(network);
  }

  Accuracy accuracy(std::size_t axes) const {
    const bool in_full = part_.team.shape().size() <= most_sites_in_full;
    const double tolerance = solver_tolerance / static_cast<double>(axes);
    const Attempt now = attempts_.front();
    if (now == Attempt::cholmod) return {1e-14, tolerance, 0, 100};
    if (now == Attempt::petsc) return {in_full ? 1e-13 : 1e-9, tolerance, 0, 1000};
    if (in_full) return {1e-13, tolerance, 0, attempts_.at(1) == Attempt::cholmod ? 120 : 300};
    // A slow mode can hide behind small gains. That takes a high contrast, or a medium on which the steps are many.
    const bool mild = part_.most <= 1e3 * part_.least;
    return {(mild ? 0.25 : 1e-3) * tolerance, tolerance, mild ? (getenv("TRUST") ? atoi(getenv("TRUST")) : 12) : 0,
            300};
  }

  template <class Real>
  std::optional<Tensor<3>> attempt(Bound bound, const Carriers& carriers, const std::vector<int>& axes) const {
    const Network<Real> network =
        bound == Bound::lower ? two_point_network<Real>(part_, carriers) : corner_network<Real>(part_, carriers);
    Descent<Real> descent(network, preconditioner(network));
    std::vector<Minimum> minima;
    for (const int axis : axes) {
      const auto on_step = [&](double share) { job_.on_progress(done_ + static_cast<double>(minima.size()) + share); };
      std::optional<Minimum> found = descent.minimise(axis, accuracy(axes.size()), on_step);
      if (!found) return std::nullopt;
      minima.push_back(std::move(*found));
    }
    // The energies exceed the exact ones by the Gram matrix of the errors, which is at most so many times its diagonal.
    // And no energy moves by a larger share than the conductances do when they are rounded.
    const double rounding = std::is_same_v<Real, float> ? 1.2e-7 : 1e-14;
    Tensor<3> tensor = Tensor<3>::Zero();
    for (std::size_t a = 0; a < axes.size(); ++a) {
      tensor(axes[a], axes[a]) = std::max(
          minima[a].energy - (bound == Bound::lower ? static_cast<double>(axes.size()) * minima[a].excess : 0), 0.0);
      for (std::size_t b = 0; b < a; ++b)
        tensor(axes[a], axes[b]) = tensor(axes[b], axes[a]) =
            cross_energy(network, minima[a].correction, axes[a], minima[b].correction, axes[b]);
      if (job_.fields != nullptr && bound == Bound::lower)
        job_.fields->push_back(voxel_field(part_, carriers, network, minima[a].correction, axes[a]));
    }
    const Units units(part_);
    return (bound == Bound::lower ? 1 - rounding : 1 + rounding) * units.conductance * units.length * units.length /
           (part_.lengths[0] * part_.lengths[1] * part_.lengths[2]) * tensor;
  }

  const Part& part_;
  const BlockJob& job_;
  std::vector<Attempt> attempts_; // those that are left
  double done_ = 0;
};

// Axes whose flows share their cells, and so their matrix.
struct Flows {
  Carriers carriers;
  std::vector<int> axes;
};

std::vector<bool> combined(std::vector<bool> flags, const std::vector<bool>& more, bool both) {
  flags.resize(more.size(), both);
  for (std::size_t k = 0; k < flags.size(); ++k) flags[k] = both ? flags[k] && more[k] : flags[k] || more[k];
  return flags;
}

// Sets the connected fractions on the way. The clusters take much memory, which the solves then have.
std::vector<Flows> find_flows(const Part& part, CellProblem conditions, const std::vector<int>& axes,
                              Point<3>& connected) {
  const Clusters clusters(part);
  const auto fraction = [&](const SiteArray<std::uint8_t>& kept) {
    return part.mean_of([&](int entry) { return kept[entry]; });
  };
  std::vector<Flows> flows;
  std::vector<bool> carrying;
  std::vector<int> flowing;
  for (const int axis : axes) {
    const std::vector<bool> across = conditions == CellProblem::periodic
                                         ? clusters.winding(axis)
                                         : combined(clusters.touching(axis, 0), clusters.touching(axis, 1), true);
    SiteArray<std::uint8_t> kept = clusters.cells_of(across);
    connected[axis] = fraction(kept);
    if (connected[axis] == 0 && conditions != CellProblem::linear) continue;
    if (conditions == CellProblem::fixed)
      flows.push_back({{std::move(kept), {axis == 0, axis == 1, axis == 2}}, {axis}});
    carrying = combined(carrying, across, false);
    flowing.push_back(axis);
  }
  if (conditions == CellProblem::periodic && !flowing.empty())
    flows.push_back({{clusters.cells_of(carrying), {}, clusters.roots(carrying)}, flowing});
  if (conditions != CellProblem::linear) return flows;
  for (int axis = 0; axis < 3; ++axis)
    for (int side = 0; side < 2 && part.team.shape().uses(axis); ++side)
      carrying = combined(carrying, clusters.touching(axis, side), false);
  flows.push_back({{clusters.cells_of(carrying), {true, !part.team.shape().plane, true}}, flowing});
  return flows;
}

} // namespace

BlockTensor bounds_of(const Part& part, const BlockJob& job) {
  const bool plane = part.team.shape().plane;
  std::vector<int> axes = job.axes;
  for (int& axis : axes) axis = lattice_axis(axis, plane);
  Tensor<3> lower = Tensor<3>::Zero();
  Tensor<3> upper = Tensor<3>::Zero();
  Point<3> connected = Point<3>::Zero();
  if (part.most > 0) {
    BlockSolver solver(part, job);
    for (const Flows& flows : find_flows(part, job.conditions, axes, connected)) {
      lower += solver.energy(Bound::lower, flows.carriers, flows.axes);
      upper += solver.energy(Bound::upper, flows.carriers, flows.axes);
    }
  }
  for (const int axis : job.axes)
    if (job.fields != nullptr && std::ranges::count(*job.fields, axis, &VoxelField::axis) == 0)
      job.fields->push_back(still_field(part, lattice_axis(axis, plane)));
  const std::array order{0, lattice_axis(1, plane), lattice_axis(2, plane)};
  BlockTensor result{lower(order, order),          upper(order, order), {},
                     part.mean_coefficient(order), connected(order),    {},
                     Point<3>::Constant(part.most)};
  result.conducting_fraction = part.conducting_fraction;
  return result;
}

double bytes_needed(const LatticeShape& shape, const BlockJob& job, bool isotropic) {
  const double entries = (shape.sites[0] + 2.0) * (shape.plane ? 1 : shape.sites[1] + 2.0) * (shape.sites[2] + 2.0);
  const auto axes = static_cast<double>(job.axes.size());
  double per_site =
      (isotropic ? 72 : 120) + (shape.plane ? 16 : 0) + (job.conditions == CellProblem::fixed ? 1 : 8) * (axes - 1);
  if (job.fields != nullptr) per_site += 16 * axes;
  if (job.solver == Solver::petsc) per_site += petsc_bytes_per_site;
  return 5e7 + entries * per_site + (job.solver == Solver::cholmod ? factor_bytes(shape) : 0);
}

} // namespace upscaling
