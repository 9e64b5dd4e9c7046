// Two remarks of §1.1: compensation needs neither a symmetric a, nor a convex domain.
#pragma once

#include "run_and_check/experiment.hpp"

namespace upscaling {

// Adds their table and their claims.
void test_wider_compensation(Experiment& run, int fine_level);

} // namespace upscaling
