// The paper's one rival, LFEM, does not oversample. Here its methods meet those that do, on all five media, for two
// loads and for the worst of all. No method can beat the Kolmogorov width, which stands beside them.
#include "benchmark/charts.hpp"
#include "benchmark/standings.hpp"
#include "run_and_check/experiment.hpp"

using namespace upscaling;

namespace {

// "1.3 to 3.1", over the media.
std::string span_of(const Experiment& run, const std::string& above, const std::string& below) {
  std::vector<double> ratios;
  for (const std::string& medium : run.parameters().media)
    ratios.push_back(run.values().at(fmt::format("{}/{}", medium, above)) /
                     run.values().at(fmt::format("{}/{}", medium, below)));
  const auto [least, most] = std::ranges::minmax(ratios);
  return ratios.size() == 1 ? fmt::format("{:.2f}", least) : fmt::format("{:.2f} to {:.2f}", least, most);
}

BenchmarkOptions options_of(const Experiment& run) {
  const Parameters& chosen = run.parameters();
  BenchmarkOptions options{
      .media = chosen.media, .fine_level = chosen.fine_level, .coarse_level = chosen.coarse_level, .seed = chosen.seed};
  // Gamblets are exact for g = 1 unless they are localised, so that load flatters them.
  options.loads = {{.name = "tilted", .g = [](const Point<2>& x) { return std::sin(2.4 * x.x() - 1.8 * x.y() + 1); }}};
  for (int level = 1; level <= std::min(4, chosen.fine_level - 1) && !run.table_only(); ++level)
    options.sweep.push_back(level);
  return options;
}

// Gamblets and CEM cost more than all the others together, so they run on the main level alone.
Comparison compare_all(const BenchmarkOptions& options) {
  Comparison all = compare_methods(built_in_schemes(), options);
  progress("gamblets and CEM");
  BenchmarkOptions main_level = options;
  main_level.sweep.clear();
  Comparison dense = compare_methods(Schemes{rival("gamblet"), rival("cem")}, main_level);
  all.values.merge(dense.values);
  all.seconds.merge(dense.seconds);
  std::ranges::move(dense.warnings, std::back_inserter(all.warnings));
  return all;
}

// A method gives values at the coarse nodes, and a fine field is then drawn through them. This tells the two apart.
void separate_the_drawing(Experiment& run, BenchmarkOptions options) {
  const auto drawn_by_f = [](const CoarseLevel<2>& level) {
    const UpscaledOperator own = msfem(level);
    return UpscaledOperator(own.matrix(), own.test(), level.interpolation(), own.symmetry());
  };
  options.sweep.clear();
  const Values found = benchmark(Schemes{{.key = "msfem_j", .label = "", .build = drawn_by_f}}, options);
  Table table{.name = "drawing",
              .caption =
                  "Worst cases. FEM_ξ and LFEM draw their fine field by J_h, which needs the global F. MsFEM draws "
                  "its own from local solves, and is shown with J_h too.",
              .header = {"medium", "FEM_ξ", "LFEM", "MsFEM", "MsFEM with J_h"}};
  for (const std::string& medium : options.media) {
    run.record("diagnostic/" + medium + "/msfem_j/worst", found.at(medium + "/msfem_j/worst"));
    const auto worst = [&](const char* method) { return run.values().at(fmt::format("{}/{}/worst", medium, method)); };
    table.rows.push_back({medium, worst("fem_xi"), worst("lfem"), worst("msfem"), found.at(medium + "/msfem_j/worst")});
  }
  run.add(table);
}

// On meshes one level coarser than the main ones, to save time.
void sweep_contrast(Experiment& run, const BenchmarkOptions& main) {
  progress("sweeping the contrast");
  const std::vector<int> exponents{0, 2, 4, 6};
  BenchmarkOptions options{.media = {},
                           .fine_level = std::max(main.fine_level - 1, 1),
                           .coarse_level = std::max(main.coarse_level - 1, 0),
                           .seed = main.seed,
                           .loads = main.loads};
  for (const int exponent : exponents)
    options.own_media.push_back(channels_medium(fmt::format("1e{}", exponent), std::pow(10, exponent)));
  const Schemes schemes = all_rivals();
  Values found = compare_methods(schemes, options).values;
  // At such contrasts the later digits are round-off, which differs between machines.
  for (auto& [key, value] : found) value = std::stod(fmt::format("{:.4g}", value));
  run.record(with_prefix("variant/contrast/", found));

  Table table{.name = "contrast",
              .caption =
                  fmt::format("Channels and inclusions of growing contrast, on coarse level {} and fine level {}: the "
                              "relative energy error for the tilted load.",
                              options.coarse_level, options.fine_level),
              .header = {"method", "unknowns"}};
  for (const BenchmarkMedium& medium : options.own_media) table.header.push_back(medium.name);
  Chart chart{.title = "Channels and inclusions",
              .x = {"contrast", Scale::log},
              .y = {"energy error for the tilted load", Scale::log},
              .series = scheme_series(schemes)};
  for (std::size_t k = 0; k < schemes.size(); ++k) {
    const auto unknowns = static_cast<int>(found.at("1e0/" + schemes[k].key + "/unknowns"));
    chart.series[k].label += fmt::format(" ({})", unknowns);
    Row row{schemes[k].label, unknowns};
    for (const int exponent : exponents) {
      const auto error = found.find(fmt::format("1e{}/{}/load/tilted/energy", exponent, schemes[k].key));
      row.push_back(error == found.end() ? Cell("broke down") : Cell(error->second));
      if (error != found.end()) chart.series[k].add(std::pow(10, exponent), error->second);
    }
    table.rows.push_back(row);
  }
  run.add(table);
  run.add(Figure{.name = "contrast", .caption = "The same errors. In brackets are the unknowns.", .panels = {chart}});
}

// Times differ from run to run, so the page only names their files.
void show_seconds(Experiment& run, const Standings& standings) {
  const Table table = standings.seconds_table();
  fmt::print("\n{}\n{}", table.caption, to_markdown(table));
  run.add(table, Placement::unlisted);
  run.add(standings.seconds_figure());
  run.take_figure("seconds");
  run.add_text("Each run also writes its times to `seconds.md`, and the errors against them to `seconds.png`.");
}

// Of the largest a over the least, on the roughest of the media.
std::string roughest_medium(const BenchmarkOptions& options) {
  const Mesh<2> fine = disk_hierarchy(options.fine_level).finest();
  std::map<double, std::string> by_contrast;
  for (const std::string& name : options.media) {
    const Coefficient<2> medium = paper_medium(name, fine, options.seed);
    const Vector values =
        Vector::NullaryExpr(medium.size(), [&](Eigen::Index e) { return medium[static_cast<int>(e)](0, 0); });
    by_contrast[values.maxCoeff() / values.minCoeff()] = name;
  }
  return fmt::format("the {} medium has a contrast of {:.0f}", by_contrast.rbegin()->second,
                     by_contrast.rbegin()->first);
}

void tell_findings(Experiment& run, const BenchmarkOptions& options) {
  run.introduce(
      "The paper compares its methods with LFEM alone, and for one load. Here they also meet MsFEM, which solves "
      "each cell's problem on a larger patch; LOD, gamblets and CEM, three later methods with proven rates; "
      "and `enriched`, which is ours. Gamblets have one unknown for each coarse triangle and CEM three; the "
      "others have one for each interior coarse node. The *worst case* is the largest energy error that any "
      "load of unit size can cause, and the *width* is the least worst case that so many unknowns allow. The "
      "*tilted* load is sin(2.4x − 1.8y + 1). [Your own method](../../docs/own-method.md) can join them.",
      "worst_by_unknowns");
  run.found(fmt::format("On coarse level {}, LFEM's coarse L1 error is {} times FEM_ξ's. With one ring of oversampling "
                        "it is {} times, which is MsFEM.",
                        run.parameters().coarse_level, span_of(run, "lfem/coarse_L1", "fem_xi/coarse_L1"),
                        span_of(run, "msfem/coarse_L1", "fem_xi/coarse_L1")));
  const auto over_width = [&](const std::string& method) { return span_of(run, method + "/worst", method + "/width"); };
  run.found(fmt::format(
      "On that one level, the worst case of the paper's space, FEM on T^F, is {} times the width. That of LFEM "
      "is {} times, of LOD {}, of gamblets {}, of CEM {}, and of `enriched` {}. This ratio hardly "
      "separates methods whose errors for a given load differ severalfold, so read it beside those. "
      "Nor are all these media mild: {}.",
      over_width("fem_deformed"), over_width("lfem"), over_width("lod"), over_width("gamblet"), over_width("cem"),
      over_width("enriched"), roughest_medium(options)));
  run.found(
      "Each random medium is a single draw. Equal unknowns are not equal cost: the column *entries* shows how much "
      "denser the later bases are.");
}

void story(Experiment& run) {
  const BenchmarkOptions options = options_of(run);
  const Comparison comparison = compare_all(options);
  run.record(comparison.values);
  const Schemes schemes = all_rivals();
  const Standings standings{comparison, schemes, options};
  for (const Table& table : standings.main_tables()) run.add(table);
  for (const Table& table : standings.further_tables()) run.add(table, Placement::folded);
  if (run.table_only()) return;

  for (const std::string& warning : comparison.warnings) run.add_text(warning);
  for (const Figure& figure : standings.figures()) run.add(figure);
  separate_the_drawing(run, options);
  sweep_contrast(run, options);
  show_seconds(run, standings);
  tell_findings(run, options);
}

} // namespace

int main(int argc, char** argv) {
  const Parameters defaults{.fine_level = 6, .coarse_level = 3, .seed = 1, .media = paper_medium_names()};
  return run_experiment(argc, argv, {"rivals", "Rivals: later methods, and the best possible", defaults}, story);
}
