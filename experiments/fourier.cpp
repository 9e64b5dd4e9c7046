// −div(a∇u) = 1 on the unit disk, where log a is a sum of random Fourier modes with |k| ≤ 6: no scale is separated.
// §3, Tables 5 to 8. The reconstruction takes |k| ≤ 4, as the second author's later code does.
#include "verdicts/disk_study.hpp"

using namespace upscaling;

namespace {

void show_convergence(Experiment& run, const DiskStudy& disk, const SweepCharts& charts, const std::string& mesh,
                      int table, int figure) {
  run.add(Figure{mesh + "_convergence",
                 fmt::format("Errors on the {} mesh{}, as printed (after Figure {}).", mesh, seed_note(run), figure),
                 charts.all_errors(mesh), 2});
  disk.tabulate(mesh + "_rates", "rate/" + mesh, "Rates of convergence on the " + mesh + " mesh", table);
}

void claim_fine_errors_larger(Experiment& run, const Ensemble& ensemble) {
  const auto coarse_over_fine = [](const Values& draw) {
    double product = 1;
    for (const Method method : global_methods)
      for (const std::string& norm : norm_keys)
        product *= draw.at(error_key("coarse", method, norm)) / draw.at(error_key("fine", method, norm));
    return std::pow(product, 1.0 / 16);
  };
  const Criterion smaller{"The mean coarse error of the four global methods, over their fine one,", coarse_over_fine,
                          Wanted::below, 1};
  const double exchanged = 1 / coarse_over_fine(ensemble.draws.front());
  run.claim(
      ensemble.prefix + "fine_errors_larger",
      put_to_test("§3", "On the Fourier medium the fine errors are larger than the coarse ones.", smaller, ensemble),
      Control{"with the two tables exchanged", smaller(exchanged), exchanged});
}

void diagnose_trends(Experiment& run, const Draws& draws) {
  const Trend fine = trend(draws, "eta_star_max", "fine");
  run.diagnose(
      "fine_errors_follow_aspect_ratio",
      {"§3", "From draw to draw, the fine errors grow with the aspect ratio of T^F.", fine.rises, fine.evidence});
  const Trend coarse = trend(draws, "eta_star_max", "coarse");
  run.diagnose("coarse_errors_ignore_aspect_ratio",
               {"§3", "From draw to draw, the coarse errors do not depend on the aspect ratio of T^F.",
                coarse.rises == Finding::inconclusive ? coarse.rises : Finding::does_not_hold, coarse.evidence});
}

void story(Experiment& run) {
  DiskStudy disk(run, fourier_medium<6>, {fourier_medium<4>, "R = 4"});
  disk.tabulate_errors(5);
  if (run.table_only()) return;
  disk.introduce("Here log a is a sum of random waves with up to R = 6 periods per unit, so no scale stands apart.",
                 14);
  disk.sweep();
  const Version printed{"R = 6, as printed", disk.ensemble(fourier_medium<6>, Rates::measure)};
  const Version fitted{"R = 4", disk.ensemble(fourier_medium<4>, Rates::measure)};
  const SweepCharts charts = disk.draw_sweep(15, printed.draws);
  show_convergence(run, disk, charts, "coarse", 7, 16);
  show_convergence(run, disk, charts, "fine", 8, 17);
  run.record(with_prefix("variant/radius_4/", as_printed(summarise(fitted.draws))));
  compare_versions(run, {printed, fitted});
  const Ensembles both = split_ensembles(printed.draws, fitted.draws, Kind::random);
  disk.judge(both);

  diagnose_trends(run, both.printed.draws);
  claim_trend_across_media(run, disk.study().problem().space());
  if (!run.on_default_meshes()) return;
  // LFEM converges here, once its cells resolve the waves. So the control comes from another medium.
  const FineSpace<2>& space = disk.study().problem().space();
  const FineProblem<2> other(space, trigonometric_medium(space.mesh()));
  const Values stalling = Study(other, schemes_of({Method::lfem})).sweep({4, 5}, Conditioning::skip);
  for (const Ensemble* ensemble : {&both.printed, &both.reconstructed}) {
    claim_fine_errors_larger(run, *ensemble);
    claim_convergence(run, *ensemble, stalling);
  }
}

} // namespace

int main(int argc, char** argv) {
  return run_experiment(argc, argv, {"fourier", "Random Fourier modes", random_disk_defaults}, story);
}
