// The one comparison of new numbers with stored ones.
#pragma once

#include "run_and_check/results.hpp"

namespace upscaling {

struct Allowance {
  double relative = 1e-6;
  double floor = 1e-11; // for values that are round-off

  // False if either is not finite.
  bool accepts(double stored, double found) const;
};

// The default, except for values that depend on a mesh made by Gmsh, and those at extreme contrasts.
Allowance tolerance_for(std::string_view key);

// Whether a key belongs to the sweeps, ensembles and other work that --table-only leaves out.
bool needs_full_run(std::string_view key);

enum class Scope { main_tables, everything };

// A line for each entry that is high, low, not finite, changed, missing or extra; none if all agree.
std::vector<std::string> differences(const Reference& stored, const Reference& found, Scope scope);

} // namespace upscaling
