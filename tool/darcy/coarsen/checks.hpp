// How wrong a coarse model is.
#pragma once

#include "darcy/coarsen/two_levels.hpp"
#include "darcy/coarsen/wells.hpp"
#include "darcy/handover/coarse_model.hpp"

namespace upscaling {

// Vertical wells in columns that are drawn at random, away from the given wells and from each other. There are five, if
// the grid has room for so many; and none, if it has none for two.
std::vector<FineWell> draw_trial_wells(const TwoLevels& levels, const std::vector<FineWell>& wells,
                                       const DeckUnits& units, int seed);

// As in an FlowSetup.
struct Responses {
  Matrix fine;
  Matrix coarse;
  Matrix local;
};

// For the turn of one terminal. `unit` is that of a transmissibility.
FlowCheck check_of(std::string name, const Responses& responses, int terminal, double unit);

PressureMaps pressure_maps(const TwoLevels& levels, const Vector& in_cells, const Vector& in_blocks);

} // namespace upscaling
