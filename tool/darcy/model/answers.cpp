// A model's answers.
#include "darcy/model/model.hpp"
#include "support/input_error.hpp"
#include "support/text.hpp"

namespace upscaling {
namespace {

// The tolerance is met by typical loads, and an estimate is good to a factor of 1.5, so only twice as much is a miss.
constexpr double clearly_above = 2;

void check_within_the_paper(const Forcing& forcing) {
  const auto is_zero_on_all = [](const auto& side) { return side.first == "all" && side.second == 0; };
  if (!forcing.wells.empty() || !std::ranges::all_of(forcing.sides, is_zero_on_all))
    throw InputError("the model's method is one of the paper's, which keep u = 0 all round and take no point sources; "
                     "build it with ⟦method enriched⟧");
}

// The fine solution for the data of all sides, and no source.
Vector lift_of(const ReducedSpace& space, const std::vector<Boundary>& boundary, Eigen::Index nodes) {
  Vector sum = Vector::Zero(nodes);
  for (std::size_t side = 0; side < boundary.size(); ++side) {
    const Lift& lift = space.lifts[side];
    if (const std::optional<double> constant = boundary[side].data.constant)
      sum += *constant * lift.unit;
    else if (lift.own.size() > 0)
      sum += lift.own;
    else
      throw InputError("the model has no solution for the data of its side {}", excerpt(boundary[side].side));
  }
  return sum;
}

// a[lift, ψ]. It is summed side by side, since a large constant on one would cost the others their digits.
double energy_against_lifts(const SparseMatrix& stiffness, const ReducedSpace& space,
                            const std::vector<Boundary>& boundary, const Vector& unit) {
  double sum = 0;
  for (std::size_t side = 0; side < boundary.size(); ++side) {
    const Lift& lift = space.lifts[side];
    const std::optional<double> constant = boundary[side].data.constant;
    if (!constant)
      sum += energy_product(stiffness, lift.own, unit);
    else if (*constant != 0)
      sum += *constant * energy_product(stiffness, lift.unit, unit);
  }
  return sum;
}

// By reciprocity, the inflow through a side is a[lift, ψ] − (sources, ψ) for its unit solution ψ. So but for corners
// that two sides share, these flows are those of the fine solution, whatever the model's error.
template <int Dim>
Matrix inflows_of(const ReducedSpace& space, const FlowProblem<Dim>& problem, const Drive& drive, const Vector& lift) {
  const std::vector<Boundary>& boundary = drive.boundary;
  const BoundaryData<Dim> data = boundary_data<Dim>(boundary);
  const Vector inflow_sources = problem.inflow_sources(data);
  Matrix inflows(std::ssize(boundary), drive.sources.integrals.cols());
  for (int side = 0; side < inflows.rows(); ++side) {
    if (boundary[side].condition == Condition::inflow) {
      inflows.row(side).setConstant(problem.inflows(lift, Vector::Zero(lift.size()), data)[side]);
      continue;
    }
    const Vector& unit = space.lifts[side].unit;
    const double without_loads =
        energy_against_lifts(problem.stiffness(), space, boundary, unit) - unit.dot(inflow_sources);
    inflows.row(side) = without_loads - (unit.transpose() * drive.sources.integrals).array();
  }
  return inflows;
}

// The error is orthogonal in energy to what was found, so the two make up the fine solution by Pythagoras.
double relative_estimate(const SparseMatrix& stiffness, const Vector& found, double error) {
  return error == 0 ? 0 : error / std::hypot(energy_norm(stiffness, found), error);
}

template <int Dim>
Solution solve_by_model(const Model& model, const FineFlow<Dim>& flow, const Forcing& forcing, const Context& context) {
  const ReducedSpace& space = space_of(model);
  const FlowProblem<Dim>& problem = flow.problem;
  const Drive drive = drive_of(forcing, model.fine().state().description, flow, context);
  const Batch& sources = drive.sources.integrals;
  const Vector lift = lift_of(space, drive.boundary, sources.rows());
  const bool has_estimates = std::holds_alternative<EnrichedOperator>(space.upscaled);

  Solution solution = blank_solution(model.fine(), forcing, drive);
  solution.inflows = inflows_of(space, problem, drive, lift);
  if (has_estimates) solution.estimated_errors.resize(sources.cols());
  in_batches(sources.cols(), context, [&](int first, int count) {
    const EnrichedSolutions found = solve_in_space(space, problem, sources.middleCols(first, count));
    solution.u.middleCols(first, count) = found.values.colwise() + lift;
    if (!has_estimates) return; // and there is one side, which shares no corner
    for (int load = first; load < first + count; ++load) {
      const Vector u = solution.u.col(load);
      solution.estimated_errors[load] = relative_estimate(problem.stiffness(), u, found.errors[load - first]);
      solution.inflows.col(load) += Vector::Map(problem.corner_inflows(u).data(), solution.inflows.rows());
    }
  });
  finish_solution(solution, drive, problem);
  return solution;
}

void warn_of_poor_answer(const Solution& solution, const ModelFacts& facts, const Context& context) {
  if (solution.estimated_errors.size() == 0) {
    warn_of_poor_model(facts.values.at("probe_error"), context);
    return;
  }
  Eigen::Index worst = 0;
  const double estimate = solution.estimated_errors.maxCoeff(&worst);
  double promised = facts.values.at("probe_error");
  for (const char* key : {"tolerance", "default_tolerance"})
    if (facts.values.contains(key)) promised = facts.values.at(key);
  if (estimate > clearly_above * promised)
    context.warn(fmt::format("load {} has an estimated error of {}, well above the model's tolerance of {}. It is "
                             "unlike the loads that the model has learnt: "
                             "build it again with this in ⟦wells⟧ or ⟦loads⟧, or solve without a model",
                             worst + 1, percent(estimate), percent(promised)));
}

} // namespace

void warn_of_poor_model(double probe_error, const Context& context) {
  constexpr double most_error_without_warning = 0.1;
  if (probe_error > most_error_without_warning)
    context.warn(
        fmt::format("expect errors of about {} in the energy norm. This model is by one of the paper's methods, "
                    "which estimate no error of their own; build one with ⟦method enriched⟧, which reaches 1% "
                    "or any ⟦tolerance⟧",
                    percent(probe_error)));
}

Solution Model::solve(const Forcing& forcing, const Context& context) const {
  if (state_->space.nested) check_within_the_paper(forcing);
  if (facts().labels.contains("sources") && forcing.wells.empty())
    context.inform(std::string("No ⟦wells⟧ is given, so the model's wells are idle."));
  Solution solution = std::visit([&](const auto& flow) { return solve_by_model(*this, flow, forcing, context); },
                                 fine().state().fine());
  warn_of_poor_answer(solution, facts(), context);
  return solution;
}

} // namespace upscaling
