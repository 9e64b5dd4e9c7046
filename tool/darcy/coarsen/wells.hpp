// Wells in the fine grid: which cells they are open to, and how well they are connected there.
#pragma once

#include "darcy/coarsen/tapped_network.hpp"
#include "grid/simulator_grid.hpp"
#include "upscaling/coarsen.hpp"

namespace upscaling {

// In the units of a SimulatorGrid.
struct OpenCell {
  int cell;
  double factor;
  double kh;
  CompletedCell given; // with its radius filled in
};

struct FineWell {
  std::string name;
  std::vector<OpenCell> cells{};
  std::vector<std::string> specification{};
};

struct Peaceman {
  double kh;
  double equivalent_radius; // at which the pressure round the well is that of the cell

  Peaceman(const Hexahedron& cell, const Point<3>& permeability, int direction, double net_to_gross = 1);
  // Not positive if the skin or the radius is too large for the cell.
  double factor(double radius, double skin) const;
};

// The options' wells, or else the deck's. Throws Error for one that cannot be followed.
std::vector<FineWell> fine_wells(const Grid& grid, const SimulatorGrid& cells, const DeckUnits& units,
                                 const CoarsenOptions& options, const Context& context);

// A well through these cells of one column, of a usual radius.
FineWell trial_well(const SimulatorGrid& cells, const std::vector<int>& column, const DeckUnits& units);

// Each well is a terminal.
std::vector<Tap> taps_of(const std::vector<FineWell>& wells);

} // namespace upscaling
