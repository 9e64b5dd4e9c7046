// The solves on the whole fine grid, and what they say of the blocks. Those under a drop along each axis are the
// harmonic coordinates of the paper.
#pragma once

#include "darcy/coarsen/two_levels.hpp"
#include "darcy/coarsen/wells.hpp"

namespace upscaling {

// Over several flows, each scaled to the energy 1.
struct LinkEvidence {
  Vector squared_flows;
  Vector squared_drops;
};

// From the low side, which is the terminal 0, to the high one.
struct FineDrop {
  int axis;
  double rate = 0;
  std::array<Vector, 2> side_flows{}; // through each block's face on the two sides
  Vector block_pressures{};
};

struct FineFlows {
  std::vector<FineDrop> drops{};
  Matrix wells{}; // responses, as in an FlowSetup
  Matrix trial_wells{};
  LinkEvidence evidence{}; // of the drops and the wells
  LinkEvidence of_random_loads{};
  // In the cells, for the picture: when the first well injects, or else under the first drop. Empty if nothing flows.
  Vector shown{};
  std::optional<int> shown_drop{};
};

// The cells on the two sides across an axis, as the terminals 0 and 1.
std::vector<Tap> side_taps(const SimulatorGrid& grid, int axis);

FineFlows fine_flows(const TwoLevels& levels, const std::vector<FineWell>& wells,
                     const std::vector<FineWell>& trial_wells, const Context& context);

// Each has the root of its squared flows over its squared drops, which is positive. The random loads keep it from
// being too small where the other flows pass it by, as in a channel with a dead end. Where no flow tells, the guess
// stays.
std::vector<GraphLink> links_by_evidence(std::vector<GraphLink> guessed, const FineFlows& flows);

} // namespace upscaling
