// figures/README.md: does the paper reproduce?
#pragma once

#include "harness/results.hpp"

namespace upscaling {

// In the order of the report.
inline const std::vector<std::string> experiment_names{"trigonometric",   "channel",   "fourier",      "fractal",
                                                       "percolation",     "splines",   "multifractal", "compensation",
                                                       "multiresolution", "transport", "inversion"};

// From the output of a full run of every experiment in `figures`. Returns the findings.
std::string write_report(const Path& figures);

} // namespace upscaling
