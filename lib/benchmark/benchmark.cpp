#include "upscaling/benchmark.hpp"

#include "benchmark/study.hpp"
#include "support/input_error.hpp"
#include "upscaling/parallel.hpp"

#include <set>

namespace upscaling {
namespace {

void check_request(std::span<const Scheme> schemes, const BenchmarkOptions& options, const std::set<int>& levels) {
  std::set<std::string> keys{"width"};
  const auto allowed = [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_' || letter == '-'; };
  for (const Scheme& scheme : schemes) {
    if (scheme.key.empty() || !std::ranges::all_of(scheme.key, allowed))
      throw InputError("the key '{}' must be made of letters, digits, '_' and '-'", scheme.key);
    if (!keys.insert(scheme.key).second) throw InputError("the key '{}' is taken", scheme.key);
    if (!scheme.build) throw InputError("the scheme '{}' has no function to build it", scheme.key);
  }
  if (options.media.empty() || std::set(options.media.begin(), options.media.end()).size() < options.media.size())
    throw InputError("name at least one medium, and each only once");
  for (const std::string& name : options.media) paper_medium(name, {}); // fails now if there is none of that name
  if (*levels.begin() < 0 || *levels.rbegin() > options.fine_level || options.fine_level > 10)
    throw InputError("the coarse levels must lie between 0 and the fine level, which is at most 10");
}

Values measure_entrant(const Scheme& scheme, const CoarseLevel<2>& level, const Vector& exact) {
  const UpscaledOperator upscaled = scheme.build(level);
  const Vector answer = upscaled.solve(Vector::Ones(exact.size()));
  if (!answer.allFinite()) throw std::runtime_error("its solution is not finite");
  const Values errors = ErrorMeter(level, exact)("it", answer);
  return {{"unknowns", upscaled.unknowns()},
          {"coarse_L1", errors.at("coarse/it/L1")},
          {"L1", errors.at("fine/it/L1")},
          {"energy", errors.at("fine/it/energy")},
          {"worst", worst_case_error(level.problem(), upscaled)}};
}

} // namespace

Values benchmark(std::span<const Scheme> schemes, const BenchmarkOptions& options) {
  std::set<int> levels(options.sweep.begin(), options.sweep.end());
  levels.insert(options.coarse_level);
  check_request(schemes, options, levels);
  const FineSpace<2> space(disk_hierarchy(options.fine_level));
  const int count = static_cast<int>(schemes.size());
  const int planned = count * static_cast<int>(levels.size() * options.media.size());
  int done = 0;
  std::mutex lock;
  Values results;
  for (const std::string& medium : options.media) {
    const FineProblem<2> problem(space, paper_medium(medium, space.mesh(), options.seed));
    const Vector exact = problem.solve(Vector::Ones(space.mesh().node_count()));
    std::vector<CoarseLevel<2>> meshes;
    std::vector<std::string> prefixes;
    std::map<int, std::vector<std::string>> widths; // the keys that want the width of so many unknowns
    for (const int level : levels) {
      meshes.emplace_back(problem, level);
      prefixes.push_back((level == options.coarse_level ? "" : fmt::format("sweep/{}/", level)) + medium + '/');
      widths[static_cast<int>(std::ranges::count(meshes.back().mesh().on_boundary, false))].push_back(prefixes.back() +
                                                                                                      "width");
    }
    parallel_for(count * static_cast<int>(meshes.size()), [&](int task) {
      const Scheme& scheme = schemes[task % count];
      const std::string prefix = prefixes[task / count] + scheme.key + '/';
      Values found;
      try {
        found = measure_entrant(scheme, meshes[task / count], exact);
      } catch (const std::invalid_argument& error) {
        throw InputError("{} on the {} medium: {}", scheme.key, medium, error.what());
      }
      const std::scoped_lock turn(lock);
      widths[static_cast<int>(found.at("unknowns"))].push_back(prefix + "width");
      results.merge(with_prefix(prefix, found));
      if (options.on_progress) options.on_progress(++done, planned);
    });
    parallel_for(static_cast<int>(widths.size()), [&](int k) {
      const auto& [unknowns, keys] = *std::next(widths.begin(), k);
      const double width = kolmogorov_width(problem, unknowns);
      const std::scoped_lock turn(lock);
      for (const std::string& name : keys) results[name] = width;
    });
  }
  return results;
}

} // namespace upscaling
