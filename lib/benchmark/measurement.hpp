// The steps of compare_methods. Python takes them itself, since its media and methods must be made on its own thread.
#pragma once

#include "benchmark/time_problems.hpp"

namespace upscaling {

// A relative error below this is round-off.
inline constexpr double exact_error = 1e-8;

// The main coarse level and those of the sweep, ascending.
std::vector<int> levels_of(const BenchmarkOptions& options);
// "MEDIUM/" or "sweep/LEVEL/MEDIUM/".
std::string prefix_of(const std::string& medium, int level, const BenchmarkOptions& options);
// The paper's and the user's, each with its domain.
std::vector<BenchmarkMedium> media_of(const BenchmarkOptions& options);

enum class OnBreakdown { stop, warn };

// One draw of one medium, with its loads at the fine nodes.
struct BenchmarkCase {
  std::string medium;
  const FineProblem<2>& problem;
  double problem_seconds; // that its factorisation and F took
  std::map<std::string, Vector> loads{};
  TimeLoad time_load{};
  OnBreakdown on_breakdown = OnBreakdown::warn;
  std::function<void()> on_measurement = [] {}; // called on one thread at a time
};
// On the levels, and for the problems, of the options.
Comparison measure_case(const BenchmarkCase& given, std::span<const Scheme> schemes, const BenchmarkOptions& options);

// The cases of one medium, by seed.
void add_draws(Comparison& comparison, const std::map<int, Comparison>& draws);

} // namespace upscaling
