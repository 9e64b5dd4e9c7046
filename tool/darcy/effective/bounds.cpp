// Which clusters carry each flow, and which solver finds its energy.
#include "darcy/effective/bounds.hpp"

#include "darcy/effective/schemes.hpp"
#include "darcy/effective/voxel_field.hpp"
#include "darcy/lattice/descent.hpp"
#include "output/input_error.hpp"
#include "output/memory.hpp"
#include "petsc/backend.hpp"

#include <mutex>

namespace upscaling {
namespace {

// The error of each energy is below this share of it. A tensor's lower bound may give up three times that of an entry.
constexpr double solver_tolerance = 9e-6;
// Up to so many sites all is in double precision, and is solved to nearly all its digits.
constexpr double most_sites_in_full = 100'000;

enum class Attempt { multigrid, aggregation, cholmod, petsc };

// Of a direct solve, from the fill of nested dissection.
double factor_bytes(const LatticeShape& shape) {
  const double sites = shape.size();
  const double section = sites / std::ranges::max(shape.sites) * (shape.periodic ? 2 : 1);
  return sites * (250 + 10 * (shape.plane ? 5 * std::log2(sites) : 30 + 12 * std::sqrt(section)));
}
constexpr double petsc_bytes_per_site = 750;
constexpr double aggregation_bytes_per_site = 200;

// A slow mode of the solver can hide behind small gains. That takes a high contrast, or a medium on which the steps are
// many.
bool is_mild(const Part& part) { return part.most <= 1e3 * part.least; }

bool fits(Attempt attempt, const Part& part, int side_by_side = 1) {
  const double needed =
      attempt == Attempt::cholmod
          ? factor_bytes(part.team.shape())
          : (attempt == Attempt::petsc ? petsc_bytes_per_site : aggregation_bytes_per_site) * part.layout.size;
  if (attempt == Attempt::petsc) return has_petsc() && part.team.max(needed - available_bytes()) < 0;
  return needed < 3e7 || (side_by_side * needed < available_bytes() && (attempt != Attempt::cholmod || needed < 2e10));
}

// In the order in which they are tried.
std::vector<Attempt> attempts_for(const Part& part, Solver solver) {
  if (solver == Solver::cholmod) return {Attempt::cholmod};
  if (solver == Solver::petsc) return {Attempt::petsc};
  const LatticeShape& shape = part.team.shape();
  const bool alone = part.team.is_alone();
  const double sites = shape.size();
  if (solver == Solver::automatic && alone && sites <= (shape.plane ? 3000 : 1000)) return {Attempt::cholmod};
  std::vector<Attempt> attempts;
  const bool aggregates = alone && fits(Attempt::aggregation, part);
  if (is_mild(part) || !aggregates) attempts.push_back(Attempt::multigrid);
  if (aggregates) attempts.push_back(Attempt::aggregation);
  const bool direct_is_quick = alone && sites <= (shape.plane ? 4e6 : 1.5e5);
  if (direct_is_quick) attempts.push_back(Attempt::cholmod);
  attempts.push_back(Attempt::petsc);
  if (alone && !direct_is_quick) attempts.push_back(Attempt::cholmod);
  return attempts;
}

// For one of the two bounds.
class BoundSolver {
public:
  BoundSolver(const Part& part, const BlockJob& job, Bound bound, std::function<void(double)> on_progress)
      : part_(part), job_(job), bound_(bound), on_progress_(std::move(on_progress)),
        attempts_(attempts_for(part, job.solver)) {}

  // Whether its solves gain little from threads, and there is room for the other bound's beside them.
  bool leaves_threads_idle() const {
    return attempts_.front() == Attempt::aggregation && fits(Attempt::aggregation, part_, 2);
  }

  // The least mean energy, as a tensor, of the potentials along the lattice's `axes`.
  Tensor<3> energy(const Carriers& carriers, const std::vector<int>& axes) {
    for (;; hand_over()) {
      const bool in_single =
          is_ours() && part_.team.shape().size() > most_sites_in_full && part_.most <= 1e14 * part_.least;
      const std::optional<Tensor<3>> found =
          in_single ? attempt<float>(carriers, axes) : attempt<double>(carriers, axes);
      if (!found) continue;
      done_ += static_cast<double>(axes.size());
      return *found;
    }
  }

private:
  bool is_ours() const { return attempts_.front() == Attempt::multigrid || attempts_.front() == Attempt::aggregation; }

  void hand_over() {
    do attempts_.erase(attempts_.begin());
    while (!attempts_.empty() && !is_ours() && !fits(attempts_.front(), part_));
    if (attempts_.empty())
      throw Failure(fmt::format(
          "the solve did not converge to 1e-5, by any solver that {}. At a contrast of {:.1e}, rounding may be the "
          "cause: ⟦floor⟧ or ⟦inactive⟧ lowers it{}",
          job_.solver == Solver::cholmod || job_.solver == Solver::petsc ? "was asked for" : "fits the memory",
          part_.most / part_.least,
          has_petsc() ? "" : ". This build lacks PETSc (Debian: libpetsc-real-dev), which would help"));
    if (!is_ours())
      job_.inform(fmt::format("the solver stagnates here, so {} takes over",
                              attempts_.front() == Attempt::petsc ? "PETSc" : "CHOLMOD"));
  }

  template <class Real> Preconditioner<Real> preconditioner(const Network<Real>& network) const {
    if (attempts_.front() == Attempt::cholmod) return factorised(network);
    if (attempts_.front() == Attempt::petsc) return boomer_amg(network);
    return attempts_.front() == Attempt::multigrid ? multigrid(network) : aggregation(network);
  }

  Accuracy accuracy(std::size_t axes) const {
    const bool in_full = part_.team.shape().size() <= most_sites_in_full;
    const double tolerance = solver_tolerance / static_cast<double>(axes);
    const Attempt now = attempts_.front();
    if (now == Attempt::cholmod) return {1e-14, tolerance, 0, 100};
    if (now == Attempt::petsc) return {in_full ? 1e-13 : 1e-9, tolerance, 0, 1000};
    const bool has_rival = now == Attempt::multigrid &&
                           (attempts_.at(1) == Attempt::aggregation || (!part_.team.is_alone() && !is_mild(part_)));
    if (in_full) return {1e-13, tolerance, 0, has_rival ? 50 : 200, has_rival};
    if (is_mild(part_)) return {0.25 * tolerance, tolerance, 12, has_rival ? 25 : 300, has_rival};
    return {(now == Attempt::aggregation ? 0.03 : 1e-3) * tolerance, tolerance, 0, has_rival ? 150 : 300, has_rival};
  }

  template <class Real> std::optional<Tensor<3>> attempt(const Carriers& carriers, const std::vector<int>& axes) const {
    const Network<Real> network =
        bound_ == Bound::lower ? two_point_network<Real>(part_, carriers) : corner_network<Real>(part_, carriers);
    Descent<Real> descent(network, preconditioner(network));
    std::vector<Minimum> minima;
    for (const int axis : axes) {
      const auto on_step = [&](double share) { on_progress_(done_ + static_cast<double>(minima.size()) + share); };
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
          minima[a].energy - (bound_ == Bound::lower ? static_cast<double>(axes.size()) * minima[a].excess : 0), 0.0);
      for (std::size_t b = 0; b < a; ++b)
        tensor(axes[a], axes[b]) = tensor(axes[b], axes[a]) =
            cross_energy(network, minima[a].correction, axes[a], minima[b].correction, axes[b]);
      if (job_.fields != nullptr && bound_ == Bound::lower)
        job_.fields->push_back(voxel_field(part_, carriers, network, minima[a].correction, axes[a]));
    }
    const Units units(part_);
    return (bound_ == Bound::lower ? 1 - rounding : 1 + rounding) * units.conductance * units.length * units.length /
           (part_.lengths[0] * part_.lengths[1] * part_.lengths[2]) * tensor;
  }

  const Part& part_;
  const BlockJob& job_;
  Bound bound_;
  std::function<void(double)> on_progress_;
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
    const std::vector<Flows> all_flows = find_flows(part, job.conditions, axes, connected);
    std::mutex lock;
    std::array<double, 2> done{};
    const auto solver_for = [&](Bound bound, int k) {
      return BoundSolver(part, job, bound, [&, k](double own) {
        const std::scoped_lock turn(lock);
        done[k] = own;
        job.on_progress(done[0] + done[1]);
      });
    };
    std::array solvers{solver_for(Bound::lower, 0), solver_for(Bound::upper, 1)};
    const auto solve = [&](int k) {
      for (const Flows& flows : all_flows) (k == 0 ? lower : upper) += solvers[k].energy(flows.carriers, flows.axes);
    };
    if (solvers[0].leaves_threads_idle())
      parallel_for(2, solve);
    else
      for (const int k : {0, 1}) solve(k);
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

double bytes_needed(const LatticeShape& shape, const BlockJob& job, bool isotropic, double diagonal_contacts) {
  const double entries = (shape.sites[0] + 2.0) * (shape.plane ? 1 : shape.sites[1] + 2.0) * (shape.sites[2] + 2.0);
  const auto axes = static_cast<double>(job.axes.size());
  double per_site =
      (isotropic ? 72 : 120) + (shape.plane ? 16 : 0) + (job.conditions == CellProblem::fixed ? 1 : 8) * (axes - 1);
  per_site += 2200 * diagonal_contacts; // they take nodes and links of their own
  if (job.fields != nullptr) per_site += 16 * axes;
  if (job.solver == Solver::petsc) per_site += petsc_bytes_per_site;
  return 5e7 + entries * per_site + (job.solver == Solver::cholmod ? factor_bytes(shape) : 0);
}

} // namespace upscaling
