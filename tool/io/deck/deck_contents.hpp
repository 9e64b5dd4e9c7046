// What has been read of a deck, and the steps from that to a Volume.
#pragma once

#include "grid/cell_box.hpp"
#include "grid/deck_details.hpp"
#include "io/volume.hpp"

namespace upscaling::deck {

inline constexpr double largest_multiplier = 1e30;

using IndexBox = std::array<std::size_t, 6>; // the first and the last I, J and K, from 1

inline CellBox cells_in(const IndexBox& box) {
  CellBox cells;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    cells.first[axis] = static_cast<int>(box[2 * axis]) - 1;
    cells.count[axis] = static_cast<int>(box[2 * axis + 1] - box[2 * axis]) + 1;
  }
  return cells;
}
inline Cell3 counts_in(const Extents& cells) { return cells_in({1, cells[0], 1, cells[1], 1, cells[2]}).count; }

// Calls visit(cell) in the order of a deck's values.
void for_cells(const IndexBox& box, const Extents& cells, const std::function<void(std::size_t)>& visit);

struct Fault {
  struct Face {
    IndexBox cells;
    int axis;
    bool behind; // on the side of the lower index
  };
  std::vector<Face> faces{};
  std::array<double, 2> multipliers{1, 1}; // the last one in GRID, and the last in EDIT
};

struct Contents {
  std::string name;
  // By keyword in lower case; NaN where the deck gives no value. A multiplier in EDIT acts on top of the one in GRID,
  // and is kept apart as "edit multx".
  std::map<std::string, std::vector<double>, std::less<>> arrays{};
  std::map<std::string, Fault> faults{};
  double least_pore_volume = 0;     // MINPV
  bool regions_are_multnum = false; // by default, as GRIDOPTS can say; otherwise they are FLUXNUM
  DeckDetails details{};
  std::string placement{};

  // Empty if the deck does not have it.
  const std::vector<double>& array(std::string_view keyword) const {
    static const std::vector<double> none;
    const auto found = arrays.find(keyword);
    return found == arrays.end() ? none : found->second;
  }
};

struct Geometry {
  bool y_falls = false; // as J rises, in a grid that is rectilinear
};

// Sets the widths of the cells, and where their corners are. Both steps take arrays out of the deck, and complete its
// details.
Geometry apply_geometry(Contents& deck, Volume& volume, Reservoir& reservoir);
// Then the cells that have no pore volume, net-to-gross and the multipliers.
void apply_rock(Contents& deck, Volume& volume, Reservoir& reservoir);
// Turns all over along y.
void reverse_rows(Volume& volume, Reservoir& reservoir);

} // namespace upscaling::deck
