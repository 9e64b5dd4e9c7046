// What follows from a solution, whether the fine mesh or a model gave it.
#include "darcy/flow/solutions.hpp"

#include "support/input_error.hpp"
#include "upscaling/measures.hpp"
#include "upscaling/parallel.hpp"

namespace upscaling {
namespace {

template <int Dim> Batch fluxes(const FlowProblem<Dim>& problem, const Batch& solutions, int load) {
  if (load < 0 || load >= solutions.cols()) throw InputError("there is no load {}, counting from 0", load);
  const Vector u = solutions.col(load);
  Batch rows(problem.mesh().element_count(), Dim);
  for (int e = 0; e < rows.rows(); ++e) rows.row(e) = problem.flux(u, e);
  return rows;
}

template <int Dim> Batch means_over_cells(const FineFlow<Dim>& flow, const Batch& by_element) {
  if (flow.grid.along.empty()) throw InputError("the problem has no grid");
  const Mesh<Dim>& mesh = flow.problem.mesh();
  Eigen::Index count = 1;
  for (const std::vector<double>& lines : flow.grid.along) count *= std::ssize(lines) - 1;
  Batch sums = Batch::Zero(count, by_element.cols());
  Vector volumes = Vector::Zero(count);
  const std::vector<int> cells = cells_of_elements(flow.grid, mesh);
  for (int e = 0; e < mesh.element_count(); ++e) {
    const double volume = std::abs(signed_volume(mesh.nodes, mesh.elements[e]));
    sums.row(cells[e]) += volume * by_element.row(e);
    volumes[cells[e]] += volume;
  }
  return sums.array().colwise() / volumes.array();
}

template <int Dim> Errors relative_errors_of(const FlowProblem<Dim>& problem, const Batch& found, const Batch& exact) {
  constexpr double round_off = 1e-13;
  Errors errors{.energy = Vector::Zero(exact.cols()), .l2 = Vector::Zero(exact.cols())};
  for (int k = 0; k < exact.cols(); ++k) {
    const Vector u = exact.col(k);
    const Vector error = found.col(k) - u;
    const double size = u.lpNorm<Eigen::Infinity>();
    if (error.lpNorm<Eigen::Infinity>() <= round_off * size) continue; // also where u is constant, and has no energy
    const auto l2_norm = [&](const Vector& field) { return norms(problem.mesh(), Vector(field / size)).l2; };
    errors.energy[k] = energy_norm(problem.stiffness(), error) / energy_norm(problem.stiffness(), u);
    errors.l2[k] = size == 0 ? HUGE_VAL : l2_norm(error) / l2_norm(u);
  }
  return errors;
}

// A model and its fine problem share their mesh, but two problems that were made apart need not.
bool have_the_same_nodes(const Darcy& first, const Darcy& second) {
  if (&first.state() == &second.state()) return true;
  if (first.dimension() != second.dimension()) return false;
  constexpr double round_off = 1e-9;
  return first.nodes().isApprox(second.nodes(), round_off);
}

} // namespace

Batch Solution::flux(int load) const {
  return std::visit([&](const auto& flow) { return fluxes(flow.problem, u, load); }, problem.state().fine());
}

Batch Solution::flux_by_cell(int load) const {
  return std::visit([&](const auto& flow) { return means_over_cells(flow, flux(load)); }, problem.state().fine());
}

Errors errors_of(const Solution& found, const Solution& exact) {
  const bool have_one_shape = found.u.rows() == exact.u.rows() && found.u.cols() == exact.u.cols();
  if (!have_one_shape || !have_the_same_nodes(found.problem, exact.problem))
    throw InputError("the two solutions differ in their nodes or their loads");
  return std::visit([&](const auto& flow) { return relative_errors_of(flow.problem, found.u, exact.u); },
                    exact.problem.state().fine());
}

double energy_product(const SparseMatrix& stiffness, const Vector& u, const Vector& v) {
  double sum = 0;
  for (int row = 0; row < stiffness.rows(); ++row)
    for (SparseMatrix::InnerIterator entry(stiffness, row); entry && entry.index() < row; ++entry)
      sum -= entry.value() * (u[row] - u[entry.index()]) * (v[row] - v[entry.index()]);
  return sum;
}

double energy_norm(const SparseMatrix& stiffness, const Vector& field) {
  const double largest = field.lpNorm<Eigen::Infinity>();
  if (largest == 0) return 0;
  const double scale = std::exp2(std::ilogb(largest)); // keeps the squares from underflowing, and rounds nothing
  const Vector scaled = field / scale;
  return scale * std::sqrt(std::max(energy_product(stiffness, scaled, scaled), 0.0));
}

void in_batches(Eigen::Index loads, const Context& context, const std::function<void(int, int)>& solve) {
  constexpr int width = 16;
  std::mutex lock;
  Progress progress{.task = "loads", .done = 0, .planned = static_cast<double>(loads)};
  parallel_for(static_cast<int>((loads + width - 1) / width), [&](int batch) {
    const int first = batch * width;
    const auto count = static_cast<int>(std::min<Eigen::Index>(width, loads - first));
    solve(first, count);
    const std::scoped_lock turn(lock);
    progress.done += count;
    context.progress(progress);
  });
}

Solution blank_solution(const Darcy& darcy, const Forcing& forcing, const Drive& drive) {
  const Batch& sources = drive.sources.integrals;
  std::vector<std::string> sides(drive.boundary.size());
  std::ranges::transform(drive.boundary, sides.begin(), &Boundary::side);
  return {.problem = darcy,
          .u = Batch(sources.rows(), sources.cols()),
          .sides = sides,
          .inflows = Matrix(std::ssize(sides), sources.cols()),
          .sources = sources.colwise().sum(),
          .wells = forcing.wells,
          .at_wells = {}};
}

template <int Dim> void finish_solution(Solution& solution, const Drive& drive, const FlowProblem<Dim>& problem) {
  if (!solution.u.allFinite()) throw Failure(std::string("a solution is not finite"));
  for (int k = 0; k < std::ssize(drive.emptied); ++k)
    for (const int region : drive.emptied[k]) solution.u.col(k)(problem.closed_regions()[region]).setZero();
  solution.at_wells = drive.wells.integrals.transpose() * solution.u;
}

template void finish_solution(Solution&, const Drive&, const FlowProblem<2>&);
template void finish_solution(Solution&, const Drive&, const FlowProblem<3>&);

} // namespace upscaling
