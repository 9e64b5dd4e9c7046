// A problem, and its fine solutions.
#include "darcy/flow/solutions.hpp"
#include "grid/deck_details.hpp"
#include "grid/multipliers.hpp"
#include "support/input_error.hpp"
#include "support/text.hpp"

#include <filesystem>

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
  const bool has_tetrahedra = !description.cell_of_element.empty();
  if (has_true_corners(*grid) && !has_tetrahedra)
    items.push_back(grid->name() +
                    ": the corner-point geometry of COORD and ZCORN, which finite elements follow only in "
                    "space, without faults and without another mesh. Its dips, throws and pinch-outs are "
                    "lost, and each row of cells has its mean size");
  for (const std::string& keyword : details_of(*grid).beyond_multipliers)
    if (keyword != "PINCH" || !has_tetrahedra || details_of(*grid).bridges_thick_cells)
      items.push_back(
          fmt::format("{}: {}, whose connections between cells finite elements cannot apply", grid->name(), keyword));
  bool any_multipliers = false;
  for (int axis = 0; axis < grid->dimension(); ++axis)
    any_multipliers = any_multipliers || has_multipliers_along(*grid, axis);
  if (any_multipliers)
    items.emplace_back("the deck's multipliers of the flow between cells (MULTX and its kin, MULTFLT), which finite "
                       "elements cannot apply");
  return items;
}

template <int Dim>
Solution solve_fine(const Darcy& darcy, const FineFlow<Dim>& flow, const Forcing& forcing, const Context& context) {
  const FlowProblem<Dim>& problem = flow.problem;
  const Drive drive = drive_of(forcing, darcy.state().description, flow, context);
  const Batch& sources = drive.sources.integrals;
  const BoundaryData<Dim> data = boundary_data<Dim>(drive.boundary);
  Solution solution = blank_solution(darcy, forcing, drive);
  StepCallback on_step; // several loads are counted as they end
  if (sources.cols() == 1)
    on_step = [&](double share) { context.progress({.task = "solves", .done = share, .planned = 1}); };
  const FineSolver::Reservation reservation(flow.solver, FineSolver::full_accuracy, on_step);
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

// By their full names, since the working folder may change.
std::vector<std::string> input_files_of(const ProblemDescription& description) {
  std::vector<std::string> files;
  if (description.grid() != nullptr) files = description.grid()->volume().files;
  const auto add = [&](const std::string& name) {
    if (!name.empty()) files.push_back(std::filesystem::absolute(name));
  };
  if (description.tagged_mesh<2>() != nullptr || description.tagged_mesh<3>() != nullptr) add(description.domain.name);
  if (std::holds_alternative<ElementTensors>(description.medium.values)) add(description.medium.name);
  return files;
}

} // namespace

Field::Field(double value)
    : text(fmt::to_string(value)), at([value](const Point<3>&) { return value; }), constant(value) {}

Darcy::Darcy(const Grid& grid, DarcyOptions options, const Context& context)
    : Darcy(Domain(), {.name = grid.name(), .values = grid}, std::move(options), context) {}

Darcy::Darcy(Domain domain, Medium medium, DarcyOptions options, const Context& context) {
  ProblemDescription description{
      .domain = std::move(domain), .medium = std::move(medium), .options = std::move(options)};
  if (description.grid() != nullptr && description.tagged_mesh<3>() != nullptr)
    description.medium.values = description.grid()->solid();
  check_description(description);
  mesh_corner_points(description);
  const int dimension = description.dimension();
  std::vector<std::string> left_out = left_out_of(description);
  const auto make = [](const State& state, Purpose purpose, const Context& caller) {
    return discretise(state.description, state.solver, purpose, caller);
  };
  state_ = std::make_shared<State>(std::move(description), context.solver, std::move(left_out), dimension, make);
  state_->input_files = input_files_of(state_->description);
}

Darcy ready_problem(ProblemLabels labels, int dimension, std::function<AnyFineFlow()> make) {
  ProblemDescription description{.domain = {},
                                 .medium = {.name = std::move(labels.medium_name), .values = Field()},
                                 .options = {.boundary = std::move(labels.boundary)}};
  const auto maker = [make = std::move(make)](const Darcy::State&, Purpose, const Context&) { return make(); };
  return Darcy(std::make_shared<Darcy::State>(std::move(description), Solver::automatic, std::move(labels.left_out),
                                              dimension, maker));
}

AnyFlowProblem flow_problem_of(const Darcy& problem) {
  return std::visit([](const auto& flow) -> AnyFlowProblem { return flow.problem; }, problem.state().fine());
}

GridLines grid_lines_of(const Darcy& problem) {
  return std::visit([](const auto& flow) { return flow.grid; }, problem.state().fine());
}

std::optional<Grid> grid_of_medium(const Darcy& problem) {
  const Grid* const grid = problem.state().description.grid();
  return grid == nullptr ? std::nullopt : std::optional(*grid);
}

int Darcy::dimension() const { return state_->dimension; }
void Darcy::prepare(const Context& context) const { state_->fine(context); }
std::vector<Boundary> Darcy::boundary() const { return state_->description.boundary(); }
std::vector<std::string> Darcy::left_out() const { return state_->left_out; }
std::vector<std::string> Darcy::input_files() const { return state_->input_files; }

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

std::vector<std::vector<double>> Darcy::grid_lines() const { return grid_lines_of(*this).along; }

bool Darcy::follows_corner_points() const { return !grid_lines_of(*this).cell_of_element.empty(); }

Solution Darcy::solve(const Forcing& forcing, const Context& context) const {
  return std::visit([&](const auto& flow) { return solve_fine(*this, flow, forcing, context); }, state_->fine(context));
}

} // namespace upscaling
