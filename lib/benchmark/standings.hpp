// The tables and plots of what `benchmark` finds.
#pragma once

#include "report/output.hpp"
#include "upscaling/benchmark.hpp"

namespace upscaling {

struct Standings {
  std::vector<Table> tables; // one for each medium
  std::vector<Figure> figures;
};
Standings standings(const Values& results, std::span<const Scheme> schemes, const BenchmarkOptions& options);

} // namespace upscaling
