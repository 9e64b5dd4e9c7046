// −div(a∇u) = 1 on the unit disk, where each site of a square lattice conducts with 4 or ¼ by the toss of a coin.
// §3, Tables 11 and 12. The text does not give the number of sites: we take 64 a side, and 16 to reconstruct.
#include "verdicts/disk_study.hpp"

using namespace upscaling;

namespace {

void test_claims(Experiment& run, const Ensemble& ensemble) {
  // A method converges if its error falls faster than √h over the sweep.
  const auto rate_key = [](Method method) { return error_key("rate/coarse", method, "L1"); };
  const auto converges = [&](const Values& draw, Method method) { return draw.at(rate_key(method)) > 0.5; };
  const auto rate = [&](Method method) { return median_of(ensemble.draws, rate_key(method)); };
  const Poll stalls = poll(ensemble, [&](const Values& draw) { return holds_if(!converges(draw, Method::lfem)); });
  run.claim(ensemble.prefix + "lfem_fails_to_converge",
            {"§3", "LFEM fails to converge on percolation.", stalls.finding,
             fmt::format("Its coarse L1 rate is below 0.5: {}; median {:.2f}.", stalls.text, rate(Method::lfem))});
  const Poll global = poll(ensemble, [&](const Values& draw) {
    return holds_if(std::ranges::all_of(global_methods, [&](Method method) { return converges(draw, method); }));
  });
  run.claim(
      ensemble.prefix + "global_methods_converge",
      {"§3", "The four methods with a global F converge on percolation.", global.finding,
       fmt::format("All four coarse L1 rates are above 0.5: {}; medians {:.2f} (FEM_ψ), {:.2f} (FEM_ξ), {:.2f} "
                   "(MBFEM), {:.2f} (FVM).",
                   global.text, rate(Method::fem_psi), rate(Method::fem_xi), rate(Method::mbfem), rate(Method::fvm))});

  const Poll flat = poll(ensemble, [](const Values& draw) { return holds_if(draw.at("eta_min") > 2); });
  run.claim(
      ensemble.prefix + "flat_triangles",
      {"§3", "Percolation makes triangles of T^F flat.", flat.finding,
       fmt::format("Some triangle has no angle between 30° and 150°: {}; the largest weak aspect ratio is {:.1f}.",
                   flat.text, std::ranges::max(column(ensemble.draws, "eta_min")))});
}

void story(Experiment& run) {
  DiskStudy disk(run, percolation_medium<64>, {percolation_medium<16>, "16 sites a side"});
  disk.tabulate_errors(11);
  if (run.table_only()) return;
  disk.draw_medium(20);
  disk.sweep(21);
  const std::vector<Version> versions{{"64 sites a side", disk.ensemble(percolation_medium<64>, Rates::measure)},
                                      {"32 sites a side", disk.ensemble(percolation_medium<32>, Rates::skip)},
                                      {"16 sites a side", disk.ensemble(percolation_medium<16>, Rates::measure)}};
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
  test_claims(run, both.printed);
  test_claims(run, both.reconstructed);
  const Trend errors = trend(both.printed.draws, "eta_min", "coarse");
  run.diagnose("flatness_raises_errors",
               {"§3", "From draw to draw, flatter triangles give larger errors.", errors.rises, errors.evidence});
}

} // namespace

int main(int argc, char** argv) {
  return run_experiment(argc, argv, {"percolation", "Site percolation", random_disk_defaults}, story);
}
