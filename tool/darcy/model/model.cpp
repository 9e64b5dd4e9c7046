// Making a Model from its parts, and what it tells of itself.
#include "darcy/model/model.hpp"

#include "support/stopwatch.hpp"
#include "support/text.hpp"

namespace upscaling {
namespace {

// A fine solve is timed to this accuracy, which is ample beside any model's.
constexpr double accuracy_of_timed_solve = 1e-6;

ProblemLabels labels_of(const ModelFacts& facts) {
  ProblemLabels labels{.medium_name = facts.labels.at("medium")};
  if (!facts.labels.contains("left_out")) return labels;
  for (const std::string_view item : split(facts.labels.at("left_out"), '\n')) labels.left_out.emplace_back(item);
  return labels;
}

Model model_of_state(Model::State state) { return Model(std::make_shared<const Model::State>(std::move(state))); }

// The paper's operators take g at the nodes, and not its integrals.
void apply(const UpscaledOperator& upscaled, const Vector& weights, const Batch& sources, EnrichedSolutions& found) {
  upscaled.solve(weights.cwiseInverse().asDiagonal() * sources, found.values);
}

void apply(const EnrichedOperator& upscaled, const Vector& /*weights*/, const Batch& sources,
           EnrichedSolutions& found) {
  upscaled.solve(sources, found);
}

} // namespace

double time_taken(const std::function<void()>& work) {
  const Stopwatch watch;
  work();
  return watch.seconds();
}

const SparseMatrix& matrix_of(const ReducedSpace& space) {
  return std::visit([](const auto& upscaled) -> const SparseMatrix& { return upscaled.matrix(); }, space.upscaled);
}

template <int Dim>
EnrichedSolutions solve_in_space(const ReducedSpace& space, const FlowProblem<Dim>& problem, const Batch& sources) {
  EnrichedSolutions found;
  const auto solve = [&](const Batch& balanced) {
    std::visit([&](const auto& upscaled) { apply(upscaled, problem.weights(), balanced, found); }, space.upscaled);
  };
  if (problem.closed_regions().empty()) {
    solve(sources);
    return found;
  }
  Matrix balanced = sources;
  problem.balance(balanced);
  solve(balanced);
  Matrix centred = found.values;
  problem.centre(centred);
  found.values = centred;
  return found;
}

Model assemble_model(ModelFacts facts, NestedMeshes meshes, UpscaledOperator upscaled, Solver solver) {
  const auto nested = std::make_shared<const NestedMeshes>(std::move(meshes));
  // Only solving needs the fine problem, so a model that is just saved never makes it.
  const auto make = [nested, solver] { return zero_all_round(nested->fine, nested->medium, nested->grid, solver); };
  const Darcy fine = ready_problem(labels_of(facts), 2, make);
  const Lift all_round{.unit = Vector::Ones(nested->fine.node_count())};
  return model_of_state({.facts = std::move(facts),
                         .fine = fine,
                         .space = {.upscaled = std::move(upscaled), .lifts = {all_round}, .nested = nested}});
}

template <int Dim>
Model assemble_model(ModelFacts facts, FineParts<Dim> fine, std::vector<Boundary> boundary, ReducedSpace space,
                     Solver solver) {
  return model_on_flow(std::move(facts), fine_flow(std::move(fine), solver), std::move(boundary), std::move(space));
}

Model model_on_flow(ModelFacts facts, AnyFineFlow flow, std::vector<Boundary> boundary, ReducedSpace space) {
  ProblemLabels labels = labels_of(facts);
  // A boundary that nobody gave makes the load 1 by default.
  const bool was_not_given = facts.values.at("default_load") != 0 && is_zero_all_round(boundary);
  if (!was_not_given) labels.boundary = std::move(boundary);
  const int dimension = std::holds_alternative<FineFlow<2>>(flow) ? 2 : 3;
  const Darcy fine = ready_problem(std::move(labels), dimension, [flow = std::move(flow)] { return flow; });
  return model_of_state({.facts = std::move(facts), .fine = fine, .space = std::move(space)});
}

Model with_seconds(const Model& model, const Model::Seconds& seconds) {
  Model::State state = model.state();
  state.seconds = seconds;
  return model_of_state(std::move(state));
}

const ReducedSpace& space_of(const Model& model) { return model.state().space; }

const Darcy& Model::fine() const { return state_->fine; }
const ModelFacts& Model::facts() const { return state_->facts; }
const SparseMatrix& Model::matrix() const { return matrix_of(state_->space); }
const Mesh<2>* Model::coarse_mesh() const { return state_->space.nested ? &state_->space.nested->coarse : nullptr; }

Model::Seconds Model::time_a_load() const {
  Seconds seconds = state_->seconds;
  if (seconds.load > 0) return seconds; // as it was built
  const auto measure = [&](const auto& flow) {
    const FineSolver::Reservation reservation(flow.solver, accuracy_of_timed_solve);
    const Vector ramp = Vector::LinSpaced(flow.problem.mesh().node_count(), 1, 2);
    const Batch sources = ramp.cwiseProduct(flow.problem.weights());
    if (seconds.to_build == 0) flow.problem.solve_homogeneous(sources); // sets the solver up
    seconds.fine_solve = time_taken([&] { flow.problem.solve_homogeneous(sources); });
    seconds.load = time_taken([&] { solve_in_space(state_->space, flow.problem, sources); });
  };
  std::visit(measure, fine().state().fine());
  return seconds;
}

template EnrichedSolutions solve_in_space(const ReducedSpace&, const FlowProblem<2>&, const Batch&);
template EnrichedSolutions solve_in_space(const ReducedSpace&, const FlowProblem<3>&, const Batch&);
template Model assemble_model(ModelFacts, FineParts<2>, std::vector<Boundary>, ReducedSpace, Solver);
template Model assemble_model(ModelFacts, FineParts<3>, std::vector<Boundary>, ReducedSpace, Solver);

} // namespace upscaling
