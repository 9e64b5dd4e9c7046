// Plain local up-scaling: a permeability for each block alone, and what a simulator makes of that.
#pragma once

#include "darcy/coarsen/wells.hpp"

namespace upscaling {

// The blocks' own corners. One that has cells, but no thickness at those corners, is given some.
CornerPoints corners_of_blocks(const SimulatorGrid& fine, const Cuts& cuts);

// NaN for a block that has no active cell.
std::vector<Point<3>> local_permeabilities(const SimulatorGrid& fine, const Cuts& cuts);

// Of the flow from each block to the next. They add the resistance that the fine multipliers add at that face, and are
// 0 where no cells connect across it.
std::vector<Point<3>> face_multipliers(const SimulatorGrid& fine, const Cuts& cuts, const SimulatorGrid& blocks);

// With those multipliers, and with what NNC adds.
std::vector<GraphLink> local_links(const SimulatorGrid& fine, const Cuts& cuts, const SimulatorGrid& blocks);

// By Peaceman's formula in each block, for as much of it as the well is open to.
std::vector<Tap> local_taps(const SimulatorGrid& fine, const Cuts& cuts, const SimulatorGrid& blocks,
                            const std::vector<FineWell>& wells);

} // namespace upscaling
