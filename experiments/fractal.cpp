// −div(a∇u) = 1 on the unit disk, where a is a product of five random checkerboards, each half as fine as the next.
// §3, Tables 9 and 10.
#include "verdicts/disk_study.hpp"

using namespace upscaling;

namespace {

void story(Experiment& run) {
  const FittedMedium later{later_fractal_medium, "factors in [1/3, 3] on 2 × 2 to 32 × 32 tiles"};
  DiskStudy disk(run, fractal_medium, later);
  disk.tabulate_errors(9);
  if (run.table_only()) return;
  disk.introduce("Here a is a product of five random checkerboards, each twice as fine as the last.", 18);
  disk.sweep();
  const Version printed{"as printed", disk.ensemble(fractal_medium, Rates::skip)};
  const Version fitted{later.difference, disk.ensemble(later.sample, Rates::skip)};
  disk.draw_sweep(19, printed.draws);
  compare_versions(run, {printed, fitted});
  disk.judge(split_ensembles(printed.draws, fitted.draws, Kind::random));

  const Trend errors = trend(printed.draws, "eta_min", "coarse");
  run.diagnose(
      "errors_follow_weak_aspect_ratio",
      {"§1.3", "From draw to draw, the errors grow with the weak aspect ratio.", errors.rises, errors.evidence});
}

} // namespace

int main(int argc, char** argv) {
  return run_experiment(argc, argv, {"fractal", "A random fractal", random_disk_defaults}, story);
}
