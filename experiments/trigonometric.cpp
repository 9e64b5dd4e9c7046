// −div(a∇u) = 1 on the unit disk, where a is a sum of ratios of waves on five scales.
// This is the paper's one deterministic medium, and so the one whose digits can be compared. §3, Tables 1 and 2.
#include "error_study/tables.hpp"
#include "reconstruction/diagnostics.hpp"
#include "reconstruction/open_questions.hpp"
#include "verdicts/disk_study.hpp"

using namespace upscaling;

namespace {

// Cell resonance is an error that grows as the coarse mesh is refined.
void test_resonance(Experiment& run, const Ensemble& ensemble) {
  const auto history = [&](Method method, const std::string& norm) {
    std::vector<double> errors;
    for (int level = 1; level <= 5; ++level)
      errors.push_back(ensemble.draws.front().at(fmt::format("sweep/{}/{}", level, error_key("coarse", method, norm))));
    return errors;
  };
  // On the last level against the best of the others.
  const auto growth = [&](Method method, const std::string& norm) {
    const std::vector<double> errors = history(method, norm);
    return errors.back() / *std::min_element(errors.begin(), errors.end() - 1);
  };
  const auto rises = [&](Method method, const char* statement) {
    return Claim{"§3", statement, is_smaller(1, growth(method, "L1")),
                 fmt::format("Its coarse L1 error on levels 1 to 5: {:.4f}.", fmt::join(history(method, "L1"), ", "))};
  };
  run.claim(ensemble.prefix + "lfem_resonance",
            rises(Method::lfem, "LFEM's error grows as the coarse mesh is refined (cell resonance)."));
  run.diagnose(ensemble.prefix + "fvm_error_rises",
               rises(Method::fvm, "FVM's error rises on the finest coarse meshes."));

  double worst = 0;
  std::string which;
  for (const Method method : {Method::fem_psi, Method::fem_xi, Method::mbfem, Method::fvm})
    for (const std::string& norm : norm_keys)
      if (growth(method, norm) > worst) {
        worst = growth(method, norm);
        which = fmt::format("{}'s {}", label(method), norm_label(norm));
      }
  run.claim(
      ensemble.prefix + "no_global_resonance",
      {"§3", "The four methods with a global F have no cell resonance.", is_smaller(worst, 1),
       fmt::format("Of their coarse errors on level 5, {} is {:.2f} times its best on levels 1 to 4.", which, worst)});
}

void story(Experiment& run) {
  DiskStudy disk(run, trigonometric_medium);
  disk.tabulate_errors(1);
  if (run.table_only()) return;
  disk.draw_medium(10, 512);
  disk.sweep(11);
  if (run.published().empty()) return;
  const Draws draws = disk.only_draw();
  const Ensembles both = split_ensembles(draws, draws, Kind::deterministic);
  disk.judge(both);
  add_diagnostics(run, disk.study());
  try_other_h1_errors(run, disk.study());
  try_other_loads(run, disk.study());
  for (const Ensemble* ensemble : {&both.printed, &both.reconstructed}) {
    test_resonance(run, *ensemble);
    claim_convergence(run, *ensemble);
  }

  const auto fine = static_cast<double>(std::ranges::count(disk.study().problem().mesh().on_boundary, false));
  const double coarse = disk.values().at("unknowns/mbfem");
  run.diagnose("compression",
               {"§3", "The operator is compressed by a factor of about 300.",
                holds_if(std::abs(fine / coarse - 300) < 30),
                fmt::format("{:.0f} unknowns become {:.0f}, a factor of {:.0f}.", fine, coarse, fine / coarse)});
}

} // namespace

int main(int argc, char** argv) {
  return run_experiment(argc, argv, {"trigonometric", "The trigonometric medium", disk_defaults}, story);
}
