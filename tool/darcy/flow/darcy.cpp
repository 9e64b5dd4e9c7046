// A problem, and its fine solutions.
#include "darcy/flow/solutions.hpp"
#include "output/input_error.hpp"
#include "output/text.hpp"
#include "upscaling/measures.hpp"
#include "upscaling/parallel.hpp"

namespace upscaling {
namespace {

void check_description(const ProblemDescription& description) {
  const Grid* const grid = description.grid();
  if (grid == nullptr && !description.has_mesh())
    throw InputError("⟦medium⟧ {} is no grid, so it needs a ⟦mesh⟧", excerpt(description.medium.name));
  if (grid != nullptr && grid->dimension() != description.dimension())
    throw InputError("{}: the grid has {} cells, but the mesh is plane; choose a plane with ⟦layer K⟧, ⟦section x=I⟧ "
                     "or ⟦section y=J⟧",
                     grid->name(), fmt::join(grid->cells(), " x "));
  if (description.options.refine.value_or(0) < 0) throw InputError("⟦refine⟧ must not be negative");
  const std::vector<Boundary> boundary = description.boundary();
  for (const Boundary& given : boundary)
    if (std::ranges::count(boundary, given.side, &Boundary::side) > 1)
      throw InputError("⟦boundary⟧: the side {} is named twice", excerpt(given.side));
}

std::vector<std::string> left_out_of(const ProblemDescription& description) {
  std::vector<std::string> items = description.domain.left_out;
  const Grid* const grid = description.grid();
  if (grid == nullptr) return items;
  items.insert(items.end(), grid->volume().left_out.begin(), grid->volume().left_out.end());
  for (int axis = 0; axis < grid->dimension() && grid->volume().reservoir; ++axis)
    if (!grid->volume().reservoir->multipliers[grid->volume_axes()[axis]].empty()) {
      items.emplace_back("the deck's multipliers of the flow between cells (MULTX and its kin, MULTFLT), which finite "
                         "elements cannot apply");
      break;
    }
  return items;
}

template <int Dim>
Solution solve_fine(const Darcy& darcy, const FineFlow<Dim>& flow, const Forcing& forcing, const Context& context) {
  const FlowProblem<Dim>& problem = flow.problem;
  const Drive drive = drive_of(forcing, darcy.state().description, flow, context);
  const Batch& sources = drive.sources.integrals;
  const BoundaryData<Dim> data = boundary_data<Dim>(drive.boundary);
  Solution solution = blank_solution(darcy, forcing, drive);
  const auto on_step = [&](double share) { context.progress({"solves", share, 1}); };
  const FineSolver::Turn turn(flow.solver, FineSolver::full_accuracy,
                              sources.cols() == 1 ? on_step : std::function<void(double)>());
  // A field serves one thread, so the boundary's part is solved apart; for a single load, with it.
  if (sources.cols() == 1) {
    solution.u = problem.solve(sources, data);
  } else {
    const Vector lift = problem.solve_boundary(data);
    in_batches(sources.cols(), context, [&](int first, int count) {
      solution.u.middleCols(first, count) =
          problem.solve_homogeneous(sources.middleCols(first, count)).colwise() + lift;
    });
  }
  for (int k = 0; k < sources.cols(); ++k) {
    Vector u = solution.u.col(k);
    const Vector load = sources.col(k);
    Vector inflows = Vector::Map(problem.inflows(u, load, data).data(), solution.inflows.rows());
    check_inflows(problem, load, data, u, inflows, context);
    solution.u.col(k) = u;
    solution.inflows.col(k) = inflows;
  }
  finish_solution(solution, drive, problem);
  return solution;
}

template <int Dim> Batch fluxes(const FlowProblem<Dim>& problem, const Batch& solutions, int load) {
  if (load < 0 || load >= solutions.cols()) throw InputError("there is no load {}, counting from 0", load);
  const Vector u = solutions.col(load);
  Batch rows(problem.mesh().element_count(), Dim);
  for (int e = 0; e < rows.rows(); ++e) rows.row(e) = problem.flux(u, e);
  return rows;
}

} // namespace

Field::Field(double value)
    : text(fmt::to_string(value)), at([value](const Point<3>&) { return value; }), constant(value) {}

Darcy::Darcy(const Grid& grid, DarcyOptions options, const Context& context)
    : Darcy({}, {grid.name(), grid}, std::move(options), context) {}

Darcy::Darcy(Domain domain, Medium medium, DarcyOptions options, const Context& context) {
  ProblemDescription description{std::move(domain), std::move(medium), std::move(options)};
  if (description.grid() != nullptr && description.tagged_mesh<3>() != nullptr)
    description.medium.values = description.grid()->solid();
  check_description(description);
  const int dimension = description.dimension();
  const std::vector<std::string> left_out = left_out_of(description);
  state_ = std::make_shared<State>(std::move(description), context.solver, left_out, dimension);
  state_->make = [own = state_.get()](Purpose purpose, const Context& caller) {
    return discretise(own->description, own->solver, purpose, caller);
  };
}

int Darcy::dimension() const { return state_->dimension; }
void Darcy::prepare(const Context& context) const { state_->fine(context); }
std::vector<Boundary> Darcy::boundary() const { return state_->description.boundary(); }
std::vector<std::string> Darcy::left_out() const { return state_->left_out; }

Batch Darcy::nodes() const {
  return std::visit(
      [&](const auto& flow) -> Batch {
        return Batch::Map(flow.problem.mesh().nodes.front().data(), flow.problem.mesh().node_count(), dimension());
      },
      state_->fine());
}

int Darcy::element_count() const {
  return std::visit([](const auto& flow) { return flow.problem.mesh().element_count(); }, state_->fine());
}

std::vector<std::vector<double>> Darcy::grid_lines() const {
  return std::visit([](const auto& flow) { return flow.grid.along; }, state_->fine());
}

Solution Darcy::solve(const Forcing& forcing, const Context& context) const {
  return std::visit([&](const auto& flow) { return solve_fine(*this, flow, forcing, context); }, state_->fine(context));
}

Batch Solution::flux(int load) const {
  return std::visit([&](const auto& flow) { return fluxes(flow.problem, u, load); }, problem.state().fine());
}

Batch Solution::flux_by_cell(int load) const {
  const Batch by_element = flux(load);
  return std::visit(
      [&](const auto& flow) -> Batch {
        if (flow.grid.along.empty()) throw InputError("the problem has no grid");
        const auto& mesh = flow.problem.mesh();
        Eigen::Index cells = 1;
        for (const std::vector<double>& lines : flow.grid.along) cells *= std::ssize(lines) - 1;
        Batch sums = Batch::Zero(cells, by_element.cols());
        Vector volumes = Vector::Zero(cells);
        for (int e = 0; const int cell : cells_of_elements(flow.grid, mesh)) {
          const double volume = std::abs(signed_volume(mesh.nodes, mesh.elements[e]));
          sums.row(cell) += volume * by_element.row(e++);
          volumes[cell] += volume;
        }
        return sums.array().colwise() / volumes.array();
      },
      problem.state().fine());
}

Errors errors_of(const Solution& found, const Solution& exact) {
  if (found.u.rows() != exact.u.rows() || found.u.cols() != exact.u.cols())
    throw InputError("the two solutions differ in their nodes or their loads");
  Errors errors{Vector::Zero(exact.u.cols()), Vector::Zero(exact.u.cols())};
  std::visit(
      [&](const auto& flow) {
        for (int k = 0; k < exact.u.cols(); ++k) {
          const Vector u = exact.u.col(k);
          const Vector error = found.u.col(k) - u;
          const double size = u.lpNorm<Eigen::Infinity>();
          if (error.lpNorm<Eigen::Infinity>() <= 1e-13 * size) continue; // also where u is constant, and has no energy
          errors.energy[k] = energy_norm(flow.problem.stiffness(), error) / energy_norm(flow.problem.stiffness(), u);
          errors.l2[k] = size == 0 ? HUGE_VAL
                                   : norms(flow.problem.mesh(), Vector(error / size)).l2 /
                                         norms(flow.problem.mesh(), Vector(u / size)).l2;
        }
      },
      exact.problem.state().fine());
  return errors;
}

double energy_product(const SparseMatrix& stiffness, const Vector& u, const Vector& v) {
  double sum = 0;
  for (int row = 0; row < stiffness.rows(); ++row)
    for (SparseMatrix::InnerIterator entry(stiffness, row); entry && entry.index() < row; ++entry)
      sum -= entry.value() * (u[row] - u[entry.index()]) * (v[row] - v[entry.index()]);
  return sum;
}

double energy_norm(const SparseMatrix& stiffness, const Vector& field) {
  const double scale = field.lpNorm<Eigen::Infinity>(); // keeps the squares from underflowing
  if (scale == 0) return 0;
  const Vector scaled = field * std::exp2(-std::ilogb(scale));
  return std::exp2(std::ilogb(scale)) * std::sqrt(std::max(energy_product(stiffness, scaled, scaled), 0.0));
}

void in_batches(Eigen::Index loads, const Context& context, const std::function<void(int, int)>& solve) {
  constexpr int width = 16;
  std::mutex lock;
  double done = 0;
  parallel_for(static_cast<int>((loads + width - 1) / width), [&](int batch) {
    const int count = static_cast<int>(std::min<Eigen::Index>(width, loads - batch * width));
    solve(batch * width, count);
    const std::scoped_lock turn(lock);
    context.progress({"loads", done += count, static_cast<double>(loads)});
  });
}

Solution blank_solution(const Darcy& darcy, const Forcing& forcing, const Drive& drive) {
  const Batch& sources = drive.sources.integrals;
  std::vector<std::string> sides(drive.boundary.size());
  std::ranges::transform(drive.boundary, sides.begin(), &Boundary::side);
  return {darcy,
          Batch(sources.rows(), sources.cols()),
          sides,
          Matrix(std::ssize(sides), sources.cols()),
          sources.colwise().sum(),
          forcing.wells,
          {}};
}

template <int Dim> void finish_solution(Solution& solution, const Drive& drive, const FlowProblem<Dim>& problem) {
  if (!solution.u.allFinite()) throw std::runtime_error("a solution is not finite");
  for (int k = 0; k < std::ssize(drive.emptied); ++k)
    for (const int region : drive.emptied[k]) solution.u.col(k)(problem.closed_regions()[region]).setZero();
  solution.at_wells = drive.wells.integrals.transpose() * solution.u;
}

template void finish_solution(Solution&, const Drive&, const FlowProblem<2>&);
template void finish_solution(Solution&, const Drive&, const FlowProblem<3>&);

} // namespace upscaling
