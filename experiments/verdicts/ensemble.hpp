// The paper's draws of its random media are lost, so its numbers can only be held against many of ours.
#pragma once

#include "benchmark/media.hpp"
#include "benchmark/study.hpp"

namespace upscaling {

// The range of 39 draws holds a fortieth with probability 38/40.
inline constexpr int default_realisations = 39;

using Draws = std::vector<Values>; // of the seeds 1, 2, …

enum class Kind { deterministic, random };

struct Ensemble {
  Draws draws; // only one of a deterministic medium
  Kind kind = Kind::random;
  std::string prefix{}; // of the keys of its verdicts and claims
};

// The seeds share the mesh and the symbolic factorisation, and run in parallel.
Draws run_ensemble(const FineSpace<2>& space, MediumSampler medium, int realisations,
                   const std::function<Values(const FineProblem<2>&)>& measure);

// One value from each draw; infinity where it has none, as for the condition number of a singular matrix.
std::vector<double> column(const Draws& draws, const std::string& key);

// ensemble/KEY/min, /median and /max, for each key but those of a sweep.
Values summarise(const Draws& draws);

} // namespace upscaling
