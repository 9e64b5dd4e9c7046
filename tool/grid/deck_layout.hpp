// A Grid as a deck has it. If it came from a deck, that is the deck's own axes, order and corners, whatever was turned
// or sliced on reading. Otherwise it is the grid's own.
#pragma once

#include "grid/corner_points.hpp"

namespace upscaling {

struct DeckLayout {
  // With `level`, a deck without corner points has the grid's own lines, whatever its TOPS.
  explicit DeckLayout(const Grid& grid, bool level = false);

  CellBox part;                   // which of the deck's cells; ours count from its first
  Cell3 grid_axis{};              // for each of ours
  std::array<bool, 3> reversed{}; // whether the grid's runs the other way
  bool is_placed = false;         // by the deck's own corners
  CornerPoints points;

  // From ours to the grid's, in an array of cells or blocks with our `counts`.
  Cell3 to_grid(const Cell3& index, const Cell3& counts) const;
  // From the grid's to ours.
  CellBox from_grid(const CellBox& box) const;
  Cuts from_grid(const Cuts& cuts) const;
};

} // namespace upscaling
