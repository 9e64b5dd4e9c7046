#pragma once

#include "write_up/claim_tally.hpp"

namespace upscaling {

// The numbered list with which the report and the README answer whether the paper reproduces.
std::string findings(const AllResults& all, const ClaimTally& claims);

} // namespace upscaling
