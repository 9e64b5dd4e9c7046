// Clusters of cells that are joined by open faces, across all processes. Only some of them can carry a flow; the others
// would make the matrix singular, and would give round-off where the answer is 0.
#pragma once

#include "darcy/effective/part.hpp"
#include "network/halo.hpp"

namespace upscaling {

// The cells that take part in a flow, and which nodes are held.
struct Carriers {
  SiteArray<std::uint8_t> kept{};
  std::array<bool, 3> held_ends{}; // both ends of these axes
  std::vector<int> roots{};        // or else these own cells, one in each cluster

  // `index` is that of an own corner.
  bool is_at_held_end(const Part& part, int axis, int index) const {
    const int corner = part.own.first[axis] + index;
    return held_ends[axis] && (corner == 0 || corner == part.cells[axis]);
  }
};

// A *piece* is as much of a cluster as hangs together within the own cells.
class Clusters {
public:
  // The part must outlive this.
  explicit Clusters(const Part& part);

  // For each piece, whether its cluster conducts into the block's low or high end along an axis.
  std::vector<bool> touching(int axis, int side) const;
  // Likewise, whether it leads round the periodic block.
  std::vector<bool> winding(int axis) const;
  // 1 in the cells of the chosen pieces, rim included.
  SiteArray<std::uint8_t> cells_of(const std::vector<bool>& chosen) const;
  // One cell of each of the chosen clusters, if it is our own.
  std::vector<int> roots(const std::vector<bool>& chosen) const;

private:
  // A face between an own cell and one in the rim.
  struct Contact {
    int piece;
    int entry; // of the cell in the rim
    int axis;
    int wrap; // ±1 if the step leaves the block, and comes back at its other end
  };

  void find_pieces();
  void find_contacts(int axis, int side);
  // For each contact, the value of the piece on its other side.
  std::vector<double> across(const std::vector<double>& values) const;
  // Lowers the value of each piece to the least in its cluster.
  std::vector<double> least(std::vector<double> values) const;
  // For each piece, whether any of its cluster has the flag.
  std::vector<bool> any(const std::vector<bool>& flags) const;
  // Marks one piece of each cluster.
  std::vector<bool> root_pieces() const;

  const Part& part_;
  Halo halo_;
  SiteArray<int> piece_of_;      // −1 outside the own conducting cells
  std::vector<int> first_entry_; // of each piece
  std::vector<Contact> contacts_;
};

} // namespace upscaling
