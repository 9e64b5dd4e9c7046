// What a deck says that a rectilinear grid of permeabilities cannot hold. Cells are in the deck's own order, and each
// array is empty, or has a value for each of them.
#pragma once

#include "upscaling/grid.hpp"

namespace upscaling {

// How PINCH joins two cells of a column across the inactive ones between them.
struct Pinch {
  double thickness = 1e-3;         // cells up to this are bridged
  bool bridges_small_cells = true; // those that MINPV took out, however thick
  double widest_gap = HUGE_VAL;
  bool takes_least_multiplier = false; // of all the cells that it bridges, and not that of the one above
};

// A record of MULTREGT.
struct RegionMultiplier {
  std::string array;               // such as "multnum"
  std::array<double, 2> regions{}; // a negative one stands for all
  double factor = 1;
  std::array<bool, 3> axes{};
  bool on_neighbours = true;
  bool on_others = true;
};

// Of TRANX and its kin: the connections from the cells of a box to their next ones.
struct TransmissibilityEdit {
  int axis;
  CellBox cells;
  std::string operation;       // equals, multiply, add, minvalue or maxvalue
  std::vector<double> numbers; // one, or one for each cell; NaN leaves a connection as it is
};

// A record of NNC or EDITNNC.
struct NamedConnection {
  std::array<Cell3, 2> cells;
  double value;
};

// Where a well is open to the rock. The cell counts from 0.
struct CompletedCell {
  Cell3 cell;
  double radius = 0; // in the grid's unit of length; by default half a foot
  double skin = 0;
  int direction = 2;            // the axis along which the well runs here
  double factor = 0;            // the connection factor, in the deck's units; by default by Peaceman's formula
  double kh = 0;                // for that formula: permeability times length; by default the cell's
  double equivalent_radius = 0; // likewise
  bool is_open = true;

  bool operator==(const CompletedCell&) const = default;
};
struct CompletedWell {
  std::string name;
  std::vector<CompletedCell> completions{};
  std::vector<std::string> specification{}; // the items of its WELSPECS after the name, if a deck has that
};

struct DeckUnits {
  std::string system{};    // metric, field or lab; empty if the deck does not say
  std::string grid_unit{}; // metres, feet or cm, if GRIDUNIT says

  // The grid's unit of length, in that of the system.
  double length() const;
  // From mD times a length to a transmissibility, and from a cubed length to a pore volume.
  double transmissibility() const;
  double pore_volume() const;
  double metres() const; // in the grid's unit of length
};

struct DeckDetails {
  bool has_corner_points = false; // that are not rectilinear
  DeckUnits units{};
  // Of the flow through each cell's high and low face, along each axis.
  std::array<std::vector<double>, 3> multipliers_ahead{};
  std::array<std::vector<double>, 3> multipliers_behind{};
  std::vector<bool> too_small{}; // for MINPV
  std::optional<Pinch> pinch{};
  bool bridges_thick_cells = false;                     // whether that may join cells which do not touch
  std::map<std::string, std::vector<double>> regions{}; // by keyword, such as "satnum"
  std::vector<RegionMultiplier> region_multipliers{};
  std::vector<TransmissibilityEdit> edits{};
  std::vector<NamedConnection> added{};
  std::vector<NamedConnection> scaled{};
  // The keywords whose work the Reservoir's multipliers cannot do, such as "NNC".
  std::vector<std::string> beyond_multipliers{};
  // The items of the Volume's `left_out` that are about DZ and TOPS. The Reservoir's corners have those as they are.
  std::vector<std::string> uneven_layers{};

  std::vector<CompletedWell> wells{};
  std::string schedule_fault{};              // where and why the wells cannot be followed; empty if they can
  std::vector<std::string> unread_regions{}; // arrays of region numbers whose values are not known

  // For a connection between two cells, by their places in the arrays.
  double region_factor(std::size_t from, std::size_t to, int axis, bool are_neighbours) const;
};

// Of its deck; empty ones if it has none.
const DeckDetails& details_of(const Grid& grid);
// Whether it has corner points that are not rectilinear, and that no spacing replaces.
bool has_true_corners(const Grid& grid);

} // namespace upscaling
