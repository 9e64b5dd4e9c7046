// The tables and plots of a comparison.
#pragma once

#include "report/output.hpp"
#include "upscaling/benchmark.hpp"

namespace upscaling {

// All three must outlive it.
struct Standings {
  const Comparison& comparison;
  std::span<const Scheme> schemes;
  const BenchmarkOptions& options;

  // One for each medium.
  std::vector<Table> main_tables() const;
  // For all media together, as far as they were measured: other loads, time and spectrum, rates, and the spread.
  std::vector<Table> further_tables() const;
  // Against the level, and against the unknowns.
  std::vector<Figure> figures() const;

  // Of one key, with a panel for each medium.
  Figure against_level(const std::string& key, const std::string& meaning) const;

  // These differ from run to run. They need the comparison's seconds.
  Table seconds_table() const;
  Figure seconds_figure() const;
};

} // namespace upscaling
