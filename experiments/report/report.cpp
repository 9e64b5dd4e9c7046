#include "report/report.hpp"

#include "error_study/statistics.hpp"
#include "output/output.hpp"
#include "report/claim_tally.hpp"

#include <algorithm>

namespace upscaling {
namespace {

std::string index(const Path& figures, const std::string& kind, const std::vector<std::string>& files,
                  const std::string& suffix) {
  std::string text = fmt::format("| the paper's {} | ours |\n| ---: | --- |\n", kind);
  int number = 0;
  for (const std::string& stem : files) {
    if (!exists(figures / (stem + suffix)))
      throw std::runtime_error(fmt::format("no experiment wrote {}{}", stem, suffix));
    text += fmt::format("| {0} | [{1}{2}]({1}{2})", ++number, stem, suffix);
    const Path read = Path(stem + suffix).replace_filename("reconstructed_" + Path(stem + suffix).filename().string());
    text += exists(figures / read) ? fmt::format(", and [as reconstructed]({}) |\n", read.string()) : " |\n";
  }
  return text;
}

// The figures are measured here. The words around them are ours, and need a new look whenever those move.
std::string findings(const AllResults& all, const ClaimTally& claims) {
  const auto errors = [&](const std::string& prefix, const std::vector<std::string>& experiments) {
    return agreement(all, prefix, [&](const std::string& experiment, const std::string& key) {
      return is_error(key) && (experiments.empty() || std::ranges::count(experiments, experiment) > 0);
    });
  };
  const auto near = [](const Agreement& found) { return 100.0 * found.within_twice() / found.count(); };
  const std::vector<std::string> fitted_on{"trigonometric", "channel"};
  const std::vector<std::string> others{"fourier", "fractal"};
  const Values& trigonometric = all.at("trigonometric").values;
  const Verdict& flatness = all.at("percolation").verdicts.at(reconstructed_prefix + "eta_min");
  const auto count = [&](Finding finding) { return claims.counts.contains(finding) ? claims.counts.at(finding) : 0; };
  const auto ratio = [&](const char* method) {
    return trigonometric.at("fine/lfem/L1") / trigonometric.at(fmt::format("fine/{}/L1", method));
  };
  return fmt::format(
      "1. **The main result reproduces** (shown). On all five media, the methods that use the global coordinates F "
      "beat "
      "LFEM, which looks at one coarse cell at a time. On the trigonometric medium their fine L1 errors are {:.0f} to "
      "{:.0f} times smaller.\n"
      "2. **The tables do not follow from the text as printed** (shown). Only {:.0f}% of the paper's {} errors are "
      "within a factor of two of ours. "
      "{} numbers match to every digit, but they are the ones from which we recovered its mesh, load and norms, so "
      "they are no test.\n"
      "3. **Two methods seem to have been computed otherwise than described** (conjectured). With FEM_ψ on the "
      "deformed mesh, and "
      "MBFEM with ∇F transposed, the share within a factor of two rises from {:.0f}% to {:.0f}% on the two media to "
      "which we fitted these readings.\n"
      "4. **The Fourier and fractal media seem to differ from their description** (conjectured). With the parameters "
      "of the second "
      "author's later code, and those readings, {} of their {} errors lie in the range of our random draws, against {} "
      "as printed. "
      "This is a fit, not a prediction.\n"
      "5. **Some differences stay unexplained** (open): the fine H1 errors, MBFEM, FVM and LFEM on the trigonometric "
      "medium, and "
      "percolation, whose weak aspect ratio is {:.1f} in the paper and at most {:.1f} in our draws.\n"
      "6. **Most of the paper's claims hold** (shown, by criteria of our own). Of {}, {} hold, {} do not, and the "
      "evidence is inconclusive for {}. "
      "Those that fail are mostly about the stability and accuracy of FVM, and about convergence under refinement.",
      std::min({ratio("fem_psi"), ratio("fem_xi"), ratio("mbfem"), ratio("fvm")}),
      std::max({ratio("fem_psi"), ratio("fem_xi"), ratio("mbfem"), ratio("fvm")}), near(errors("", {})),
      errors("", {}).count(), agreement(all, "", [](const std::string&, const std::string&) { return true; }).matching,
      near(errors("", fitted_on)), near(errors(reconstructed_prefix, fitted_on)),
      errors(reconstructed_prefix, others).in_range, errors("", others).count(), errors("", others).in_range,
      flatness.published, flatness.high, claims.table.rows.size(), count(Finding::holds), count(Finding::does_not_hold),
      count(Finding::inconclusive));
}

std::string pages(const Path& figures) {
  std::string text;
  for (const std::string& name : experiment_names) {
    const std::string page = read_file(figures / name / "README.md");
    text += fmt::format("- [{}]({}/README.md)\n", page.substr(2, page.find('\n') - 2), name);
  }
  return text.substr(0, text.size() - 1);
}

const std::vector<std::string> our_tables{"trigonometric/coarse_errors",
                                          "trigonometric/fine_errors",
                                          "channel/coarse_errors",
                                          "channel/fine_errors",
                                          "fourier/coarse_errors",
                                          "fourier/fine_errors",
                                          "fourier/coarse_rates",
                                          "fourier/fine_rates",
                                          "fractal/coarse_errors",
                                          "fractal/fine_errors",
                                          "percolation/coarse_errors",
                                          "percolation/fine_errors",
                                          "splines/fourier_coarse_errors",
                                          "splines/fourier_fine_errors",
                                          "splines/percolation_coarse_errors",
                                          "splines/percolation_fine_errors"};

const std::vector<std::string> our_figures{"compensation/disk",
                                           "compensation/torus",
                                           "compensation/basis",
                                           "compensation/basis",
                                           "compensation/basis",
                                           "inversion/rings",
                                           "compensation/coarse_solution",
                                           "compensation/reconstruction",
                                           "trigonometric/medium",
                                           "trigonometric/medium",
                                           "trigonometric/sweep",
                                           "channel/medium",
                                           "channel/sweep",
                                           "fourier/medium",
                                           "fourier/sweep",
                                           "fourier/coarse_convergence",
                                           "fourier/fine_convergence",
                                           "fractal/medium",
                                           "fractal/sweep",
                                           "percolation/medium",
                                           "percolation/sweep",
                                           "splines/fourier",
                                           "splines/percolation"};

} // namespace

std::string write_report(const Path& figures) {
  AllResults all;
  for (const std::string& name : experiment_names) all[name] = read_results(figures / name / "results.json");
  const ClaimTally claims = tally_claims(all);
  std::string answer = findings(all, claims);

  Output report(figures, true);
  report.add_text("# Does the paper reproduce?\n\n" + answer);
  report.add_text(
      "`make reproduce-all` writes this page. The paper is H. Owhadi and L. Zhang, *Metric based up-scaling*, in the "
      "preprint of 15 November 2005. [The method](../docs/method.md) defines every term and symbol. *As printed* means "
      "that we follow the paper's text. *As reconstructed* means our guess at what its authors computed; "
      "[The paper and us](../docs/paper.md) says how that was found, and what it was fitted to.");
  report.add_text(
      "## The numbers\n\nOur error over the paper's, as printed → as reconstructed. Each ratio is the median over the "
      "eight errors of a method, and for a random medium ours is the median of 39 draws.\n\n" +
      to_markdown(ratio_table(all)));
  report.add(ratio_figure(all));
  report.add_text("Only the 41 numbers of the trigonometric medium could match to every digit, since the other media "
                  "are random. *In our range* "
                  "is over the draws, and as reconstructed also over FVM's tie rules. A smaller error is better, but a "
                  "smaller rate is worse.\n\n" +
                  to_markdown(count_table(all)));
  report.add_text("## The claims\n\nEach claim that the paper makes stands here once. The experiments' pages have the "
                  "evidence for each medium.\n\n" +
                  to_markdown(claims.table));
  report.add_text("## The experiments\n\n" + pages(figures));
  report.add_text("## Index\n\nOur copy of the paper has captions but no images, so our figures are drawn after its "
                  "captions and text.\n\n" +
                  index(figures, "table", our_tables, ".md") + '\n' + index(figures, "figure", our_figures, ".png"));
  report.add_file("README.md", report.report());
  report.save();
  return answer;
}

} // namespace upscaling
