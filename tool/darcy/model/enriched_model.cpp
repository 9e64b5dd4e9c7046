// A model by the method enriched.
#include "darcy/model/model.hpp"
#include "support/files.hpp"
#include "support/input_error.hpp"
#include "support/text.hpp"

#include <numeric>

namespace upscaling {
namespace {

constexpr double default_tolerance = 0.01;

// An error e in a snapshot costs e² in energy, so its solve needs this share of the tolerance. Sums of the user's own
// loads may cancel, and so need more digits.
constexpr double snapshot_accuracy = 1.0 / 30;
constexpr double snapshot_accuracy_with_sums = 1.0 / 300;

// In a file, for each fine node: the mesh, the medium, the probes, and one mode to a patch.
template <int Dim> constexpr double least_bytes_per_node = Dim == 2 ? 220 : 400;

template <int Dim> EnrichedOptions<Dim> enriched_options(const ReduceOptions& options, const FineFlow<Dim>& flow) {
  const int nodes = flow.problem.mesh().node_count();
  if (!options.patches.empty() && (options.patches.size() != Dim || std::ranges::min(options.patches) < 1))
    throw InputError("⟦patches⟧ needs {} numbers here, all positive", Dim);
  if (std::accumulate(options.patches.begin(), options.patches.end(), 1.0, std::multiplies()) > nodes)
    throw InputError("⟦patches {}⟧: that is more than the {} fine nodes", fmt::join(options.patches, ","), nodes);
  EnrichedOptions<Dim> chosen{.tolerance = options.tolerance > 0 ? options.tolerance : default_tolerance,
                              .unknowns = options.unknowns,
                              .seed = static_cast<std::uint64_t>(options.seed)};
  std::ranges::copy(options.patches, chosen.patches.begin());
  const Batch loads = integrate(options.loads, flow).integrals;
  const Batch wells = unit_sources(options.wells, flow.problem).integrals;
  chosen.typical_sources.resize(nodes, loads.cols() + wells.cols());
  chosen.typical_sources.leftCols(loads.cols()) = loads;
  chosen.typical_sources.rightCols(wells.cols()) = wells;
  return chosen;
}

// The fine solution for these data on one side, and 0 on all others.
template <int Dim>
Vector response_to(const FlowProblem<Dim>& problem, std::size_t side, const ScalarField<Dim>& field,
                   const Context& context) {
  BoundaryData<Dim> data(problem.sides().size());
  data[side] = field;
  Vector u = problem.solve_boundary(data);
  if (data.size() == 1 || !problem.closed_regions().empty()) return u;
  const Vector no_sources = Vector::Zero(u.size());
  Vector inflows = Vector::Map(problem.inflows(u, no_sources, data).data(), std::ssize(data));
  check_inflows(problem, no_sources, data, u, inflows, context);
  return u;
}

template <int Dim>
std::vector<Lift> lifts_of(const std::vector<Boundary>& boundary, const FineFlow<Dim>& flow, const Context& context) {
  std::vector<Lift> lifts;
  const auto on_step = [&](double share) {
    const double done = static_cast<double>(lifts.size()) + share;
    context.progress({.task = "sides", .done = done, .planned = static_cast<double>(boundary.size())});
  };
  const FineSolver::Reservation reservation(flow.solver, FineSolver::full_accuracy, on_step);
  const BoundaryData<Dim> own_data = boundary_data<Dim>(boundary);
  const ScalarField<Dim> one = [](const Point<Dim>&) { return 1; };
  for (std::size_t side = 0; side < boundary.size(); ++side) {
    Lift lift{.unit = response_to(flow.problem, side, one, context)};
    if (!boundary[side].data.constant) lift.own = response_to(flow.problem, side, own_data[side], context);
    lifts.push_back(std::move(lift));
  }
  return lifts;
}

void add_facts(const Enrichment& found, const ReduceOptions& options, double free_nodes, ModelFacts& facts) {
  facts.labels["method"] = "enriched";
  facts.labels["patches"] = fmt::to_string(fmt::join(found.patches, " x "));
  facts.values["probe_error"] = found.probe_error;
  facts.values["compression"] = free_nodes / found.upscaled.unknowns();
  facts.values["snapshots"] = found.snapshots;
  if (options.unknowns == 0 && options.tolerance == 0) facts.values["default_tolerance"] = default_tolerance;
  std::vector<std::string> places;
  places.reserve(options.wells.size());
  for (const Well& well : options.wells) places.push_back(fmt::to_string(fmt::join(well.place, ",")));
  if (!places.empty()) facts.labels["sources"] = fmt::to_string(fmt::join(places, "  "));
}

template <int Dim>
Model enriched_model(const ProblemDescription& description, const FineFlow<Dim>& flow, const ReduceOptions& options,
                     ModelFacts facts, const Context& context) {
  const FlowProblem<Dim>& problem = flow.problem;
  announce_regions(problem, context);
  // Better to say so now than after the training.
  if (const double least = least_bytes_per_node<Dim> * problem.mesh().node_count(); least > max_file_size)
    throw InputError("{}: the model would have more than {:.1f} GB, beyond the limit of 4 GiB; lower ⟦refine⟧, or take "
                     "a part of the grid",
                     description.medium.name, least / 1e9);
  EnrichedOptions<Dim> chosen = enriched_options(options, flow);
  const double tolerance = chosen.tolerance;
  std::vector<Lift> lifts = lifts_of(description.boundary(), flow, context);
  std::optional<Enrichment> found;
  const double seconds = time_taken([&] { found = train(flow, std::move(chosen), context); });
  if (options.unknowns == 0 && found->probe_error > tolerance)
    throw ToleranceNotMet(
        fmt::format("the tolerance of {} is not met: with {} snapshots the best reached is {}. More ⟦patches⟧ help",
                    tolerance, found->snapshots, percent(found->probe_error)));

  add_facts(*found, options, static_cast<double>(problem.free_nodes().size() + problem.closed_regions().size()), facts);
  facts.values["default_load"] = description.options.boundary ? 0 : 1;
  ReducedSpace space{.upscaled = found->upscaled, .lifts = std::move(lifts)};
  const Model model = model_on_flow(std::move(facts), flow, description.boundary(), std::move(space));
  return with_seconds(model, {.to_build = seconds, .fine_solve = 0, .load = 0});
}

} // namespace

template <int Dim> Enrichment train(const FineFlow<Dim>& flow, EnrichedOptions<Dim> options, const Context& context) {
  Progress progress{.task = "fine solves", .done = 0, .planned = 1};
  const double share = options.typical_sources.cols() > 1 ? snapshot_accuracy_with_sums : snapshot_accuracy;
  const FineSolver::Reservation reservation(flow.solver, share * options.tolerance,
                                            [&](double) { context.progress(progress); });
  options.on_progress = [&](int done, int planned) {
    progress.done = done;
    progress.planned = planned;
    context.progress(progress);
  };
  return enrich(flow.problem, options);
}

Model reduce_by_enriched(const Darcy& problem, const ReduceOptions& options, ModelFacts facts, const Context& context) {
  if (options.coarsen > 0)
    context.warn(std::string("⟦coarsen⟧ does not apply to enriched, which has ⟦patches⟧ and ⟦tolerance⟧"));
  const ProblemDescription& description = problem.state().description;
  return std::visit(
      [&](const auto& flow) { return enriched_model(description, flow, options, std::move(facts), context); },
      problem.state().fine(context, Purpose::training));
}

template Enrichment train(const FineFlow<2>&, EnrichedOptions<2>, const Context&);
template Enrichment train(const FineFlow<3>&, EnrichedOptions<3>, const Context&);

} // namespace upscaling
