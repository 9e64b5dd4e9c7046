#include "verdicts/fine_levels.hpp"

#include "benchmark/study.hpp"

#include <set>

namespace upscaling {

void compare_fine_levels(Experiment& run, MediumSampler medium) {
  progress("changing the fine level");
  const int middle = run.parameters().fine_level;
  struct Error {
    std::string mesh;
    std::string norm;
  };
  const std::vector<Error> errors{{"coarse", "L1"}, {"fine", "L1"}, {"fine", "energy"}};
  Table table{"fine_levels",
              "The same coarse mesh under three fine ones: the methods from best to worst, with their errors.",
              {"fine level", "largest u", "error", "1st", "2nd", "3rd", "4th", "5th"}};
  std::map<std::string, std::set<std::vector<Method>>> orders; // by error
  std::vector<double> peaks;
  bool lfem_is_last = true;
  for (int level = middle - 1; level <= middle + 1; ++level) {
    Values found = run.values();
    if (level != middle) {
      const FineSpace<2> space(disk_hierarchy(level));
      const FineProblem<2> problem(space, medium(space.mesh(), run.parameters().seed));
      found = Study(problem, schemes_of(paper_methods)).measure(run.parameters().coarse_level, Conditioning::skip);
      run.record(with_prefix(fmt::format("diagnostic/fine_level/{}/", level), found));
    }
    peaks.push_back(found.at("u_max"));
    for (const Error& error : errors) {
      const std::string name = error.mesh + ' ' + error.norm;
      const auto of = [&](Method method) { return found.at(error_key(error.mesh, method, error.norm)); };
      std::vector<Method> order = paper_methods;
      std::ranges::sort(order, {}, of);
      orders[name].insert(order);
      lfem_is_last = lfem_is_last && order.back() == Method::lfem;
      Row& row = table.rows.emplace_back(Row{level, peaks.back(), name});
      for (const Method method : order) row.emplace_back(fmt::format("{} {:.4f}", label(method), of(method)));
    }
  }
  run.add(table);
  std::vector<std::string> changed;
  for (const auto& [error, found] : orders)
    if (found.size() > 1) changed.push_back(error);
  run.found(fmt::format("The fine mesh is not converged: the largest u is {:.4f} on fine levels {} to {}. Its last "
                        "step, {:.1f}%, is more than the L1 errors of the global methods. "
                        "{} LFEM is {} on all three levels.",
                        fmt::join(peaks, ", "), middle - 1, middle + 1, 100 * (peaks[2] / peaks[1] - 1),
                        changed.empty() ? "The order of the methods is the same on each."
                                        : fmt::format("The order of the methods changes with the level in {}.",
                                                      fmt::join(changed, " and ")),
                        lfem_is_last ? "last in each of the three errors" : "not always last"));
}

} // namespace upscaling
