// The figures are measured here. The words around them are ours, and need a new look whenever those move.
#include "write_up/findings.hpp"

namespace upscaling {
namespace {

std::string from_to(const std::vector<double>& values, int decimals) {
  return fmt::format("{:.{}f} to {:.{}f}", std::ranges::min(values), decimals, std::ranges::max(values), decimals);
}

std::string against_lfem(const Values& trigonometric) {
  const auto gains = [&](const char* norm) {
    std::vector<double> ratios;
    ratios.reserve(global_methods.size());
    for (const Method method : global_methods)
      ratios.push_back(trigonometric.at(error_key("fine", Method::lfem, norm)) /
                       trigonometric.at(error_key("fine", method, norm)));
    return ratios;
  };
  return fmt::format("**The paper's comparison reproduces** (shown). On all five media, the methods that use the "
                     "global coordinates F beat LFEM, which looks at one coarse cell at a time. "
                     "On the trigonometric medium and the paper's meshes, their errors are {} times smaller in energy, "
                     "and {} times in L1.",
                     from_to(gains("energy"), 1), from_to(gains("L1"), 0));
}

std::string against_rivals(const Values& rivals) {
  const auto ratios = [&](const char* above, const char* below) {
    std::vector<double> found;
    for (const std::string& medium : paper_medium_names())
      found.push_back(rivals.at(medium + '/' + above) / rivals.at(medium + '/' + below));
    return found;
  };
  return fmt::format(
      "**LFEM is a weak rival** (shown, on one draw of each medium). Its coarse L1 error is {} times "
      "FEM_ξ's. With one ring of oversampling, and no global solve, that becomes {} times. The global F keeps an edge "
      "in the worst case over all loads, where the oversampled method has {} times the error.\n"
      "3. **The paper's space is near the best possible on mild media** (shown). Over all loads, its "
      "worst error is {:.1f} times the least that so many unknowns allow on the "
      "trigonometric medium, and {:.1f} times on the Fourier medium. The later method LOD is within {} "
      "times on all five.",
      from_to(ratios("lfem/coarse_L1", "fem_xi/coarse_L1"), 0),
      from_to(ratios("msfem/coarse_L1", "fem_xi/coarse_L1"), 1), from_to(ratios("msfem/worst", "fem_xi/worst"), 1),
      ratios("fem_deformed/worst", "width")[0], ratios("fem_deformed/worst", "width")[2],
      from_to(ratios("lod/worst", "width"), 1));
}

} // namespace

std::string findings(const AllResults& all, const ClaimTally& claims) {
  const auto errors = [&](const std::string& prefix, const std::vector<std::string>& experiments) {
    return agreement(all, prefix, [&](const std::string& experiment, const std::string& key) {
      return is_error(key) && (experiments.empty() || std::ranges::count(experiments, experiment) > 0);
    });
  };
  const auto near = [&](const std::string& prefix, const std::vector<std::string>& experiments) {
    const Agreement found = errors(prefix, experiments);
    return 100.0 * found.within_twice() / found.count();
  };
  const std::vector<std::string> fitted_on{"trigonometric", "channel"};
  const std::vector<std::string> others{"fourier", "fractal"};
  const Values& trigonometric = all.at("trigonometric").values;
  const Verdict& flatness = all.at("percolation").verdicts.at(reconstructed_prefix + "eta_min");
  const auto count = [&](Finding finding) { return claims.counts.contains(finding) ? claims.counts.at(finding) : 0; };
  return fmt::format(
      "1. {}\n2. {}\n"
      "4. **The tables do not follow from the text as printed** (shown). Only {:.0f}% of the paper's {} errors are "
      "within a factor of two of ours, and that is with a channel whose "
      "width we fitted. {} numbers match to every digit, but we recovered its mesh, load and norms from them, so they "
      "are no test.\n"
      "5. **Two methods and two media seem to differ from their description** (conjectured, and fitted). With FEM_ψ on "
      "the deformed mesh and MBFEM with ∇F transposed, the share within "
      "a factor of two rises from {:.0f}% to {:.0f}% on the two media to which we fitted these readings. With the "
      "parameters of the second author's later code as well, it rises from "
      "{:.0f}% to {:.0f}% on the Fourier and fractal media.\n"
      "6. **Some differences stay unexplained** (open): the fine H1 errors, MBFEM, FVM and LFEM on the trigonometric "
      "medium, and percolation, whose weak aspect ratio is {:.1f} in the "
      "paper and at most {:.1f} in our draws.\n"
      "7. **The paper's fine mesh is not converged** (shown). On the trigonometric medium, one more halving moves the "
      "largest u by {:.1f}%, which is more than the L1 errors that are measured against it.\n"
      "8. **Most of the paper's claims hold** (shown, by criteria of our own, each with a control that it rejects). Of "
      "{}, {} hold, {} do not, {} depend on the medium, and {} stay open.",
      against_lfem(trigonometric), against_rivals(all.at("rivals").values), near("", {}), errors("", {}).count(),
      agreement(all, "", [](const std::string&, const std::string&) { return true; }).matching, near("", fitted_on),
      near(reconstructed_prefix, fitted_on), near("", others), near(reconstructed_prefix, others), flatness.published,
      flatness.high, 100 * (trigonometric.at("diagnostic/fine_level/8/u_max") / trigonometric.at("u_max") - 1),
      claims.table.rows.size(), count(Finding::holds), count(Finding::does_not_hold), count(Finding::mixed),
      count(Finding::inconclusive));
}

} // namespace upscaling
