// The paper's one rival, LFEM, does not oversample. Here its methods meet those that do, on all five media, for g = 1
// and for the worst of all loads. No method can beat the Kolmogorov width, which stands beside them.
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

void story(Experiment& run) {
  const Parameters& chosen = run.parameters();
  BenchmarkOptions options{chosen.media, chosen.fine_level, chosen.coarse_level, chosen.seed};
  for (int level = 1; level <= std::min(4, chosen.fine_level - 1) && !run.table_only(); ++level)
    options.sweep.push_back(level);
  options.on_progress = [](int done, int planned) {
    if (done % 20 == 0) progress(fmt::format("{} of {} measurements", done, planned));
  };
  const std::vector<Scheme> schemes = built_in_schemes();
  run.record(benchmark(schemes, options));
  const Standings found = standings(run.values(), schemes, options);
  for (const Table& table : found.tables) run.add(table);
  if (run.table_only()) return;

  for (const Figure& figure : found.figures) run.add(figure);
  run.introduce("The paper compares its methods with LFEM alone, and for one load. Here they also meet MsFEM, which "
                "solves each cell's problem on a larger patch; LOD, a later "
                "method with a proven rate; and `enriched`, which is ours. All have the same number of unknowns. The "
                "*worst case* is the largest energy error that any load of unit "
                "size can cause, and the *width* is the least worst case that so many unknowns allow. [Your own "
                "method](../../docs/own-method.md) can join them.",
                "worst");
  run.found(fmt::format("On coarse level {}, LFEM's coarse L1 error is {} times FEM_ξ's. With one ring of oversampling "
                        "it is {} times, which is MsFEM.",
                        chosen.coarse_level, span_of(run, "lfem/coarse_L1", "fem_xi/coarse_L1"),
                        span_of(run, "msfem/coarse_L1", "fem_xi/coarse_L1")));
  run.found(fmt::format("The worst case of the paper's space, FEM on T^F, is {} times the width. That of LOD is {} "
                        "times, of MsFEM {}, and of `enriched` {}.",
                        span_of(run, "fem_deformed/worst", "width"), span_of(run, "lod/worst", "width"),
                        span_of(run, "msfem/worst", "width"), span_of(run, "enriched/worst", "width")));
  run.found("Each random medium is a single draw. Equal unknowns are not equal cost: the bases of LOD and `enriched` "
            "are far denser, and [slower to build](../../docs/speed.md).");
}

} // namespace

int main(int argc, char** argv) {
  return run_experiment(
      argc, argv,
      {"rivals", "Rivals: oversampling, LOD and the best possible", {6, 3, 1, not_applicable, paper_medium_names()}},
      story);
}
