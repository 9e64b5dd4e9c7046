// The figures are measured here. The words around them are ours, and need a new look whenever those move.
#include "write_up/findings.hpp"

namespace upscaling {
namespace {

std::string from_to(const std::vector<double>& values, int decimals) {
  return fmt::format("{:.{}f} to {:.{}f}", std::ranges::min(values), decimals, std::ranges::max(values), decimals);
}

std::vector<double> over_media(const std::function<double(const std::string& medium)>& value) {
  const std::vector<std::string> media = paper_medium_names();
  std::vector<double> values(media.size());
  std::ranges::transform(media, values.begin(), value);
  return values;
}

std::vector<double> ratios(const Values& values, const std::string& above, const std::string& below) {
  return over_media(
      [&](const std::string& medium) { return values.at(medium + '/' + above) / values.at(medium + '/' + below); });
}

std::string main_result(const Values& trigonometric) {
  const auto gains = [&](const char* norm) {
    std::vector<double> found;
    found.reserve(global_methods.size());
    for (const Method method : global_methods)
      found.push_back(trigonometric.at(error_key("fine", Method::lfem, norm)) /
                      trigonometric.at(error_key("fine", method, norm)));
    return found;
  };
  return fmt::format(
      "**The main result reproduces.** On all five media, the four methods that use F beat the paper's rival, which "
      "looks "
      "at one coarse cell at a time. On the one medium that is not random, their error in the flow is {} times "
      "smaller, "
      "and their error in the pressure {} times. The yardstick is the paper's fine mesh, and that is not converged: "
      "one "
      "more halving moves the peak pressure by {:.1f}%, which is more than the pressure error of those four.",
      from_to(gains("energy"), 1), from_to(gains("L1"), 0),
      100 * (trigonometric.at("diagnostic/fine_level/8/u_max") / trigonometric.at("u_max") - 1));
}

std::string printed_tables(const AllResults& all) {
  const auto errors = [&](const std::string& prefix) {
    return agreement(all, prefix, [](const std::string&, const std::string& key) { return is_error(key); });
  };
  const auto near = [&](const std::string& prefix) {
    return 100.0 * errors(prefix).within_twice() / errors(prefix).count();
  };
  return fmt::format(
      "**The printed tables do not follow from the text.** Only {:.0f}% of the paper's {} errors are within a factor "
      "of two "
      "of ours, even with the mesh, the load and a channel's width fitted to them. That rises to {:.0f}% if we change "
      "two "
      "methods and three media to what the authors seem to have computed. Those changes are our guess, fitted to the "
      "same tables, and some differences stay unexplained.",
      near(""), errors("").count(), near(reconstructed_prefix));
}

std::string weak_rival(const Values& rivals) {
  const std::vector<double> drawn_alike = over_media([&](const std::string& medium) {
    return rivals.at("diagnostic/" + medium + "/msfem_j/worst") / rivals.at(medium + "/fem_xi/worst");
  });
  return fmt::format(
      "**The paper's rival is a weak one.** At the coarse nodes it has {} times the error of the paper's FEM_ξ. Let it "
      "also "
      "look at the neighbouring cells, as was already usual, and that becomes {} times. For the worst possible source "
      "it "
      "still has {} times the error. But much of that lies in how the answer is drawn between the nodes: with F used "
      "for that alone, it has {} times.",
      from_to(ratios(rivals, "lfem/coarse_L1", "fem_xi/coarse_L1"), 0),
      from_to(ratios(rivals, "msfem/coarse_L1", "fem_xi/coarse_L1"), 1),
      from_to(ratios(rivals, "msfem/worst", "fem_xi/worst"), 1), from_to(drawn_alike, 1));
}

std::string later_methods(const Values& rivals) {
  const auto on_channels = [&](const std::string& method) {
    return 100 * rivals.at("variant/contrast/1e6/" + method + "/load/tilted/energy");
  };
  return fmt::format(
      "**Later methods are more accurate, and cost more.** With as many unknowns, the method LOD has {} times the flow "
      "error "
      "of the paper's FEM_ψ, and stores {:.0f} times as many numbers. Where thin channels conduct a million times "
      "better than "
      "the rest, FEM_ψ is {:.0f}% wrong, and the paper's other three methods are more than {:.0f}% wrong.",
      from_to(ratios(rivals, "lod/energy", "fem_psi/energy"), 1),
      std::ranges::max(ratios(rivals, "lod/entries", "fem_psi/entries")), on_channels("fem_psi"),
      100 * std::floor(std::min({on_channels("fem_xi"), on_channels("mbfem"), on_channels("fvm")}) / 100));
}

std::string in_time(const Values& evolution) {
  const auto of = [&](const std::string& key, double factor) {
    return over_media([&](const std::string& medium) { return factor * evolution.at(medium + '/' + key); });
  };
  return fmt::format("**For problems in time it saves work, as the paper promises.** For the heat equation, F has paid "
                     "for itself after "
                     "{:.0f} time steps, at an error of {} per cent. But if the source has only two shapes, a standard "
                     "reduction that is "
                     "tailored to them is {} times as accurate, for {:.0f}% more work.",
                     std::ranges::max(of("fem_psi/break_even/heat", 1)), from_to(of("fem_psi/heat", 100), 1),
                     from_to(ratios(evolution, "fem_psi/heat", "krylov/heat"), 0),
                     100 * (std::ranges::max(ratios(evolution, "krylov/work/heat", "fem_psi/work/heat")) - 1));
}

std::string count_of(const ClaimTally& claims) {
  const auto count = [&](Finding finding) { return claims.counts.contains(finding) ? claims.counts.at(finding) : 0; };
  return fmt::format(
      "**Most of the paper's statements hold**, by criteria of our own. Of the {} that we tested, {} hold, {} do "
      "not, {} depend on the medium, and {} stay open.",
      claims.table.rows.size(), count(Finding::holds), count(Finding::does_not_hold), count(Finding::mixed),
      count(Finding::inconclusive));
}

} // namespace

std::string findings(const AllResults& all, const ClaimTally& claims) {
  const Values& rivals = all.at("rivals").values;
  return fmt::format("1. {}\n2. {}\n3. {}\n4. {}\n5. {}\n6. {}", main_result(all.at("trigonometric").values),
                     printed_tables(all), weak_rival(rivals), later_methods(rivals),
                     in_time(all.at("evolution").values), count_of(claims));
}

} // namespace upscaling
