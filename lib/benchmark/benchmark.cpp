#include "benchmark/measurement.hpp"
#include "support/input_error.hpp"
#include "support/stopwatch.hpp"

#include <mutex>
#include <set>

namespace upscaling {
namespace {

constexpr int finest_level = 10;

void check_schemes(std::span<const Scheme> schemes) {
  std::set<std::string> keys{"width"};
  const auto allowed = [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_' || letter == '-'; };
  for (const Scheme& scheme : schemes) {
    if (scheme.key.empty() || !std::ranges::all_of(scheme.key, allowed))
      throw InputError("the key '{}' must be made of letters, digits, '_' and '-'", scheme.key);
    if (!keys.insert(scheme.key).second) throw InputError("the key '{}' is taken", scheme.key);
    if (!scheme.build) throw InputError("the scheme '{}' has no function to build it", scheme.key);
  }
}

void check_options(const BenchmarkOptions& options) {
  for (const std::string& name : options.media) paper_medium(name, {}); // fails now if there is none of that name
  const std::vector<BenchmarkMedium> media = media_of(options);
  std::set<std::string> names;
  for (const BenchmarkMedium& medium : media) {
    if (medium.name.empty() || !medium.sample)
      throw InputError("each medium needs a name, and a function to sample it");
    names.insert(medium.name);
  }
  if (media.empty() || names.size() < media.size()) throw InputError("name at least one medium, and each only once");
  names.clear();
  for (const BenchmarkLoad& load : options.loads)
    if (!load.g || !names.insert(load.name).second)
      throw InputError("the load '{}' needs a function, and a name of its own", load.name);
  if (std::set(options.seeds.begin(), options.seeds.end()).size() < options.seeds.size())
    throw InputError("name each seed only once");
  const std::vector<int> levels = levels_of(options);
  if (levels.front() < 0 || levels.back() > options.fine_level || options.fine_level > finest_level)
    throw InputError("the coarse levels must lie between 0 and the fine level, which is at most {}", finest_level);
}

Coefficient<2> sampled(const BenchmarkMedium& medium, const Mesh<2>& fine, int seed) {
  try {
    return medium.sample(fine, seed);
  } catch (const std::invalid_argument& error) {
    throw InputError("the {} medium: {}", medium.name, error.what());
  }
}

bool are_equal(const Coefficient<2>& first, const Coefficient<2>& second) {
  if (first.size() != second.size()) return false;
  for (int e = 0; e < first.size(); ++e)
    if (first[e] != second[e]) return false;
  return true;
}

TimeLoad time_load_of(const BenchmarkOptions& options, const Mesh<2>& fine) {
  if (!options.time_load) return travelling_wave(fine);
  // The user's function is called on one thread at a time.
  const auto at_nodes = [&options, &fine, lock = std::make_shared<std::mutex>()](double time) {
    const std::scoped_lock turn(*lock);
    return sample_at_nodes<2>(fine, [&](const Point<2>& x) { return options.time_load(x, time); });
  };
  return {.amplitudes = at_nodes};
}

class BenchmarkRun {
public:
  BenchmarkRun(std::span<const Scheme> schemes, const BenchmarkOptions& options, OnBreakdown on_breakdown)
      : schemes_(schemes), options_(options), on_breakdown_(on_breakdown),
        seeds_(options.seeds.empty() ? std::vector{options.seed} : options.seeds),
        measurements_per_draw_(static_cast<int>(schemes.size() * levels_of(options).size())) {}

  Comparison run() {
    check_schemes(schemes_);
    check_options(options_);
    const std::vector<BenchmarkMedium> media = media_of(options_);
    planned_ = measurements_per_draw_ * static_cast<int>(seeds_.size() * media.size());
    Comparison comparison;
    for (const BenchmarkMedium& medium : media) add_draws(comparison, draws_of(medium));
    return comparison;
  }

private:
  // A medium that has no use for its seed is measured once.
  std::map<int, Comparison> draws_of(const BenchmarkMedium& medium) {
    const bool is_disk = medium.domain == BenchmarkDomain::disk;
    const FineSpace<2> space(is_disk ? disk_hierarchy(options_.fine_level) : square_hierarchy(options_.fine_level));
    const Coefficient<2> first = sampled(medium, space.mesh(), seeds_.front());
    std::map<int, Comparison> draws{{seeds_.front(), measure(medium.name, space, first)}};
    for (const int seed : std::span(seeds_).subspan(1)) {
      const Coefficient<2> next = sampled(medium, space.mesh(), seed);
      if (are_equal(first, next)) {
        draws[seed] = draws.at(seeds_.front());
        count(measurements_per_draw_);
      } else {
        draws[seed] = measure(medium.name, space, next);
      }
    }
    return draws;
  }

  Comparison measure(const std::string& name, const FineSpace<2>& space, const Coefficient<2>& medium) {
    const Stopwatch watch;
    const FineProblem<2> problem(space, medium);
    BenchmarkCase given{.medium = name, .problem = problem, .problem_seconds = watch.seconds()};
    for (const BenchmarkLoad& load : options_.loads) given.loads[load.name] = sample_at_nodes(space.mesh(), load.g);
    given.time_load = time_load_of(options_, space.mesh());
    given.on_breakdown = on_breakdown_;
    given.on_measurement = [this] { count(1); };
    return measure_case(given, schemes_, options_);
  }

  void count(int measurements) {
    done_ += measurements;
    if (options_.on_progress) options_.on_progress(done_, planned_);
  }

  std::span<const Scheme> schemes_;
  const BenchmarkOptions& options_;
  OnBreakdown on_breakdown_;
  std::vector<int> seeds_;
  int measurements_per_draw_;
  int planned_ = 0;
  int done_ = 0;
};

} // namespace

Comparison compare_methods(std::span<const Scheme> schemes, const BenchmarkOptions& options) {
  return BenchmarkRun(schemes, options, OnBreakdown::warn).run();
}

Values benchmark(std::span<const Scheme> schemes, const BenchmarkOptions& options) {
  return BenchmarkRun(schemes, options, OnBreakdown::stop).run().values;
}

} // namespace upscaling
