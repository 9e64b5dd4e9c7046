// Clusters of cells that are joined by open faces, across all processes. Only some of them can carry a flow; the others
// would make the matrix singular, and would give round-off where the answer is 0.
#pragma once

#include "darcy/effective/part.hpp"

namespace upscaling {

// The cells that take part in a flow, and where its correction is 0.
struct Carriers {
  SiteArray<std::uint8_t> kept;
  std::array<bool, 3> held_ends{}; // both ends of these axes
  std::vector<int> roots{};        // or else these own cells, one in each cluster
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
  // For each contact, the value of the piece on its other side.
  std::vector<double> across(const std::vector<double>& values) const;
  // Lowers the value of each piece to the least in its cluster.
  std::vector<double> least(std::vector<double> values) const;
  std::vector<bool> any(const std::vector<bool>& flags) const;
  std::vector<bool> root_pieces() const;

  const Part& part_;
  Halo halo_;
  SiteArray<int> piece_of_;      // −1 outside the own conducting cells
  std::vector<int> first_entry_; // of each piece
  std::vector<Contact> contacts_;
};

} // namespace upscaling
