#include "write_up/report.hpp"

#include "report/output.hpp"
#include "run_and_check/staleness.hpp"
#include "write_up/findings.hpp"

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

// The title and the first picture of each experiment's page, three to a row.
std::string gallery(const Path& figures) {
  std::string text = "| | | |\n| :---: | :---: | :---: |\n";
  constexpr std::size_t columns = 3;
  for (std::size_t place = 0; place < experiment_names.size(); ++place) {
    const std::string& name = experiment_names[place];
    const std::string page = read_file(figures / name / "README.md");
    const std::string title = page.substr(2, page.find('\n') - 2);
    const std::size_t start = page.find("](", page.find("![")) + 2;
    const std::string picture = page.substr(start, page.find(')', start) - start);
    text += fmt::format(R"(| <a href="{0}/README.md"><img src="{0}/{1}" width="280" alt="{0}"><br>{2}</a> )", name,
                        picture, title);
    if (place + 1 == experiment_names.size())
      text += "|";
    else if (place % columns == columns - 1)
      text += "|\n";
  }
  return text;
}

constexpr const char* untested = R"(### What stays untested

| where | statement | why |
| --- | --- | --- |
| §1 | The coarse mesh could have as few as N^0.01 nodes. | It is an illustration, and no mesh within reach is large enough to tell. |
| §1.1 | In three dimensions and more, u∘F⁻¹ has two derivatives. | A fine mesh in three dimensions is too coarse to show that. `inversion` tests what follows from it: that FEM_ψ converges as O(h). |
| §1.1 | The load need only be in L^p, and the estimates are uniform over a sequence of media. | A fine mesh has only bounded loads, and only finitely many scales. |
| §1.1 to §1.5 | The constants of the error bounds depend on the named quantities alone. | The paper gives no values for them. We test the rates, and the trend with the aspect ratio. |
| §1.2 | The inverse of FEM_ψ's matrix is close to a hierarchical matrix. | It follows from a cited theorem, and shows only for far more unknowns than ours. |
| §1.5 | The operator Δ − ∇V·∇ can be up-scaled in the same way. | The paper only mentions it. |)";

constexpr const char* bibliography = R"(## Bibliography

- H. Owhadi and L. Zhang, "Metric-based upscaling", *Comm. Pure Appl. Math.* 60, 675–723, 2007. The paper; we follow the preprint of 15 November 2005, arXiv:math/0505223.
- T. Y. Hou and X.-H. Wu, "A multiscale finite element method for elliptic problems in composite materials and porous media", *J. Comput. Phys.* 134, 169–189, 1997. LFEM, and oversampling.
- G. Allaire and R. Brizzi, "A multiscale finite element method for numerical homogenization", *Multiscale Model. Simul.* 4, 790–812, 2005. Elements composed with a local F.
- A. Målqvist and D. Peterseim, "Localization of elliptic multiscale problems", *Math. Comp.* 83, 2583–2603, 2014. LOD.
- P. Henning and D. Peterseim, "Oversampling for the multiscale finite element method", *Multiscale Model. Simul.* 11, 1149–1175, 2013. Its element correctors.
- H. Owhadi, "Multigrid with rough coefficients and multiresolution operator decomposition from hierarchical information games", *SIAM Rev.* 59, 99–149, 2017. Gamblets.
- E. T. Chung, Y. Efendiev and W. T. Leung, "Constraint energy minimizing generalized multiscale finite element method", *Comput. Methods Appl. Mech. Engrg.* 339, 298–319, 2018. CEM.
- I. Babuška and R. Lipton, "Optimal local approximation spaces for generalized finite element methods with application to multiscale problems", *Multiscale Model. Simul.* 9, 373–406, 2011. The kind of space that `enriched` uses.
- A. Buhr and K. Smetana, "Randomized local model order reduction", *SIAM J. Sci. Comput.* 40, A2120–A2151, 2018. Training by random loads.
- A. Pinkus, *n-Widths in Approximation Theory*, Springer, 1985. The Kolmogorov width.)";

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
  report.add_text(fmt::format("# Does the paper reproduce?\n\n{}\n\n## Findings\n\n{}", gallery(figures), answer));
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
                  "are random. The first two shares compare with the median of our draws. *In our range* is the "
                  "weakest measure: one wild draw widens that range, and as "
                  "reconstructed so do FVM's tie rules. A smaller error is better, but a smaller rate is worse.\n\n" +
                  to_markdown(count_table(all)));
  report.add_text(
      "## The claims\n\nEach statement of the paper that we have tested stands here once, however many tests bear "
      "on it. The experiments' pages have the evidence for each medium, and the controls.\n\n" +
      to_markdown(claims.table));
  report.add_text(untested);

  report.add_text("## Index\n\nOur copy of the paper has captions but no images, so our figures are drawn after its "
                  "captions and text.\n\n" +
                  index(figures, "table", our_tables, ".md") + '\n' + index(figures, "figure", our_figures, ".png"));
  report.add_text(bibliography);
  report.add_file("README.md", report.report());
  report.save({}, is_unchanged);
  return answer;
}

} // namespace upscaling
