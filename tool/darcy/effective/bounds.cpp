// Solves the two networks of each flow, side by side if the memory allows.
#include "darcy/effective/bounds.hpp"

#include "darcy/effective/energy_bounds.hpp"
#include "darcy/effective/flows.hpp"
#include "darcy/effective/voxel_field.hpp"
#include "network/petsc_backend.hpp"
#include "support/input_error.hpp"
#include "support/memory.hpp"

namespace upscaling {
namespace {

// A conductance errs by at most this share, and no energy moves by a larger share than the conductances do.
template <class Real> constexpr double conductance_rounding = std::is_same_v<Real, float> ? 1.2e-7 : 1e-14;

// Measured peaks, rounded up.
constexpr double fixed_bytes = 5e7;
constexpr double isotropic_bytes_per_site = 74;
constexpr double anisotropic_bytes_per_site = 122;
constexpr double more_bytes_in_plane = 16;        // where the coarse levels shrink less
constexpr double bytes_per_corner_contact = 2200; // for nodes and links of its own
constexpr double bytes_per_potential = 8;
constexpr double bytes_per_field = 16;

// A smaller network is solved sooner than a thread has started.
constexpr double least_sites_side_by_side = 2000;

// One network, to be solved for each axis of its flow.
struct BoundTask {
  const Flow* flow;
  Bound bound;
  Tensor<3> tensor = Tensor<3>::Zero();
  std::vector<VoxelField> fields{};
};

SolverSettings settings_of(const Part& part, const BlockJob& job) {
  const auto announce = [&job](NetworkMethod method) {
    if (method != NetworkMethod::aggregation)
      job.inform(fmt::format("the solver stagnates here, so {} takes over", name_of(method)));
  };
  return {.asked = job.solver, .contrast = part.most / part.least, .flatness = part.flatness, .on_hand_over = announce};
}

// If the share that is done falls back, the work has turned out to be more.
NetworkSolution solve_along(int axis, NetworkSolver& solver, const Tolerance& tolerance, const Part& part,
                            const BlockJob& job) {
  double reported = 0;
  const auto report = [&](double share) {
    job.on_progress({.done = std::max(share - reported, 0.0), .planned = std::max(reported - share, 0.0)});
    reported = share;
  };
  std::optional<NetworkSolution> solution = solver.solve({.axis = axis}, tolerance, report);
  if (!solution) throw bound_not_proved(settings_of(part, job));
  report(1);
  return std::move(*solution);
}

template <class Real> void solve_in(const Part& part, const BlockJob& job, BoundTask& task) {
  const Carriers& carriers = task.flow->carriers;
  const std::vector<int>& axes = task.flow->axes;
  const bool is_lower = task.bound == Bound::lower;
  const Lattice<Real> lattice =
      is_lower ? two_point_network<Real>(part, carriers) : corner_network<Real>(part, carriers);
  const SolverSettings settings = settings_of(part, job);
  const Tolerance tolerance = tolerance_of_bound(axes.size(), part.shape().size(), settings.contrast);
  NetworkSolver solver(&lattice, settings);

  std::vector<NetworkSolution> solutions;
  Matrix energies(axes.size(), axes.size());
  for (int a = 0; a < std::ssize(axes); ++a) {
    solutions.push_back(solve_along(axes[a], solver, tolerance, part, job));
    const SiteArray<double>& potential = solutions[a].potential;
    energies(a, a) = solutions[a].energy;
    for (int b = 0; b < a; ++b) {
      energies(a, b) = lattice.cross_energy(potential, axes[a], solutions[b].potential, axes[b]);
      energies(b, a) = energies(a, b);
    }
    if (job.keeps_fields && is_lower) task.fields.push_back(voxel_field(part, carriers, lattice, potential, axes[a]));
  }

  const Units units(part);
  const double widening = is_lower ? 1 - conductance_rounding<Real> : 1 + conductance_rounding<Real>;
  const double scale = widening * units.conductance * units.length * units.length / part.volume();
  task.tensor(axes, axes) = scale * bound_on_energies(task.bound, std::move(energies), solutions);
}

void solve_task(const Part& part, const BlockJob& job, BoundTask& task) {
  if (suits_single_precision(part.shape().size(), settings_of(part, job)))
    solve_in<float>(part, job, task);
  else
    solve_in<double>(part, job, task);
}

// A thread for each network gains more than threads within one, whose proof and small levels they cannot share.
bool is_best_side_by_side(const Part& part, const BlockJob& job, int tasks) {
  const LatticeShape& shape = part.shape();
  if (tasks < 2 || !part.communicator.is_alone() || shape.size() < least_sites_side_by_side) return false;
  const NetworkMethod method = first_method(part.communicator, settings_of(part, job));
  if (method == NetworkMethod::cholesky || method == NetworkMethod::boomer_amg) return false;
  const bool threads_would_idle = tasks < thread_count();
  if (threads_would_idle && method == NetworkMethod::multigrid && part.layout.size >= least_shared_work) return false;
  if (part.layout.size < least_shared_work) return true;
  // Any of them may come to need multigrid by links.
  const double each = bytes_needed(shape, job, part.is_isotropic(), 0) + aggregation_bytes_per_node * shape.size();
  return each * std::min(tasks, thread_count()) * job.takers.on_this_machine < available_bytes();
}

// Those of this process.
std::vector<BoundTask> tasks_of(const Flows& flows, const Processes& takers) {
  std::vector<BoundTask> tasks;
  int number = 0;
  for (const Flow& flow : flows.list)
    for (const Bound bound : {Bound::lower, Bound::upper}) {
      if (number % takers.size == takers.rank) tasks.push_back({.flow = &flow, .bound = bound});
      ++number;
    }
  return tasks;
}

Tensor<3> sum_of_tasks(const std::vector<BoundTask>& tasks, Bound bound, const Processes& takers) {
  std::vector<double> entries(9);
  for (const BoundTask& task : tasks)
    if (task.bound == bound) Tensor<3>::Map(entries.data()) += task.tensor;
  if (takers.size > 1) petsc().add_up(entries);
  return Tensor<3>::Map(entries.data());
}

// One for each of the job's axes, in their order.
std::vector<VoxelField> fields_of(const Part& part, const BlockJob& job, std::vector<BoundTask>& tasks) {
  std::vector<VoxelField> fields;
  for (BoundTask& task : tasks) std::ranges::move(task.fields, std::back_inserter(fields));
  for (const int axis : job.axes)
    if (std::ranges::count(fields, axis, &VoxelField::axis) == 0)
      fields.push_back(still_field(part, lattice_axis(axis, part.shape().plane)));
  std::ranges::sort(fields, {}, &VoxelField::axis);
  return fields;
}

} // namespace

BlockBounds bounds_of(const Part& part, const BlockJob& job) {
  const bool plane = part.shape().plane;
  std::vector<int> axes = job.axes;
  for (int& axis : axes) axis = lattice_axis(axis, plane);
  const Flows flows = find_flows(part, job.conditions, axes);
  std::vector<BoundTask> tasks = tasks_of(flows, job.takers);

  double spared_solves = 2.0 * static_cast<double>(axes.size());
  for (const BoundTask& task : tasks) spared_solves -= static_cast<double>(task.flow->axes.size());
  if (spared_solves > 0) job.on_progress({.done = spared_solves});
  const auto count = static_cast<int>(tasks.size());
  if (is_best_side_by_side(part, job, count))
    parallel_for(count, [&](int k) { solve_task(part, job, tasks[k]); });
  else
    for (BoundTask& task : tasks) solve_task(part, job, task);

  const std::array order{0, lattice_axis(1, plane), lattice_axis(2, plane)};
  BlockBounds bounds{.lower = sum_of_tasks(tasks, Bound::lower, job.takers)(order, order),
                     .upper = sum_of_tasks(tasks, Bound::upper, job.takers)(order, order),
                     .mean_coefficient = part.mean_coefficient(order),
                     .connected_fraction = flows.connected_fraction(order),
                     .largest_coefficient = part.most,
                     .conducting_fraction = part.conducting_fraction};
  if (job.keeps_fields) bounds.fields = fields_of(part, job, tasks);
  return bounds;
}

double bytes_needed(const LatticeShape& shape, const BlockJob& job, bool isotropic, double corner_contacts) {
  double entries = 1;
  for (int axis = 0; axis < 3; ++axis)
    if (shape.uses(axis)) entries *= shape.sites[axis] + 2;
  const auto axes = static_cast<double>(job.axes.size());
  double per_site = isotropic ? isotropic_bytes_per_site : anisotropic_bytes_per_site;
  if (shape.plane) per_site += more_bytes_in_plane;
  // Each further axis keeps a flag for each cell, or its whole potential.
  per_site += (axes - 1) * (job.conditions == CellProblem::fixed ? 1 : bytes_per_potential);
  per_site += bytes_per_corner_contact * corner_contacts;
  if (job.keeps_fields) per_site += bytes_per_field * axes;
  return fixed_bytes + entries * (per_site + extra_bytes_per_node(shape, job.solver));
}

} // namespace upscaling
