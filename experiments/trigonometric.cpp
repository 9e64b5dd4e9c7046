// −div(a∇u) = 1 on the unit disk, where a is a sum of ratios of waves on five scales.
// This is the paper's one deterministic medium, and so the one whose digits can be compared. §3, Tables 1 and 2.
#include "benchmark/statistics.hpp"
#include "benchmark/tables.hpp"
#include "reconstruction/diagnostics.hpp"
#include "reconstruction/open_questions.hpp"
#include "theory/broken_energy.hpp"
#include "verdicts/disk_study.hpp"
#include "verdicts/fine_levels.hpp"

using namespace upscaling;

namespace {

// A coarse error on level 5, over the best on the other levels.
double growth(const Values& found, std::string_view scheme, const std::string& norm) {
  const auto on = [&](int level) {
    return found.at(fmt::format("sweep/{}/{}", level, error_key("coarse", scheme, norm)));
  };
  return on(5) / std::min({on(1), on(2), on(3), on(4)});
}

// The paper blames control volumes that are made of whole fine ones. Ours share the fine nodes that tie, which removes
// that cause. So the claim is judged on the rules that give each node to one volume, and ours is the control.
// The paper reports on one such rule, which it does not name, so one rule that shows the rise bears it out.
void test_rise_of_fvm(Experiment& run, const Values& draw) {
  std::vector<double> growths;
  for (const Scheme& rule : tie_rules()) growths.push_back(growth(draw, rule.key, "L1"));
  const auto rising = std::ranges::count_if(growths, [](double factor) { return factor > 1; });
  const Claim claim{
      .section = "§3",
      .statement =
          "FVM's error rises on the finest coarse meshes, because its control volumes are made of whole fine ones.",
      .evidence = fmt::format("The paper does not say its rule for making them so. The error rises under {} of our {}.",
                              rising, growths.size())};
  for (const std::string& prefix : {std::string(), reconstructed_prefix})
    claim_number(run, prefix + "fvm_error_rises", claim,
                 {"Its coarse L1 error on level 5 over its best on the other levels, under the worst rule,",
                  std::ranges::max(growths)},
                 Wanted::above, 1, {"FVM with shared fine volumes", growth(draw, "fvm", "L1")});
}

// The theorem of §1.3 is about FEM_ξ's own field, which jumps between cells. The tables show only its interpolant.
void test_broken_energy(Experiment& run, const Study& study) {
  Table table{.name = "broken_energy",
              .caption = "Relative errors in the energy, summed cell by cell, of the methods' own fields: without J_h.",
              .header = {"coarse level", "FEM_ξ", "LFEM"}};
  for (int number = 1; number <= 5; ++number) {
    const CoarseLevel<2> level(study.problem(), number);
    const double fem_xi = broken_energy_error(level, study.load(), study.solution());
    const double lfem = lfem_energy_error(level, study.load(), study.solution());
    run.record(fmt::format("diagnostic/broken_energy/{}/fem_xi", number), fem_xi);
    run.record(fmt::format("diagnostic/broken_energy/{}/lfem", number), lfem);
    table.rows.push_back({number, fem_xi, lfem});
  }
  run.add(table);
  // As for the other theorems, only an error that does not fall refutes it.
  const auto last_rate = [](const Values& errors) { return std::log2(errors.at("4/fem_xi") / errors.at("5/fem_xi")); };
  const Criterion falls{.quantity = "From level 4 to level 5, its rate",
                        .measure = last_rate,
                        .wanted = Wanted::above,
                        .limit = 0.25,
                        .refuted_at = 0};
  const Values errors = under_prefix("diagnostic/broken_energy/", run.values());
  const Ensemble only{.draws = {errors}, .kind = Kind::deterministic};
  const Values control{{"4/fem_xi", errors.at("4/lfem")}, {"5/fem_xi", errors.at("5/lfem")}};
  run.claim("fem_xi_broken_energy",
            put_to_test("§1.3", "The error of FEM_ξ in the energy, summed cell by cell, is O(h^α) for some α > 0.",
                        falls, only),
            control_of(falls, "LFEM", control));
}

// Cell resonance is an error that grows as the coarse mesh is refined. The paper reads it off the coarse L1 error.
void test_resonance(Experiment& run, const Ensemble& ensemble) {
  const Values& draw = ensemble.draws.front();
  const auto test = [&](const char* key, const char* statement, const Criterion& criterion, Method control,
                        Method replaced) {
    run.claim(ensemble.prefix + key, put_to_test("§3", statement, criterion, ensemble),
              control_of(criterion, label(control), standing_in(draw, upscaling::key(control), replaced)));
  };
  test("lfem_resonance", "LFEM's error grows as the coarse mesh is refined (cell resonance).",
       criterion("The rate of its coarse L1 error", "rate/coarse/lfem/L1", Wanted::below, 0), Method::fem_psi,
       Method::lfem);
  const auto least_rate = [](const Values& found) {
    double least = HUGE_VAL;
    for (const Method method : global_methods)
      least = std::min(least, found.at(error_key("rate/coarse", method, "L1")));
    return least;
  };
  test("no_global_resonance", "The four methods with a global F have no cell resonance.",
       {"The least rate of their coarse L1 errors", least_rate, Wanted::above, 0}, Method::lfem, Method::fem_xi);

  std::map<double, std::string> growths;
  for (const Method method : global_methods)
    for (const std::string& norm : norm_keys)
      growths[growth(draw, key(method), norm)] = fmt::format("{}'s {}", label(method), norm_label(norm));
  const auto& [worst, which] = *growths.rbegin();
  run.diagnose(ensemble.prefix + "all_coarse_errors_fall",
               {"§3", "In every norm, the four methods with a global F are best on the finest coarse mesh.",
                holds_if(worst < 1),
                fmt::format("On level 5, {} error is {:.2f} times its best on the other levels.", which, worst)});
}

void test_compression(Experiment& run, const DiskStudy& disk) {
  const auto fine = static_cast<double>(std::ranges::count(disk.study().problem().mesh().on_boundary, false));
  const auto miss = [&](const char* unknowns) { return std::abs(fine / disk.values().at(unknowns) / 300 - 1); };
  const double coarse = disk.values().at("unknowns/mbfem");
  claim_number(run, "compression",
               {"§3",
                "The operator is compressed by a factor of about 300.",
                {},
                fmt::format("Its {:.0f} unknowns become {:.0f}, a factor of {:.0f}.", fine, coarse, fine / coarse)},
               {"The factor's relative distance from 300", miss("unknowns/mbfem")}, Wanted::below, 0.1,
               {"coarse level 4", miss("sweep/4/unknowns/mbfem")});
}

void story(Experiment& run) {
  DiskStudy disk(run, trigonometric_medium);
  disk.tabulate_errors(1);
  if (run.table_only()) return;

  disk.introduce("Here a is a sum of ratios of waves on five scales. It is the paper's one medium that is not random, "
                 "so digits can be compared.",
                 10, 512);
  disk.sweep();
  disk.draw_sweep(11, {});
  if (run.published().empty()) return;
  const Draws draws = disk.only_draw();
  const Ensembles both = split_ensembles(draws, draws, Kind::deterministic);
  disk.judge(both);
  compare_fine_levels(run, trigonometric_medium);
  add_diagnostics(run, disk.study());
  try_other_h1_errors(run, disk.study());
  try_other_loads(run, disk.study());
  for (const Ensemble* ensemble : {&both.printed, &both.reconstructed}) {
    test_resonance(run, *ensemble);
    claim_convergence(run, *ensemble, draws.front());
  }
  test_rise_of_fvm(run, draws.front());
  test_broken_energy(run, disk.study());
  test_compression(run, disk);
}

} // namespace

int main(int argc, char** argv) {
  return run_experiment(argc, argv, {"trigonometric", "The trigonometric medium", disk_defaults}, story);
}
