// All errors are against a fine solution, which has an error of its own.
#pragma once

#include "benchmark/media.hpp"
#include "run_and_check/experiment.hpp"

namespace upscaling {

// Measures the five methods under the fine levels on either side of the run's, as diagnostic/fine_level/LEVEL/…, and
// says whether their order changes. The run must already have the errors on its own level.
void compare_fine_levels(Experiment& run, MediumSampler medium);

} // namespace upscaling
