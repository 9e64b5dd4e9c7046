// The paper's tables and plots for the user's problem, with enriched beside its methods.
#include "benchmark/charts.hpp"
#include "benchmark/tables.hpp"
#include "darcy/model/model.hpp"
#include "output/input_error.hpp"
#include "output/output.hpp"
#include "output/pictures.hpp"
#include "upscaling/io.hpp"

namespace upscaling {
namespace {

constexpr int max_sweep_nodes = 20000;       // beyond this, condition numbers and pictures of the mesh take too long
constexpr int most_enriched_unknowns = 1600; // beyond this the errors are near round-off, and training is slow
constexpr const char* enriched_label = "enriched (ours)";

// The one load of a study, which enriched is not trained on.
template <int Dim> class StudiedLoad {
public:
  StudiedLoad(const Darcy& darcy, const StudyOptions& options, const Context& context)
      : flow_(std::get<FineFlow<Dim>>(darcy.state().fine(context, Purpose::training))), seed_(options.seed),
        context_(context),
        drive_(drive_of({options.wells, options.load ? std::vector{options.load(darcy)} : std::vector<Load>()},
                        darcy.state().description, flow_, context)) {
    if (const Eigen::Index count = drive_.sources.integrals.cols(); count != 1)
      throw InputError("⟦loads⟧: a study takes one load, but this gives {}", count);
    const FineSolver::Turn turn(flow_.solver, FineSolver::full_accuracy);
    exact_ = flow_.problem.solve_homogeneous(drive_.sources.integrals);
    if (exact_.isZero(0))
      throw InputError(
          "⟦loads⟧: with no load and no source their part of the solution is zero, so there is no error to study");
    whole_ = exact_ + flow_.problem.solve_boundary(boundary_data<Dim>(drive_.boundary));
  }

  Vector at_nodes() const { return drive_.sources.integrals.col(0).cwiseQuotient(flow_.problem.weights()); }
  const Vector& solution() const { return whole_; }

  struct Answer {
    int unknowns;
    Vector solution; // with zero boundary data
  };
  Answer by_enriched(int unknowns) const {
    const EnrichedOperator upscaled = train<Dim>(flow_,
                                                 {.unknowns = unknowns,
                                                  .typical_sources = drive_.wells.integrals,
                                                  .seed = static_cast<std::uint64_t>(seed_)},
                                                 context_)
                                          .upscaled;
    return {upscaled.unknowns(), answer(upscaled, flow_.problem, drive_.sources.integrals).values};
  }

  Series sweep_enriched(Output& output) const {
    const SparseMatrix& stiffness = flow_.problem.stiffness();
    Series curve{enriched_label, {colour::black, 3, 1}};
    Table table{"enriched",
                "The method enriched, which is ours and not the paper's: its relative energy error on the fine mesh.",
                {"unknowns", "energy error"}};
    for (int unknowns = 25;
         curve.x.empty() || unknowns <= std::min(most_enriched_unknowns, flow_.problem.mesh().node_count() / 2);
         unknowns *= 2) {
      const Answer found = by_enriched(unknowns);
      if (!curve.x.empty() && found.unknowns <= curve.x.back()) break;
      curve.add(found.unknowns, energy_norm(stiffness, found.solution - exact_) / energy_norm(stiffness, whole_));
      output.record(fmt::format("enriched/{}/energy", found.unknowns), curve.y.back());
      table.rows.push_back({found.unknowns, Cell(curve.y.back(), ".2e")});
    }
    output.add(table);
    return curve;
  }

private:
  const FineFlow<Dim>& flow_;
  int seed_;
  const Context& context_;
  Drive drive_;
  Vector exact_; // with zero boundary data
  Vector whole_;
};

// An aspect ratio is infinite where F flattens a triangle. The tables then say so, and results.json has no entry.
Values bounded(Values values) {
  std::erase_if(
      values, [](const auto& item) { return std::isinf(item.second) && item.first.find("eta_") != std::string::npos; });
  for (const auto& [key, value] : values)
    if (!std::isfinite(value)) throw std::runtime_error(key + " is not finite: the medium is beyond double precision");
  return values;
}

// Returns the chart of the energy error against the unknowns.
Chart add_sweep(Output& output, const Study& study, const std::vector<int>& levels) {
  const Values sweep = bounded(study.sweep(levels, Conditioning::measure));
  output.record(sweep);
  const SweepCharts charts(study, study.schemes(), levels, sweep);
  output.add(Figure{"sweep",
                    "Refining the coarse mesh under the same fine one.",
                    {charts.errors("fine", "energy"), charts.errors_by_unknowns("fine", "energy"),
                     charts.condition_numbers(), charts.errors("coarse", "L1")},
                    2});
  output.add(sweep_table("sweep", levels, study.schemes(), sweep), Placement::linked);
  for (const std::string mesh : {"fine", "coarse"}) {
    output.add(Figure{mesh + "_convergence", "Errors on the " + mesh + " mesh.", charts.all_errors(mesh), 2});
    output.add(norm_table(mesh + "_rates", "Rates of convergence on the " + mesh + " mesh.", "rate/" + mesh,
                          study.schemes(), sweep),
               Placement::folded);
  }
  return charts.errors_by_unknowns("fine", "energy");
}

void add_plots(Output& output, const CoarseLevel<2>& level, int number, const Study& study, const Series& enriched,
               const Context& context) {
  const Mesh<2>& fine = level.problem().mesh();
  std::vector<Panel> panels = medium_panels(level, 400);
  if (level.mesh().node_count() > max_sweep_nodes) panels.resize(1);
  panels.emplace_back(Canvas(fine, window_of(fine), 400).of_nodes("The fine solution u", study.solution()));
  output.add(Figure{"medium", "The medium, its metric and the solution.", panels, 2});

  const Hierarchy<2>& hierarchy = level.problem().space().hierarchy();
  std::vector<int> levels;
  for (int other = std::min(number, 1); other < hierarchy.finest_level(); ++other)
    if (hierarchy.levels[other].node_count() <= max_sweep_nodes) levels.push_back(other);
  if (levels.size() < 2)
    context.warn(std::string("there is no sweep, which needs two coarse levels of at most 20,000 nodes; a higher "
                             "⟦refine⟧ gives more levels"));
  Chart chart = levels.size() > 1 ? add_sweep(output, study, levels)
                                  : SweepCharts(study, study.schemes(), {number},
                                                with_prefix(fmt::format("sweep/{}/", number), output.values()))
                                        .errors_by_unknowns("fine", "energy");
  chart.y.scale = Scale::log;
  chart.series.push_back(enriched);
  output.add(Figure{
      "unknowns", "The error against the number of unknowns. The method enriched is ours, not the paper's.", {chart}});
}

// Each of these two returns the numbers of nodes.
Labels study_all_methods(Output& output, const Darcy::State& given, const StudyOptions& options,
                         const Context& context) {
  const NestedProblem nested = discretise_nested(given.description, options.coarsen, given.solver, context);
  const Mesh<2>& fine = nested.problem->mesh();
  const auto make = [&](Purpose, const Context&) -> AnyFineFlow {
    return zero_all_round(fine, nested.problem->coefficient(), nested.grid, given.solver);
  };
  const Darcy darcy(std::make_shared<Darcy::State>(ProblemDescription(), given.solver, given.left_out, 2, make));
  const StudiedLoad<2> load(darcy, options, context);
  const Study study(*nested.problem, schemes_of(nested.methods()), {}, load.at_nodes(), OnFailure::note);
  const CoarseLevel<2> level(*nested.problem, nested.coarse_level);
  const Conditioning conditioning =
      level.mesh().node_count() <= max_sweep_nodes && !options.table_only ? Conditioning::measure : Conditioning::skip;
  Values values = study.measure(nested.coarse_level, conditioning);
  const auto enriched = load.by_enriched(
      std::min(static_cast<int>(std::ranges::count(level.mesh().on_boundary, false)), most_enriched_unknowns));
  values.merge(ErrorMeter(level, study.solution())("enriched", enriched.solution));
  values["unknowns/enriched"] = enriched.unknowns;
  output.record(bounded(values));

  output.add_text(fmt::format(
      "{} coarse and {} fine nodes. The method enriched is ours, not the paper's, and has {} unknowns here.",
      level.mesh().node_count(), fine.node_count(), enriched.unknowns));
  const Schemes rows = schemes_of(nested.methods(), {{"enriched", enriched_label, {}}});
  output.add(norm_table("fine_errors",
                        "Relative errors on the fine mesh. H1 depends on the unit of length; the energy norm does not.",
                        "fine", rows, values));
  output.add(norm_table("coarse_errors", "Relative errors on the coarse mesh.", "coarse", rows, values));
  output.add(metric_table("metric", output.values()));
  if (conditioning == Conditioning::measure) output.add(conditioning_table(study.schemes(), values), Placement::folded);
  if (!options.table_only) add_plots(output, level, nested.coarse_level, study, load.sweep_enriched(output), context);
  for (const auto& [what, why] : study.failures()) {
    const std::string note = fmt::format("{} broke down: {}", what, why);
    output.add_text(note);
    context.warn(note);
  }
  return {{"coarse_nodes", std::to_string(level.mesh().node_count())},
          {"fine_nodes", std::to_string(fine.node_count())}};
}

template <int Dim>
Labels study_enriched_alone(Output& output, const Darcy& problem, const StudyOptions& options, const Context& context) {
  const StudiedLoad<Dim> load(problem, options, context);
  const Series curve = load.sweep_enriched(output);
  output.record({{"fine/enriched/energy", curve.y.back()},
                 {"unknowns/enriched", curve.x.back()},
                 {"u_max", load.solution().maxCoeff()}});
  if (!options.table_only)
    output.add(Figure{
        "unknowns",
        "The error against the number of unknowns.",
        {Chart{
            "Energy error on the fine mesh", {"unknowns, N", Scale::log}, {"relative error", Scale::log}, {curve}}}});
  return {{"fine_nodes", std::to_string(load.solution().size())}};
}

} // namespace

Values write_study(const Path& folder, const Darcy& problem, const StudyOptions& options, const Context& context) {
  Output output(folder, !options.table_only, [&](std::string_view text) {
    context.inform(std::string(text.substr(0, text.find_last_not_of('\n') + 1)));
  });
  output.add_text("# A study by upscale\n\nresults.json names the input.");
  output.record("left_out", static_cast<double>(problem.left_out().size()));
  if (!problem.left_out().empty()) output.add_text("It leaves out some of the input; `upscale inspect` says what.");
  Labels parameters = options.parameters;
  if (const std::string reason = beyond_the_paper(problem.state().description, !options.wells.empty());
      reason.empty()) {
    parameters.merge(study_all_methods(output, problem.state(), options, context));
  } else {
    const std::string note = fmt::format("The paper's methods cannot take {}, so this studies enriched alone.", reason);
    context.inform(note);
    output.add_text(note);
    parameters.merge((problem.dimension() == 2 ? study_enriched_alone<2> : study_enriched_alone<3>)(output, problem,
                                                                                                    options, context));
  }
  output.add_file("README.md", output.report());
  output.add_file("results.json", to_json(parameters, output.values(), R"({"verdicts": {}, "claims": {}})"));
  output.save();
  return output.values();
}

} // namespace upscaling
