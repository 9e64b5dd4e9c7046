// Which method makes a model, and the training of enriched.
#include "darcy/model/model.hpp"
#include "output/files.hpp"
#include "output/input_error.hpp"
#include "output/text.hpp"

#include <numeric>

namespace upscaling {
namespace {

constexpr double default_tolerance = 0.01;

template <int Dim> EnrichedOptions<Dim> enriched_options(const ReduceOptions& options, const FineFlow<Dim>& flow) {
  const int nodes = flow.problem.mesh().node_count();
  EnrichedOptions<Dim> chosen{options.tolerance > 0 ? options.tolerance : default_tolerance, options.unknowns};
  chosen.seed = options.seed;
  if (!options.patches.empty() && (options.patches.size() != Dim || std::ranges::min(options.patches) < 1))
    throw InputError("⟦patches⟧ needs {} numbers here, all positive", Dim);
  std::ranges::copy(options.patches, chosen.patches.begin());
  if (std::accumulate(options.patches.begin(), options.patches.end(), 1.0, std::multiplies()) > nodes)
    throw InputError("⟦patches {}⟧: that is more than the {} fine nodes", fmt::join(options.patches, ","), nodes);
  const Batch loads = integrate(options.loads, flow).integrals;
  const Batch wells = unit_sources(options.wells, flow.problem).integrals;
  chosen.typical_sources.resize(nodes, loads.cols() + wells.cols());
  chosen.typical_sources.leftCols(loads.cols()) = loads;
  chosen.typical_sources.rightCols(wells.cols()) = wells;
  return chosen;
}

template <int Dim>
std::vector<Lift> lifts_of(const std::vector<Boundary>& boundary, const FineFlow<Dim>& flow, const Context& context) {
  std::vector<Lift> lifts;
  const FineSolver::Turn turn(flow.solver, FineSolver::full_accuracy, [&](double share) {
    context.progress({"sides", static_cast<double>(lifts.size()) + share, static_cast<double>(boundary.size())});
  });
  const BoundaryData<Dim> own = boundary_data<Dim>(boundary);
  for (std::size_t k = 0; k < boundary.size(); ++k) {
    const auto response = [&](const ScalarField<Dim>& field) {
      BoundaryData<Dim> data(boundary.size());
      data[k] = field;
      Vector u = flow.problem.solve_boundary(data);
      Vector inflows = Vector::Map(flow.problem.inflows(u, Vector::Zero(u.size()), data).data(), std::ssize(boundary));
      if (boundary.size() > 1 && flow.problem.closed_regions().empty())
        check_inflows(flow.problem, Vector::Zero(u.size()), data, u, inflows, context);
      return u;
    };
    lifts.push_back(
        {response([](const Point<Dim>&) { return 1; }), boundary[k].data.constant ? Vector() : response(own[k])});
  }
  return lifts;
}

template <int Dim>
Model reduce_by_enriched(const ProblemDescription& description, const FineFlow<Dim>& flow, const ReduceOptions& options,
                         ModelFacts facts, const Context& context) {
  const FlowProblem<Dim>& problem = flow.problem;
  announce_regions(problem, context);
  // The mesh, the medium, the probes and one mode to a patch. Better to say so now than after the training.
  if (const double least = (Dim == 2 ? 220.0 : 400.0) * problem.mesh().node_count(); least > max_file_size)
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

  const auto free_nodes = static_cast<double>(problem.free_nodes().size() + problem.closed_regions().size());
  facts.labels.insert({{"method", "enriched"}, {"patches", fmt::to_string(fmt::join(found->patches, " x "))}});
  facts.values.insert({{"probe_error", found->probe_error},
                       {"compression", free_nodes / found->upscaled.unknowns()},
                       {"snapshots", found->snapshots},
                       {"default_load", description.options.boundary ? 0 : 1}});
  if (options.unknowns == 0 && options.tolerance == 0) facts.values["default_tolerance"] = tolerance;
  for (const Well& well : options.wells) {
    std::string& places = facts.labels["sources"];
    places += fmt::format("{}{}", places.empty() ? "" : "  ", fmt::join(well.place, ","));
  }
  return model_of(std::move(facts), flow, description.boundary(), {std::move(lifts), found->upscaled}, {seconds, 0, 0});
}

} // namespace

template <int Dim> Enrichment train(const FineFlow<Dim>& flow, EnrichedOptions<Dim> options, const Context& context) {
  Progress progress{"fine solves", 0, 1};
  // An error e in a snapshot costs e² in energy. Sums of the user's own loads may cancel, and so need more digits.
  const FineSolver::Turn turn(flow.solver, options.tolerance / (options.typical_sources.cols() > 1 ? 300 : 30),
                              [&](double) { context.progress(progress); });
  options.on_progress = [&](int done, int planned) {
    context.progress(progress = {progress.task, 1.0 * done, 1.0 * planned});
  };
  return enrich(flow.problem, options);
}

Model reduce(const Darcy& problem, const ReduceOptions& options, const Context& context) {
  const ProblemDescription& description = problem.state().description;
  if (!description.has_mesh() && description.grid() == nullptr)
    throw InputError("the fine problem of a model cannot be reduced again; start from its medium");
  if (!(options.tolerance >= 0) || options.unknowns < 0 || options.coarsen < 0 ||
      (options.tolerance > 0 && options.unknowns > 0))
    throw InputError("⟦tolerance⟧, ⟦unknowns⟧ and ⟦coarsen⟧ must be positive, and the first two exclude each other");
  ModelFacts facts{{{"mesh", description.has_mesh() ? description.domain.name : "made from the grid"},
                    {"medium", description.medium.name}},
                   {}};
  if (options.tolerance > 0) facts.values["tolerance"] = options.tolerance;
  if (!problem.left_out().empty()) facts.labels["left_out"] = fmt::to_string(fmt::join(problem.left_out(), "\n"));

  const bool for_enriched = options.unknowns > 0 || !options.patches.empty() || !options.loads.empty();
  const Grid* const grid = description.has_mesh() ? nullptr : description.grid();
  const bool too_small =
      grid != nullptr && options.coarsen == 0 && std::min(grid->cells()[0], grid->cells()[1]) <= default_coarsening;
  const std::string obstacle = beyond_the_paper(description, !options.wells.empty());
  if (options.method.empty() ? for_enriched || too_small || !obstacle.empty() : options.method == "enriched") {
    if (options.coarsen > 0)
      context.warn(std::string("⟦coarsen⟧ does not apply to enriched, which has ⟦patches⟧ and ⟦tolerance⟧"));
    return std::visit([&](const auto& flow) { return reduce_by_enriched(description, flow, options, facts, context); },
                      problem.state().fine(context, Purpose::training));
  }
  if (for_enriched)
    throw InputError("⟦unknowns⟧, ⟦patches⟧ and ⟦loads⟧ are for ⟦method enriched⟧, not for the paper's methods");
  if (!obstacle.empty())
    throw InputError(
        "the paper's methods solve for u = 0 all round a plane domain, and cannot take {}; ⟦method enriched⟧ can",
        obstacle);
  return reduce_by_the_paper(problem, options, std::move(facts), context);
}

template Enrichment train(const FineFlow<2>&, EnrichedOptions<2>, const Context&);
template Enrichment train(const FineFlow<3>&, EnrichedOptions<3>, const Context&);

} // namespace upscaling
