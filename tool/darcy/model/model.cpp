// A model's answers.
#include "darcy/model/model.hpp"

#include "output/input_error.hpp"
#include "output/text.hpp"

#include <chrono>

namespace upscaling {
namespace {

// The tolerance is met by typical loads, and an estimate is good to a factor of 1.5, so only twice as much is a miss.
constexpr double clearly_above = 2;

Darcy problem_of(const ModelFacts& facts, std::optional<std::vector<Boundary>> boundary, int dimension,
                 std::function<AnyFineFlow()> make) {
  std::vector<std::string> left_out;
  for (const std::string_view item :
       facts.labels.contains("left_out") ? split(facts.labels.at("left_out"), '\n') : std::vector<std::string_view>())
    left_out.emplace_back(item);
  return Darcy(std::make_shared<Darcy::State>(
      ProblemDescription{{}, {facts.labels.at("medium"), Field()}, {std::move(boundary)}}, Solver::automatic, left_out,
      dimension, [make = std::move(make)](Purpose, const Context&) { return make(); }));
}

void solve_by(const PaperModel& model, const FlowProblem<2>& problem, const Drive& drive, Solution& solution,
              const Context& context) {
  const Batch& sources = drive.sources.integrals;
  solution.inflows = -sources.colwise().sum();
  in_batches(sources.cols(), context, [&](int first, int count) {
    Batch found;
    model.upscaled.solve(problem.weights().cwiseInverse().asDiagonal() * sources.middleCols(first, count),
                         found); // it takes nodal values
    solution.u.middleCols(first, count) = found;
  });
}

template <int Dim>
void solve_by(const EnrichedModel& model, const FlowProblem<Dim>& problem, const Drive& drive, Solution& solution,
              const Context& context) {
  const Batch& sources = drive.sources.integrals;
  const std::vector<Boundary>& boundary = drive.boundary;
  Vector lift = Vector::Zero(sources.rows());
  for (std::size_t k = 0; k < boundary.size(); ++k) {
    if (!boundary[k].data.constant && model.lifts[k].own.size() == 0)
      throw InputError("the model has no solution for the data of its side {}", excerpt(boundary[k].side));
    lift += boundary[k].data.constant ? Vector(*boundary[k].data.constant * model.lifts[k].unit) : model.lifts[k].own;
  }
  // By reciprocity, each flow follows from the side's unit solution: a source loses its value there through that side.
  // So but for corners that two sides share, these flows are those of the fine solution, whatever the model's error.
  const BoundaryData<Dim> data = boundary_data<Dim>(boundary);
  const Vector given = problem.inflow_sources(data);
  const std::vector<double> plain = problem.inflows(lift, Vector::Zero(lift.size()), data);
  for (int k = 0; k < std::ssize(boundary); ++k) {
    const Vector& unit = model.lifts[k].unit;
    if (boundary[k].condition == Condition::inflow) {
      solution.inflows.row(k).setConstant(plain[k]);
      continue;
    }
    double through = -unit.dot(given);
    for (std::size_t other = 0; other < boundary.size(); ++other)
      through += boundary[other].data.constant ? *boundary[other].data.constant *
                                                     energy_product(problem.stiffness(), model.lifts[other].unit, unit)
                                               : energy_product(problem.stiffness(), model.lifts[other].own, unit);
    solution.inflows.row(k) = through - (unit.transpose() * sources).array();
  }
  solution.estimated_errors.resize(sources.cols());
  in_batches(sources.cols(), context, [&](int first, int count) {
    EnrichedSolutions found = answer(model.upscaled, problem, sources.middleCols(first, count));
    found.values.colwise() += lift;
    solution.u.middleCols(first, count) = found.values;
    for (int k = 0; k < count; ++k) { // the error is orthogonal to what was found
      const Vector u = found.values.col(k);
      solution.estimated_errors[first + k] =
          found.errors[k] == 0 ? 0 : found.errors[k] / std::hypot(energy_norm(problem.stiffness(), u), found.errors[k]);
      if (boundary.size() > 1)
        solution.inflows.col(first + k) += Vector::Map(problem.corner_inflows(u).data(), std::ssize(boundary));
    }
  });
}

void warn_of_poor_answer(const Solution& solution, const std::map<std::string, double>& values,
                         const Context& context) {
  Eigen::Index worst = 0;
  const double estimate = solution.estimated_errors.maxCoeff(&worst);
  double promised = values.at("probe_error");
  for (const char* key : {"tolerance", "default_tolerance"})
    if (values.contains(key)) promised = values.at(key);
  if (estimate > clearly_above * promised)
    context.warn(fmt::format("load {} has an estimated error of {}, well above the model's tolerance of {}. It is "
                             "unlike the loads that the model has learnt: "
                             "build it again with this in ⟦wells⟧ or ⟦loads⟧, or solve without a model",
                             worst + 1, percent(estimate), percent(promised)));
}

} // namespace

double time_taken(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

Model model_of(ModelFacts facts, PaperModel model, Solver solver, Model::Seconds seconds) {
  const auto kept = std::make_shared<const PaperModel>(std::move(model));
  const Darcy fine = problem_of(
      facts, std::nullopt, 2, [kept, solver] { return zero_all_round(kept->fine, kept->medium, kept->grid, solver); });
  return Model(std::make_shared<const Model::State>(Model::State{std::move(facts), fine, kept, seconds}));
}

Model model_of(ModelFacts facts, AnyFineFlow flow, std::vector<Boundary> boundary, EnrichedModel model,
               Model::Seconds seconds) {
  const bool by_default = facts.values.at("default_load") != 0 && boundary.size() == 1 && boundary[0].side == "all" &&
                          boundary[0].data.constant == 0;
  const int dimension = static_cast<int>(flow.index()) + 2;
  const Darcy fine = problem_of(facts, by_default ? std::nullopt : std::optional(std::move(boundary)), dimension,
                                [flow = std::move(flow)] { return flow; });
  return Model(std::make_shared<const Model::State>(Model::State{std::move(facts), fine, std::move(model), seconds}));
}

template <int Dim>
EnrichedSolutions answer(const EnrichedOperator& upscaled, const FlowProblem<Dim>& problem, Matrix sources) {
  problem.balance(sources);
  EnrichedSolutions found;
  upscaled.solve(sources, found);
  if (problem.closed_regions().empty()) return found;
  sources = found.values;
  problem.centre(sources);
  found.values = sources;
  return found;
}

Solution Model::solve(const Forcing& forcing, const Context& context) const {
  const auto* const enriched = std::get_if<EnrichedModel>(&state_->kind);
  if (enriched == nullptr && (!forcing.wells.empty() || std::ranges::any_of(forcing.sides, [](const auto& side) {
        return side.first != "all" || side.second != 0;
      })))
    throw InputError("the model's method is one of the paper's, which keep u = 0 all round and take no point sources; "
                     "build it with ⟦method enriched⟧");
  if (facts().labels.contains("sources") && forcing.wells.empty())
    context.inform(std::string("No ⟦wells⟧ is given, so the model's wells are idle."));
  return std::visit(
      [&]<int Dim>(const FineFlow<Dim>& flow) {
        const Drive drive = drive_of(forcing, fine().state().description, flow, context);
        Solution solution = blank_solution(fine(), forcing, drive);
        if (enriched != nullptr) {
          solve_by(*enriched, flow.problem, drive, solution, context);
          warn_of_poor_answer(solution, facts().values, context);
        } else if constexpr (Dim == 2) {
          solve_by(*std::get<0>(state_->kind), flow.problem, drive, solution, context);
        }
        finish_solution(solution, drive, flow.problem);
        return solution;
      },
      fine().state().fine());
}

const Darcy& Model::fine() const { return state_->fine; }
const ModelFacts& Model::facts() const { return state_->facts; }

const SparseMatrix& Model::matrix() const {
  return state_->kind.index() == 0 ? std::get<0>(state_->kind)->upscaled.matrix()
                                   : std::get<1>(state_->kind).upscaled.matrix();
}

const Mesh<2>* Model::coarse_mesh() const {
  return state_->kind.index() == 0 ? &std::get<0>(state_->kind)->coarse : nullptr;
}

Model::Seconds Model::time_a_load() const {
  Seconds seconds = state_->seconds;
  if (seconds.load > 0) return seconds; // as it was built
  std::visit(
      [&](const auto& flow) {
        const FineSolver::Turn turn(flow.solver, 1e-6);
        const Batch sources =
            Vector::LinSpaced(flow.problem.mesh().node_count(), 1, 2).cwiseProduct(flow.problem.weights());
        if (seconds.to_build == 0) flow.problem.solve_homogeneous(sources); // sets the solver up
        seconds.fine_solve = time_taken([&] { flow.problem.solve_homogeneous(sources); });
        EnrichedSolutions found;
        seconds.load = time_taken([&] {
          return state_->kind.index() == 0 ? std::get<0>(state_->kind)->upscaled.solve(sources, found.values)
                                           : std::get<1>(state_->kind).upscaled.solve(sources, found);
        });
      },
      fine().state().fine());
  return seconds;
}

template EnrichedSolutions answer(const EnrichedOperator&, const FlowProblem<2>&, Matrix);
template EnrichedSolutions answer(const EnrichedOperator&, const FlowProblem<3>&, Matrix);

} // namespace upscaling
