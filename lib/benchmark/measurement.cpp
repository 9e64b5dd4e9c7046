#include "benchmark/measurement.hpp"

#include "benchmark/statistics.hpp"
#include "benchmark/study.hpp"
#include "support/input_error.hpp"
#include "support/stopwatch.hpp"
#include "upscaling/parallel.hpp"

#include <set>

namespace upscaling {
namespace {

// What the fine mesh gives.
struct FineAnswers {
  TimeProblems in_time;
  Vector steady{};
  double solve_seconds = 0;
  std::map<std::string, Vector> for_loads{};
};

FineAnswers fine_answers(const BenchmarkCase& given, const BenchmarkOptions& options) {
  FineAnswers answers{.in_time = TimeProblems(given.problem, given.time_load, options.problems)};
  const Stopwatch watch;
  answers.steady = given.problem.solve(Vector::Ones(given.problem.mesh().node_count()));
  answers.solve_seconds = watch.seconds();
  for (const auto& [name, load] : given.loads) {
    if (!load.allFinite()) throw InputError("the load '{}' is not finite everywhere", name);
    answers.for_loads[name] = given.problem.solve(load);
    if (answers.for_loads[name].isZero(0))
      throw InputError("the load '{}' gives the solution zero, so relative errors are not defined", name);
  }
  return answers;
}

// The keys have no prefix yet.
Comparison measure_entrant(const BenchmarkCase& given, const FineAnswers& exact, const Scheme& scheme, int number,
                           const BenchmarkOptions& options) {
  const FineProblem<2>& problem = given.problem;
  Comparison found;
  const Stopwatch building;
  const CoarseLevel<2> level(problem, number); // its own, so that it pays for all that it uses
  const UpscaledOperator upscaled = scheme.build(level);
  found.seconds["build"] = building.seconds() + (needs_harmonic_coordinates(scheme) ? given.problem_seconds : 0);
  if (upscaled.trial().rows() != problem.mesh().node_count())
    throw std::invalid_argument("its operator belongs to another fine mesh");
  const Stopwatch solving;
  const Vector answer = upscaled.solve(Vector::Ones(problem.mesh().node_count()));
  found.seconds["solve"] = solving.seconds();
  if (!answer.allFinite()) throw std::runtime_error("its solution is not finite");

  const Values errors = ErrorMeter(level, exact.steady)("it", answer);
  const auto entries = static_cast<double>((upscaled.trial().coeffs() != 0).count());
  found.values = {{"unknowns", upscaled.unknowns()},        {"entries", entries / problem.mesh().node_count()},
                  {"coarse_L1", errors.at("coarse/it/L1")}, {"L1", errors.at("fine/it/L1")},
                  {"energy", errors.at("fine/it/energy")},  {"worst", worst_case_error(problem, upscaled)}};
  for (const auto& [name, load] : given.loads) {
    const Vector approximation = upscaled.solve(load);
    const Vector& fine = exact.for_loads.at(name);
    found.values["load/" + name + "/energy"] = relative_energy_error(problem, approximation, fine);
    found.values["load/" + name + "/L1"] = relative_errors(problem.mesh(), approximation, fine).l1;
  }
  if (!options.problems.empty()) found.values.merge(exact.in_time.errors_of(Evolution(problem, upscaled)));
  const std::string unstable = unstable_problems(found.values);
  if (!unstable.empty()) found.warnings.push_back("its steps are unstable for " + unstable);
  return found;
}

Comparison measure_or_warn(const BenchmarkCase& given, const FineAnswers& exact, const Scheme& scheme, int level,
                           const BenchmarkOptions& options) {
  try {
    return measure_entrant(given, exact, scheme, level, options);
  } catch (const std::invalid_argument& error) {
    throw InputError("{} on the {} medium: {}", scheme.key, given.medium, error.what());
  } catch (const std::runtime_error& error) {
    if (given.on_breakdown == OnBreakdown::stop) throw;
    return {.warnings = {fmt::format("it broke down: {}", error.what())}};
  }
}

// Of those methods that are, or may be, built from F.
std::vector<std::string> labels_that_may_use_f(std::span<const Scheme> schemes) {
  const Schemes ours = all_rivals();
  std::vector<std::string> labels;
  for (const Scheme& scheme : schemes) {
    const bool is_ours = std::ranges::any_of(ours, [&](const Scheme& known) {
      return scheme.key == known.key || scheme.key.starts_with(known.key + "_rings_") ||
             scheme.key.starts_with("cem_modes_");
    });
    if (!is_ours || needs_harmonic_coordinates(scheme)) labels.push_back(scheme.label);
  }
  return labels;
}

void count_inverted_triangles(const BenchmarkCase& given, std::span<const Scheme> schemes,
                              const BenchmarkOptions& options, Comparison& all) {
  const std::vector<std::string> at_risk = labels_that_may_use_f(schemes);
  for (const int level : levels_of(options)) {
    const int inverted = distortion(CoarseLevel<2>(given.problem, level)).inverted_triangles;
    all.values[prefix_of(given.medium, level, options) + "inverted_triangles"] = inverted;
    if (inverted == 0 || at_risk.empty()) continue;
    all.warnings.push_back(
        fmt::format("On the {} medium, level {}: F has inverted {} of the coarse triangles, so a method "
                    "that is built from F can be far off. That may concern {}.",
                    given.medium, level, inverted, fmt::join(at_risk, ", ")));
  }
}

// For the unknowns of each method, and for those of each coarse mesh.
void add_widths(const BenchmarkCase& given, std::span<const Scheme> schemes, const BenchmarkOptions& options,
                Values& values) {
  std::map<int, std::vector<std::string>> keys_by_unknowns;
  for (const int level : levels_of(options)) {
    const std::string prefix = prefix_of(given.medium, level, options);
    const Mesh<2>& coarse = given.problem.space().hierarchy().levels[level];
    keys_by_unknowns[static_cast<int>(std::ranges::count(coarse.on_boundary, false))].push_back(prefix + "width");
    for (const Scheme& scheme : schemes) {
      const auto unknowns = values.find(prefix + scheme.key + "/unknowns");
      if (unknowns != values.end())
        keys_by_unknowns[static_cast<int>(unknowns->second)].push_back(prefix + scheme.key + "/width");
    }
  }
  std::mutex lock;
  parallel_for(static_cast<int>(keys_by_unknowns.size()), [&](int k) {
    const auto& [unknowns, keys] = *std::next(keys_by_unknowns.begin(), k);
    const double width = kolmogorov_width(given.problem, unknowns);
    const std::scoped_lock turn(lock);
    for (const std::string& key : keys) values[key] = width;
  });
}

// An exact result has no rate, and is left out of the fit.
void add_rates(const std::string& medium, const Scheme& scheme, const BenchmarkOptions& options, Values& values) {
  const std::set<std::string> no_errors{"unknowns", "entries", "width", "heat_unstable", "wave_unstable"};
  std::map<std::string, Samples> histories;
  for (const int level : levels_of(options))
    for (const auto& [quantity, error] : under_prefix(prefix_of(medium, level, options) + scheme.key + '/', values))
      if (!no_errors.contains(quantity) && error > exact_error) histories[quantity].add(level, -std::log2(error));
  for (const auto& [quantity, history] : histories)
    if (history.x.size() > 1) values[fmt::format("{}/{}/rate/{}", medium, scheme.key, quantity)] = slope(history);
}

// Only what all draws have.
std::map<std::string, std::vector<double>> gathered(const std::map<int, Comparison>& draws, Values Comparison::*part) {
  std::map<std::string, std::vector<double>> lists;
  for (const auto& [seed, draw] : draws)
    for (const auto& [key, value] : draw.*part) lists[key].push_back(value);
  std::erase_if(lists, [&](const auto& item) { return item.second.size() < draws.size(); });
  return lists;
}

} // namespace

std::vector<int> levels_of(const BenchmarkOptions& options) {
  std::set<int> levels(options.sweep.begin(), options.sweep.end());
  levels.insert(options.coarse_level);
  return {levels.begin(), levels.end()};
}

std::string prefix_of(const std::string& medium, int level, const BenchmarkOptions& options) {
  return level == options.coarse_level ? medium + '/' : fmt::format("sweep/{}/{}/", level, medium);
}

std::vector<BenchmarkMedium> media_of(const BenchmarkOptions& options) {
  std::vector<BenchmarkMedium> media;
  media.reserve(options.media.size() + options.own_media.size());
  for (const std::string& name : options.media)
    media.push_back(
        {.name = name, .sample = [name](const Mesh<2>& fine, int seed) { return paper_medium(name, fine, seed); }});
  media.insert(media.end(), options.own_media.begin(), options.own_media.end());
  for (BenchmarkMedium& medium : media) medium.domain = medium.domain.value_or(options.domain);
  return media;
}

Comparison measure_case(const BenchmarkCase& given, std::span<const Scheme> schemes, const BenchmarkOptions& options) {
  if (!given.problem.coefficient().symmetric())
    throw InputError("the {} medium: the benchmark needs symmetric tensors, as the energy norm does", given.medium);
  const FineAnswers exact = fine_answers(given, options);
  const std::vector<int> levels = levels_of(options);
  std::vector<Comparison> parts(levels.size() * schemes.size());
  std::mutex lock;
  // From the last, since the slow rivals and the fine levels come late in their lists.
  parallel_for(static_cast<int>(parts.size()), [&](int turn_number) {
    const std::size_t task = parts.size() - 1 - turn_number;
    parts[task] = measure_or_warn(given, exact, schemes[task / levels.size()], levels[task % levels.size()], options);
    const std::scoped_lock turn(lock);
    given.on_measurement();
  });

  Comparison all;
  all.seconds = {{given.medium + "/build", given.problem_seconds}, {given.medium + "/solve", exact.solve_seconds}};
  count_inverted_triangles(given, schemes, options, all);
  for (std::size_t task = 0; task < parts.size(); ++task) {
    const Scheme& scheme = schemes[task / levels.size()];
    const int level = levels[task % levels.size()];
    const std::string prefix = prefix_of(given.medium, level, options) + scheme.key + '/';
    all.values.merge(with_prefix(prefix, parts[task].values));
    all.seconds.merge(with_prefix(prefix, parts[task].seconds));
    for (const std::string& warning : parts[task].warnings)
      all.warnings.push_back(
          fmt::format("{} on the {} medium, level {}: {}.", scheme.label, given.medium, level, warning));
  }
  add_widths(given, schemes, options, all.values);
  for (const Scheme& scheme : schemes) add_rates(given.medium, scheme, options, all.values);
  return all;
}

void add_draws(Comparison& comparison, const std::map<int, Comparison>& draws) {
  for (const auto& [key, list] : gathered(draws, &Comparison::seconds)) comparison.seconds[key] = median(list);
  for (const auto& [key, list] : gathered(draws, &Comparison::values)) {
    comparison.values[key] = key.ends_with("_unstable") ? std::ranges::max(list) : median(list);
    if (draws.size() == 1) continue;
    comparison.values[key + "/min"] = std::ranges::min(list);
    comparison.values[key + "/max"] = std::ranges::max(list);
  }
  for (const auto& [seed, draw] : draws) {
    const std::string source = draws.size() == 1 ? "" : fmt::format("Seed {}. ", seed);
    for (const std::string& warning : draw.warnings) comparison.warnings.push_back(source + warning);
    if (draws.size() > 1) comparison.values.merge(with_prefix(fmt::format("seed/{}/", seed), draw.values));
  }
}

} // namespace upscaling
