// upscale study: the paper's tables and plots for the user's medium.
#include "commands/commands.hpp"
#include "commands/study_enriched.hpp"
#include "error_study/charts.hpp"
#include "error_study/tables.hpp"
#include "output/pictures.hpp"
#include "output/program.hpp"
#include "problem/loads.hpp"
#include "problem/paper_setting.hpp"

namespace upscaling {
namespace {

constexpr int max_sweep_nodes = 20000; // beyond this, condition numbers and pictures of the mesh take too long

std::vector<int> sweep_levels(const PaperSetting& setting) {
  const Hierarchy<2>& hierarchy = setting.hierarchy();
  std::vector<int> levels;
  for (int level = std::min(setting.coarse_level(), 1); level < hierarchy.finest_level(); ++level)
    if (hierarchy.levels[level].node_count() <= max_sweep_nodes) levels.push_back(level);
  return levels;
}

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
  progress("sweeping the coarse levels");
  const Values sweep = bounded(study.sweep(levels, Conditioning::measure));
  output.record(sweep);
  const SweepCharts charts(study, levels, sweep);
  output.add(Figure{"sweep",
                    "Refining the coarse mesh under the same fine one.",
                    {charts.errors("fine", "energy"), charts.errors_by_unknowns("fine", "energy"),
                     charts.condition_numbers(), charts.errors("coarse", "L1")},
                    2});
  output.add(sweep_table("sweep", levels, study.methods(), sweep), Placement::linked);
  for (const std::string mesh : {"fine", "coarse"}) {
    output.add(Figure{mesh + "_convergence", "Errors on the " + mesh + " mesh.", charts.all_errors(mesh), 2});
    output.add(norm_table(mesh + "_rates", "Rates of convergence on the " + mesh + " mesh.", "rate/" + mesh,
                          study.methods(), sweep),
               Placement::folded);
  }
  return charts.errors_by_unknowns("fine", "energy");
}

void add_plots(Output& output, const PaperSetting& setting, const Study& study, const Series& enriched) {
  const CoarseLevel<2> level(setting.problem(), setting.coarse_level());
  const Mesh<2>& fine = setting.problem().mesh();
  std::vector<Panel> panels = medium_panels(level, 400);
  if (level.mesh().node_count() > max_sweep_nodes) panels.resize(1);
  panels.emplace_back(Canvas(fine, window_of(fine), 400).of_nodes("The fine solution u", study.solution()));
  output.add(Figure{"medium", "The medium, its metric and the solution.", panels, 2});
  const std::vector<int> levels = sweep_levels(setting);
  if (levels.size() < 2)
    warn("there is no sweep, which needs two coarse levels of at most 20,000 nodes; a higher --refine gives more "
         "levels");
  Chart chart = levels.size() > 1
                    ? add_sweep(output, study, levels)
                    : SweepCharts(study, {setting.coarse_level()},
                                  with_prefix(fmt::format("sweep/{}/", setting.coarse_level()), output.values()))
                          .errors_by_unknowns("fine", "energy");
  chart.y.scale = Scale::log;
  chart.series.push_back(enriched);
  output.add(Figure{
      "unknowns", "The error against the number of unknowns. The method enriched is ours, not the paper's.", {chart}});
}

// Returns the numbers of nodes.
Labels study_all_methods(Output& output, const Input& input, bool table_only) {
  const PaperSetting setting(input);
  const Mesh<2>& fine = setting.problem().mesh();
  const ProblemOptions& options = input.options;
  const FineSolver solver(options.solver, 2, fine.node_count());
  const FlowSetting<2> flow{zero_all_round(fine, setting.problem().coefficient(), solver.factoriser()),
                            parse_boundary({}), setting.grid(), solver};
  // A file of loads shares the medium's options for text, as it may have been saved with it.
  const ReadOptions& reading = options.medium.reading;
  const Batch sources = read_loads(options.loads.empty() ? std::vector<std::string>{"1"} : options.loads, flow.problem,
                                   {{reading.decimal, reading.skip_rows}, setting.grid()});
  if (sources.cols() != 1) throw InputError("--load: a study takes one load, but this gives {}", sources.cols());
  const Study study(setting.problem(), setting.methods(), {}, sources.col(0).cwiseQuotient(flow.problem.weights()),
                    OnFailure::note);
  if (study.solution().isZero(0)) throw InputError("--load: the solution is zero, so there are no relative errors");
  const CoarseLevel<2> level(setting.problem(), setting.coarse_level());
  const Conditioning conditioning =
      level.mesh().node_count() <= max_sweep_nodes && !table_only ? Conditioning::measure : Conditioning::skip;
  Values values = study.measure(setting.coarse_level(), conditioning);
  const int unknowns =
      std::min(static_cast<int>(std::ranges::count(level.mesh().on_boundary, false)), most_enriched_unknowns);
  const EnrichedAnswer enriched = enriched_answer(flow, sources, {}, unknowns, options.medium.seed);
  values.merge(ErrorMeter(level, study.solution())("enriched", enriched.solution));
  values["unknowns/enriched"] = enriched.unknowns;
  output.record(bounded(values));

  output.add_text(fmt::format(
      "{} coarse and {} fine nodes. The method enriched is ours, not the paper's, and has {} unknowns here.",
      level.mesh().node_count(), fine.node_count(), enriched.unknowns));
  const std::vector<Scheme> ours{{"enriched", enriched_label}};
  output.add(norm_table("fine_errors",
                        "Relative errors on the fine mesh. H1 depends on the unit of length; the energy norm does not.",
                        "fine", study.methods(), values, {}, ours));
  output.add(
      norm_table("coarse_errors", "Relative errors on the coarse mesh.", "coarse", study.methods(), values, {}, ours));
  output.add(metric_table("metric", output.values()));
  if (conditioning == Conditioning::measure) output.add(conditioning_table(study.methods(), values), Placement::folded);
  if (!table_only) add_plots(output, setting, study, sweep_enriched<2>(output, flow, sources, {}, options.medium.seed));
  for (const auto& [what, why] : study.failures()) {
    const std::string note = fmt::format("{} broke down: {}", what, why);
    output.add_text(note);
    warn(note);
  }
  return {{"coarse_nodes", std::to_string(level.mesh().node_count())},
          {"fine_nodes", std::to_string(fine.node_count())}};
}

} // namespace

int study_command(const StudyOptions& options) {
  Output output(options.out, !options.table_only);
  const Input input = read_input(options.problem);
  output.add_text("# A study by upscale\n\nresults.json names the input.");
  Labels parameters{{"mesh", options.problem.mesh},
                    {"medium", options.problem.medium.name},
                    {"load", options.problem.loads.empty() ? "1" : options.problem.loads.front()},
                    {"seed", std::to_string(options.problem.medium.seed)}};
  if (const std::string reason = beyond_the_paper(input); reason.empty()) {
    parameters.merge(study_all_methods(output, input, options.table_only));
  } else {
    const std::string note = fmt::format("The paper's methods cannot take {}, so this studies enriched alone.", reason);
    fmt::print("{}\n", note);
    output.add_text(note);
    if (options.problem.loads.empty()) parameters["load"] = "the default";
    parameters["fine_nodes"] = std::to_string((
        input.dimension() == 2 ? study_enriched_alone<2> : study_enriched_alone<3>)(output, input, options.table_only));
  }
  output.add_file("README.md", output.report());
  output.add_file("results.json", to_json(parameters, output.values(), R"({"verdicts": {}, "claims": {}})"));
  output.save();
  fmt::print("\nWrote {}.\n", options.out.string());
  return success;
}

} // namespace upscaling
