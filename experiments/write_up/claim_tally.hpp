// Each claim of the paper once, from all the tests that bear on it.
#pragma once

#include "write_up/comparison.hpp"

namespace upscaling {

// A claim holds if every test says so. If some test refutes it, it is mixed or, if none says that it holds, false.
Finding combine(const std::vector<Finding>& tests);

struct ClaimTally {
  Table table;
  std::map<Finding, int> counts; // as printed
};
ClaimTally tally_claims(const AllResults& all);

} // namespace upscaling
