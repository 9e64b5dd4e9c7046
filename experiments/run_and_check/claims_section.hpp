#pragma once

#include "run_and_check/results.hpp"

namespace upscaling {

// The end of an experiment's page: a table of the paper's claims under both readings, and one of the diagnostics.
std::string claims_section(const std::map<std::string, Claim>& claims, const std::string& experiment);

} // namespace upscaling
