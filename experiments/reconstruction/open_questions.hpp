// A search for what the reconstruction leaves unexplained, on the two media that hardly depend on a draw.
#pragma once

#include "benchmark/study.hpp"
#include "run_and_check/experiment.hpp"

namespace upscaling {

// Other ways to measure the fine H1 error, as diagnostic/h1/WAY/METHOD, and their table.
void try_other_h1_errors(Experiment& run, const Study& study);

// Other loads and boundary cells for MBFEM and LFEM, as diagnostic/MESH/NAME/NORM, and their table.
void try_other_loads(Experiment& run, const Study& study);

} // namespace upscaling
