// figures/README.md: does the paper reproduce?
#pragma once

#include "run_and_check/results.hpp"
#include "suite.hpp"

namespace upscaling {

// From experiments/list.txt, in the order of the report.
inline const std::vector<std::string> experiment_names{UPSCALING_EXPERIMENT_NAMES};

// From the output of a full run of every experiment in `figures`. Returns the findings.
std::string write_report(const Path& figures);

} // namespace upscaling
