// The tables and plots of a study.
#include "darcy/handover/study.hpp"
#include "benchmark/charts.hpp"
#include "benchmark/tables.hpp"
#include "io/write/writers.hpp"
#include "report/output.hpp"
#include "report/pictures.hpp"
#include "support/input_error.hpp"

namespace upscaling {
namespace {

constexpr const char* enriched_label = "enriched (ours)";
constexpr int picture_pixels = 400;

const Hierarchy<2>& meshes_of(const MeshStudy& study) { return study.problem->space().hierarchy(); }

Table unknowns_table(const Schemes& schemes, const Values& values) {
  Table table{.name = "sizes",
              .caption = "The unknowns of each method, beside its energy error.",
              .header = {"method", "unknowns", "energy error"}};
  for (const Scheme& scheme : schemes)
    if (values.contains("unknowns/" + scheme.key))
      table.rows.push_back({scheme.label, static_cast<int>(values.at("unknowns/" + scheme.key)),
                            values.at(error_key("fine", scheme.key, "energy"))});
  return table;
}

void add_main_tables(Output& output, const MeshStudy& study, const Values& values) {
  output.add_text(fmt::format(
      "{} coarse and {} fine nodes. The method enriched is ours, not the paper's, and has {} unknowns here.",
      meshes_of(study).levels[study.level].node_count(), study.problem->mesh().node_count(),
      values.at("unknowns/enriched")));
  Schemes rows = study.schemes;
  rows.insert(rows.end(), study.rivals.begin(), study.rivals.end());
  rows.push_back({.key = "enriched", .label = enriched_label});
  output.add(norm_table("fine_errors",
                        "Relative errors on the fine mesh. H1 depends on the unit of length; the energy norm does not.",
                        "fine", rows, values));
  output.add(norm_table("coarse_errors", "Relative errors on the coarse mesh.", "coarse", rows, values));
  output.add(unknowns_table(rows, values));
  output.add(metric_table("metric", values));
  if (study.has_conditioning) output.add(conditioning_table(study.schemes, values), Placement::folded);
}

void add_enriched_table(Output& output, const std::vector<EnrichedError>& errors) {
  Table table{.name = "enriched",
              .caption =
                  "The method enriched, which is ours and not the paper's: its relative energy error on the fine mesh.",
              .header = {"unknowns", "energy error"}};
  for (const EnrichedError& error : errors) table.rows.push_back({error.unknowns, Cell(error.energy, ".2e")});
  output.add(table);
}

void add_medium(Output& output, const MeshStudy& study, const Vector& solution) {
  const CoarseLevel<2> level(*study.problem, study.level);
  const Mesh<2>& fine = study.problem->mesh();
  std::vector<Panel> panels = medium_panels(level, picture_pixels);
  if (level.mesh().node_count() > most_swept_nodes) panels.resize(1);
  panels.emplace_back(Canvas(fine, window_of(fine), picture_pixels).of_nodes("The fine solution u", solution));
  output.add(
      Figure{.name = "medium", .caption = "The medium, its metric and the solution.", .panels = panels, .columns = 2});
}

void add_sweep(Output& output, const MeshStudy& study, const Values& values) {
  const SweepCharts charts(meshes_of(study), study.schemes, study.swept_levels, values);
  output.add(Figure{.name = "sweep",
                    .caption = "Refining the coarse mesh under the same fine one.",
                    .panels = {charts.errors("fine", "energy"), charts.errors_by_unknowns("fine", "energy"),
                               charts.condition_numbers(), charts.errors("coarse", "L1")},
                    .columns = 2});
  output.add(sweep_table("sweep", study.swept_levels, study.schemes, values), Placement::linked);
  for (const std::string mesh : {"fine", "coarse"}) {
    output.add(Figure{.name = mesh + "_convergence",
                      .caption = "Errors on the " + mesh + " mesh.",
                      .panels = charts.all_errors(mesh),
                      .columns = 2});
    output.add(norm_table(mesh + "_rates", "Rates of convergence on the " + mesh + " mesh.", "rate/" + mesh,
                          study.schemes, values),
               Placement::folded);
  }
}

// Without a sweep, each method has one point.
Chart chart_of_mesh_methods(const MeshStudy& study, const Values& values) {
  if (!study.swept_levels.empty())
    return SweepCharts(meshes_of(study), study.schemes, study.swept_levels, values)
        .errors_by_unknowns("fine", "energy");
  const Values as_sweep = with_prefix(fmt::format("sweep/{}/", study.level), values);
  return SweepCharts(meshes_of(study), study.schemes, {study.level}, as_sweep).errors_by_unknowns("fine", "energy");
}

void add_plots(Output& output, const StudyFindings& findings) {
  Chart chart{
      .title = "Energy error on the fine mesh", .x = {"unknowns, N", Scale::log}, .y = {"relative error", Scale::log}};
  if (const std::optional<MeshStudy>& study = findings.on_meshes) {
    add_medium(output, *study, findings.solution);
    if (!study->swept_levels.empty()) add_sweep(output, *study, findings.values);
    chart.series = chart_of_mesh_methods(*study, findings.values).series;
    const Values as_sweep = with_prefix(fmt::format("sweep/{}/", study->level), findings.values);
    const SweepCharts rivals(meshes_of(*study), study->rivals, {study->level}, as_sweep);
    std::ranges::copy(rivals.errors_by_unknowns("fine", "energy").series, std::back_inserter(chart.series));
  }
  Series enriched{.label = enriched_label, .style = {colour::black, 3, 1}};
  for (const EnrichedError& error : findings.enriched) enriched.add(error.unknowns, error.energy);
  chart.series.push_back(enriched);
  output.add(
      Figure{.name = "unknowns",
             .caption = "The error against the number of unknowns. The method enriched is ours, not the paper's.",
             .panels = {chart}});
}

} // namespace

Values write_study(const Path& folder, const Darcy& problem, const StudyOptions& options, const Context& context) {
  const auto show = [&](std::string_view text) {
    context.inform(std::string(text.substr(0, text.find_last_not_of('\n') + 1)));
  };
  Output output(folder, !options.table_only, show);
  const StudyRequest request{.wells = options.wells,
                             .load = options.load,
                             .coarsen = options.coarsen,
                             .seed = options.seed,
                             .main_level_only = options.table_only};
  const StudyFindings findings = study_problem(problem, request, context);
  output.record(findings.values);
  output.record("left_out", static_cast<double>(problem.left_out().size()));
  Labels parameters = options.parameters;
  parameters.emplace("fine_nodes", std::to_string(findings.solution.size()));

  output.add_text("# A study by upscale\n\nresults.json names the input.");
  if (!problem.left_out().empty()) output.add_text("It leaves out some of the input; `upscale inspect` says what.");
  if (const std::optional<MeshStudy>& study = findings.on_meshes) {
    parameters.emplace("coarse_nodes", std::to_string(meshes_of(*study).levels[study->level].node_count()));
    add_main_tables(output, *study, findings.values);
    for (const auto& [what, why] : study->failures) {
      const std::string note = fmt::format("{} broke down: {}", what, why);
      output.add_text(note);
      context.warn(note);
    }
  } else {
    const std::string note =
        fmt::format("The paper's methods cannot take {}, so this studies enriched alone.", findings.obstacle);
    output.add_text(note);
    context.inform(note);
  }
  if (!findings.enriched.empty()) add_enriched_table(output, findings.enriched);
  if (!options.table_only) add_plots(output, findings);

  output.add_file("README.md", output.report());
  output.add_file("results.json", to_json(parameters, output.values(), R"({"verdicts": {}, "claims": {}})"));
  std::vector<std::string> inputs = problem.input_files();
  inputs.insert(inputs.end(), options.other_inputs.begin(), options.other_inputs.end());
  output.save(inputs);
  return output.values();
}

} // namespace upscaling
