// A grid as a reservoir simulator sees it: cells, and *connections* between them. The flow through a connection is its
// *transmissibility* times the drop of pressure. The rules are those of OPM Flow; docs/decks.md has them.
#pragma once

#include "grid/deck_details.hpp"
#include "grid/deck_layout.hpp"

namespace upscaling {

struct Connection {
  int from;
  int to;                  // the later of the two cells
  int axis;                // across the face; or `named` for one that only the deck makes
  double plain;            // the transmissibility of the rock alone
  double transmissibility; // with the multipliers and the edits; both are in mD times the grid's unit of length

  static constexpr int named = -1;
};

// Cells are numbered as in a deck, with I running fastest.
struct SimulatorGrid {
  CornerPoints points;
  std::vector<Point<3>> permeability{}; // along I, J and K, with net-to-gross applied; NaN where a cell is inactive
  std::vector<double> bulk{};
  std::vector<bool> is_bridged{};        // inactive cells that the flow along a column passes over
  std::vector<Connection> connections{}; // between active cells, in order of `from` and `to`
  std::vector<int> starts{};             // of each cell's connections, and then their number

  int size() const { return static_cast<int>(permeability.size()); }
  bool is_active(int cell) const { return !std::isnan(permeability[cell].x()); }
  int number_of(const Cell3& cell) const { return static_cast<int>(index_of_cell(cell, points.cells)); }
  Cell3 cell_of(int number) const { return cell_of_index(number, points.cells); }
  std::span<const Connection> connections_from(int cell) const {
    return std::span(connections).subspan(starts[cell], starts[cell + 1] - starts[cell]);
  }
  // Whether the second is the next cell along the connection's axis.
  bool joins_neighbours(const Connection& connection) const;
};

// From a cell's centre to one of its faces along `axis`, or to the part of that face which has this area.
double half_transmissibility(const Hexahedron& cell, int axis, double permeability, const Point<3>& area);

// `units` serve for the transmissibilities that the deck gives.
SimulatorGrid simulator_grid(const Grid& grid, const DeckLayout& layout, const DeckUnits& units);
// Of a deck that has nothing but these.
SimulatorGrid plain_simulator_grid(CornerPoints points, std::vector<Point<3>> permeability);

} // namespace upscaling
