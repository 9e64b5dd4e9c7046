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

// The second author's later code has a far higher contrast than the paper prints. We tried it because no number of
// sites gives the paper's aspect ratio, so it is a fit to that one number.
void weigh_later_contrast(Experiment& run, const Draws& printed, const Draws& later) {
  const Ensemble read = split_ensembles({}, later, Kind::random).reconstructed;
  for (const std::string group : {"coarse/", "fine/", "eta_min/"})
    run.record(with_prefix(read.prefix + "variant/contrast_101/ensemble/" + group,
                           under_prefix("ensemble/" + group, summarise(read.draws))));
  if (run.published().empty()) return;

  // The median over a method's eight errors, of our median over the paper's value.
  const auto against_paper = [&](const Draws& draws, Method method) {
    std::vector<double> ratios;
    for (const char* mesh : {"coarse", "fine"})
      for (const std::string& norm : norm_keys) {
        const std::string key = error_key(mesh, method, norm);
        ratios.push_back(median(column(draws, key)) / run.published().at(key));
      }
    return median(ratios);
  };
  const Draws printed_as_read = split_ensembles({}, printed, Kind::random).reconstructed.draws;
  Table table{.name = "contrast",
              .caption = "Our errors over the paper's on 64 sites a side, with the methods as read: at the printed "
                         "contrast, and at that of the second author's later code. Each is the median of eight errors.",
              .header = {"method", "4 or 1/4", "101 or 1"}};
  for (const Method method : paper_methods)
    table.rows.push_back({label(method), Cell(against_paper(printed_as_read, method), ".2f"),
                          Cell(against_paper(read.draws, method), ".2f")});
  run.add(table);

  const double published = run.published().at("eta_min");
  const std::vector<double> ratios = column(later, "eta_min");
  const auto beyond = std::ranges::count_if(ratios, [&](double ratio) { return ratio > published; });
  run.found(fmt::format(
      "The paper's weak aspect ratio of {:.1f} has a likely cause, which we fitted to that number: the second author's "
      "later code has sites of 1 and 101. With those, {} of {} draws exceed it, and the median is {:.1f}. Against "
      "this, "
      "LFEM's errors are then {:.1f} times the paper's, where the printed contrast gives {:.1f} times.",
      published, beyond, ratios.size(), median(ratios), against_paper(read.draws, Method::lfem),
      against_paper(printed_as_read, Method::lfem)));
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
  const Version later{"64 sites of 1 or 101", disk.ensemble(later_percolation_medium, Rates::skip)};
  compare_versions(run, {versions[0], versions[1], versions[2], later});
  weigh_later_contrast(run, versions.front().draws, later.draws);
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
