// The coarse connection factors of a well, from a solve on the blocks round it (compare Durlofsky, Milliken and
// Bernath, "Scaleup in the near-well region", 2000). The well injects, and the outer blocks leak. Each factor is the
// one with which the coarse links need the same pressure in the well for the same rates.
#pragma once

#include "darcy/coarsen/two_levels.hpp"
#include "darcy/coarsen/wells.hpp"

namespace upscaling {

// One for each block that the well is open to, as the terminal 0. `links` are those of the levels, as they stand.
std::vector<Tap> coarse_taps(const TwoLevels& levels, const std::vector<GraphLink>& links, const FineWell& well);

} // namespace upscaling
