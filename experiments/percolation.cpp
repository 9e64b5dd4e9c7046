// −div(a∇u) = 1 on the unit disk, where each site of a square lattice conducts with 4 or ¼ by the toss of a coin.
// §3, Tables 11 and 12. The text does not give the number of sites: we take 64 a side, and 16 to reconstruct.
#include "benchmark/statistics.hpp"
#include "verdicts/disk_study.hpp"

using namespace upscaling;

namespace {

void test_claims(Experiment& run, const Ensemble& ensemble, const Values& mild) {
  // A method converges if its error falls faster than √h over the sweep.
  const Values& first = ensemble.draws.front();
  const Criterion stalls = criterion("The rate of its coarse L1 error", "rate/coarse/lfem/L1", Wanted::below, 0.5);
  run.claim(ensemble.prefix + "lfem_fails_to_converge",
            put_to_test("§3", "LFEM fails to converge on percolation.", stalls, ensemble),
            control_of(stalls, "FEM_ψ", standing_in(first, "fem_psi", Method::lfem)));

  std::vector<std::string> medians;
  medians.reserve(global_methods.size());
  for (const Method method : global_methods)
    medians.push_back(fmt::format(
        "{:.2f} for {}", median(column(ensemble.draws, error_key("rate/coarse", method, "L1"))), label(method)));
  const Criterion converge{"The least of their coarse L1 rates",
                           [](const Values& draw) {
                             double least = HUGE_VAL;
                             for (const Method method : global_methods)
                               least = std::min(least, draw.at(error_key("rate/coarse", method, "L1")));
                             return least;
                           },
                           Wanted::above, 0.5};
  Claim global = put_to_test("§3", "The four methods with a global F converge on percolation.", converge, ensemble);
  global.evidence += fmt::format(" The median rate is {}.", fmt::join(medians, ", "));
  run.claim(ensemble.prefix + "global_methods_converge", global,
            control_of(converge, "LFEM", standing_in(first, "lfem", Method::fem_xi)));

  const Criterion flat = criterion("The weak aspect ratio", "eta_min", Wanted::above, 2);
  Claim flattens = put_to_test("§3", "Percolation makes triangles of T^F flat.", flat, ensemble);
  flattens.evidence += fmt::format(" Our limit of 2 is lenient: the paper has {:.1f}, and our largest is {:.1f}.",
                                   run.published().at("eta_min"), std::ranges::max(column(ensemble.draws, "eta_min")));
  run.claim(ensemble.prefix + "flat_triangles", flattens, control_of(flat, "the trigonometric medium", mild));
}

void story(Experiment& run) {
  DiskStudy disk(run, percolation_medium<64>, {percolation_medium<16>, "16 sites a side"});
  disk.tabulate_errors(11);
  if (run.table_only()) return;
  disk.introduce("Here each site of a square lattice conducts with 4 or ¼, by the toss of a coin. The paper does not "
                 "give the number of sites; we take 64 a side, and 16 to reconstruct.",
                 20);
  disk.sweep();
  const std::vector<Version> versions{{"64 sites a side", disk.ensemble(percolation_medium<64>, Rates::measure)},
                                      {"32 sites a side", disk.ensemble(percolation_medium<32>, Rates::skip)},
                                      {"16 sites a side", disk.ensemble(percolation_medium<16>, Rates::measure)}};
  disk.draw_sweep(21, versions.front().draws);
  compare_versions(run, versions);
  for (const int k : {0, 1}) {
    const Ensemble read = split_ensembles({}, versions[k].draws, Kind::random).reconstructed;
    for (const std::string mesh : {"coarse/", "fine/", "eta_min/"})
      run.record(with_prefix(fmt::format("{}variant/sites_{}/ensemble/{}", read.prefix, 64 >> k, mesh),
                             under_prefix("ensemble/" + mesh, summarise(read.draws))));
  }
  const Ensembles both = split_ensembles(versions.front().draws, versions.back().draws, Kind::random);
  disk.judge(both);
  if (!run.on_default_meshes()) return;
  const FineSpace<2>& space = disk.study().problem().space();
  const FineProblem<2> mild(space, trigonometric_medium(space.mesh()));
  const Values control = Study(mild, {}).measure(run.parameters().coarse_level, Conditioning::skip);
  test_claims(run, both.printed, control);
  test_claims(run, both.reconstructed, control);
  const Trend errors = trend(both.printed.draws, "eta_min", "coarse");
  run.diagnose("flatness_raises_errors",
               {"§3", "From draw to draw, flatter triangles give larger errors.", errors.rises, errors.evidence});
}

} // namespace

int main(int argc, char** argv) {
  return run_experiment(argc, argv, {"percolation", "Site percolation", random_disk_defaults}, story);
}
