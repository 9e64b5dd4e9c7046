// What the blocks hold, and how the fitted network reads in a deck.
#pragma once

#include "darcy/coarsen/two_levels.hpp"
#include "darcy/coarsen/wells.hpp"
#include "darcy/handover/coarse_model.hpp"

namespace upscaling {

// In the grid's unit of length, cubed.
std::vector<double> pore_volumes_of_cells(const Grid& grid, const SimulatorGrid& fine);

// The pore volumes, and the regions that have most of each.
void add_rock(const Grid& grid, const TwoLevels& levels, const DeckUnits& units, CoarseModel& model,
              CoarseModel::State& state);

void add_connections(const std::vector<GraphLink>& links, const DeckUnits& units, CoarseModel& model,
                     CoarseModel::State& state);

// `taps` has each well as a terminal.
void add_wells(const Grid& grid, const TwoLevels& levels, const std::vector<FineWell>& wells,
               const std::vector<Tap>& taps, const DeckUnits& units, CoarseModel& model, CoarseModel::State& state);

} // namespace upscaling
