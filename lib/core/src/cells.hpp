#pragma once

#include "topology.hpp"
#include "upscaling/geometry.hpp"

namespace upscaling {

// The coarse cells, each the union of its fine descendants. All are subdivided alike, so one reference cell numbers
// the fine nodes and elements of each: element k of cell c is fine element c · reference().element_count() + k.
template <int Dim> class Cells {
public:
  Cells(const Hierarchy<Dim>& hierarchy, int level);

  const Mesh<Dim>& reference() const { return reference_; }
  // The barycentric weights of a local node as the refinement gives them, before any projection.
  // They are scaled to whole numbers, so ties are exact.
  CornerValues<Dim> lattice_weights(int local_node) const;

  // The fine node at each local node of a cell. The corners come first.
  std::span<const int> nodes(int cell) const {
    return std::span(nodes_).subspan(cell * reference_.nodes.size(), reference_.nodes.size());
  }
  // Where a fine node occurs, as cell · reference().node_count() + local node.
  std::span<const int> occurrences(int fine_node) const { return occurrences_[fine_node]; }
  // The part of a fine node's quadrature weight that lies in the cell of this occurrence.
  double weight(int occurrence) const { return weights_[occurrence]; }
  int first_cell(int fine_node) const { return occurrences_[fine_node].front() / reference_.node_count(); }

  // The interior coarse nodes, and the place of a coarse node among them or −1.
  const std::vector<int>& interior() const { return interior_; }
  int unknown(int coarse_node) const { return unknown_[coarse_node]; }

private:
  Mesh<Dim> reference_;
  std::vector<int> nodes_;
  std::vector<double> weights_;
  Buckets occurrences_;
  std::vector<int> interior_;
  std::vector<int> unknown_;
};

} // namespace upscaling
