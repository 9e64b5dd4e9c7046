// A coarse model for a reservoir simulator, whose flows of one phase are fitted to those of the fine grid.
// docs/coarsen.md has the method. Axes, and the order of cells and blocks, are the deck's: I runs fastest, then J, then
// K.
#pragma once

#include "upscaling/grid.hpp"

namespace upscaling {

// A well in one column of cells, which count from 1 as in a deck. Several of one name make one well.
struct WellColumn {
  std::string name;
  int i;
  int j;
  int top = 1;
  int bottom = 0;    // 0 for the last layer
  double radius = 0; // in the grid's unit of length; by default half a foot
  double skin = 0;
};

enum class UnitSystem { of_the_grid, metric, field, lab }; // a grid that does not say is metric

struct CoarsenOptions {
  Cell3 blocks{};                                 // along each axis that has no cuts
  std::array<std::vector<int>, 3> cuts{};         // after so many cells
  std::optional<std::vector<WellColumn>> wells{}; // by default the deck's
  UnitSystem units = UnitSystem::of_the_grid;
  int seed = 1; // for the places of the trial wells
};

// One flow in three models. Rates are for a drop of 1 and a viscosity of 1 cP, in the deck's units.
struct FlowCheck {
  std::string name; // of the axis or of the well
  double fine;
  double coarse;
  double local; // of plain local up-scaling
  // Relative. That of a well also counts how its flow is shared among the others. Infinite if nothing should flow, but
  // something does.
  double error;
  double local_error;
};

struct BlockConnection {
  int from;
  int to; // the later block
  double transmissibility;
};

struct BlockCompletion {
  std::string well;
  int block;
  double factor;
};

// In the deck's units.
struct CoarseModel {
  Cell3 cells;
  Cell3 blocks;
  std::string units;                      // METRIC, FIELD or LAB
  std::vector<int> block_of_cell;         // −1 for an inactive one
  std::size_t moved_cells = 0;            // that a barrier parts from the block in which they lie
  std::vector<double> pore_volumes{};     // for the porosity 1, if the grid has none
  std::vector<Point<3>> permeabilities{}; // NaN for an inactive block
  std::vector<BlockConnection> connections{};
  std::vector<BlockCompletion> completions{};
  std::map<std::string, std::vector<int>> regions{}; // by keyword, such as SATNUM

  std::vector<FlowCheck> drops{};       // from side to side, along each axis of more than one cell
  std::vector<FlowCheck> wells{};       // each in turn injects, while the others produce at one pressure
  std::vector<FlowCheck> trial_wells{}; // likewise, at places that the fit never saw; only these test it
  std::vector<std::string> left_out{};

  // For the library's own use.
  struct State;
  std::shared_ptr<const State> state{};
};

CoarseModel coarsen(const Grid& grid, const CoarsenOptions& options, const Context& context = {});

} // namespace upscaling
