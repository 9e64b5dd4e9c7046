// upscale study: the paper's tables and plots for the user's medium.
#include "commands/commands.hpp"
#include "error_study/charts.hpp"
#include "error_study/tables.hpp"
#include "output/output.hpp"
#include "output/pictures.hpp"
#include "output/program.hpp"
#include "problem/fields.hpp"
#include "problem/setting.hpp"

namespace upscaling {
namespace {

constexpr int max_sweep_nodes = 20000; // beyond this, condition numbers and pictures of the mesh take too long

std::vector<int> sweep_levels(const Setting& setting) {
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

void add_sweep(Output& output, const Study& study, const std::vector<int>& levels) {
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
}

} // namespace

int study_command(const StudyOptions& options) {
  Output output(options.out, !options.table_only);
  const Setting setting(options.problem);
  const Mesh<2>& fine = setting.problem().mesh();
  const Batch loads = read_loads(options.loads, options.problem.text, fine);
  if (loads.cols() != 1) throw InputError("--load: a study takes one load, but this gives {}", loads.cols());
  const Study study(setting.problem(), setting.methods(), {}, loads.col(0), OnFailure::note);
  if (study.solution().isZero(0)) throw InputError("--load: the solution is zero, so there are no relative errors");
  const CoarseLevel<2> level(setting.problem(), setting.coarse_level());
  const bool small = level.mesh().node_count() <= max_sweep_nodes;
  const Conditioning conditioning = small && !options.table_only ? Conditioning::measure : Conditioning::skip;
  const Values values = bounded(study.measure(setting.coarse_level(), conditioning));
  output.record(values);
  const Labels parameters{{"mesh", options.problem.mesh},
                          {"medium", options.problem.medium},
                          {"load", options.loads.empty() ? "1" : options.loads.front()},
                          {"seed", std::to_string(options.problem.seed)},
                          {"coarse_nodes", std::to_string(level.mesh().node_count())},
                          {"fine_nodes", std::to_string(fine.node_count())}};

  output.add_text(fmt::format("# A study by upscale\n\n{} coarse and {} fine nodes; results.json names the input.",
                              level.mesh().node_count(), fine.node_count()));
  output.add(norm_table("fine_errors",
                        "Relative errors on the fine mesh. H1 depends on the unit of length; the energy norm does not.",
                        "fine", study.methods(), values));
  output.add(norm_table("coarse_errors", "Relative errors on the coarse mesh.", "coarse", study.methods(), values));
  output.add(metric_table("metric", values));
  if (conditioning == Conditioning::measure) output.add(conditioning_table(study.methods(), values), Placement::folded);
  if (!options.table_only) {
    std::vector<Panel> panels = medium_panels(level, 400);
    if (!small) panels.resize(1);
    panels.emplace_back(Canvas(fine, window_of(fine), 400).of_nodes("The fine solution u", study.solution()));
    output.add(Figure{"medium", "The medium, its metric and the solution.", panels, 2});
    if (const std::vector<int> levels = sweep_levels(setting); levels.size() > 1)
      add_sweep(output, study, levels);
    else
      warn("there is no sweep, which needs two coarse levels of at most 20,000 nodes; a higher --refine gives more "
           "levels");
  }
  for (const auto& [what, why] : study.failures()) {
    const std::string note = fmt::format("{} broke down: {}", what, why);
    output.add_text(note);
    warn(note);
  }
  output.add_file("README.md", output.report());
  output.add_file("results.json", to_json(parameters, output.values(), R"({"verdicts": {}, "claims": {}})"));
  output.save();
  fmt::print("\nWrote {}.\n", options.out.string());
  return success;
}

} // namespace upscaling
