// Clusters of active cells that share faces, across all processes. Only some of them can carry a flow; the others would
// make the matrix singular, and would give round-off where the answer is 0.
#pragma once

#include "effective/part.hpp"

namespace upscaling {

class Clusters {
public:
  // The part must outlive this.
  explicit Clusters(const Part& part);

  // For each of our pieces of a cluster, whether the cluster has a cell for which `holds` is true.
  std::vector<bool> touching(const std::function<bool(const Cell3&)>& holds) const;
  // Likewise, whether it leads round the periodic block along an axis.
  std::vector<bool> winding(int axis) const;
  // 1 in the cells of the chosen pieces, and 0 elsewhere.
  Field cells_of(const std::vector<bool>& chosen) const;
  // 1 in one cell of each cluster.
  Field roots() const;

private:
  // A face between an own cell and one in the rim.
  struct Contact {
    int piece;
    int entry; // of the cell in the rim
    int axis;
    int wrap; // ±1 if the step leaves the block, and comes back at its other end
  };
  Field paint(const std::vector<double>& values, double elsewhere) const;
  // Lowers the value of each piece to the least in its cluster.
  std::vector<double> least(std::vector<double> values) const;
  std::vector<bool> any(const std::vector<bool>& flags) const;
  std::vector<bool> root_pieces() const;

  const Part& part_;
  std::vector<int> piece_of_;    // −1 outside the own active cells
  std::vector<int> first_entry_; // of each piece
  std::vector<Contact> contacts_;
};

} // namespace upscaling
