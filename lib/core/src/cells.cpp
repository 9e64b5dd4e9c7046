#include "cells.hpp"

namespace upscaling {
namespace {

// The unit simplex, scaled so that the nodes of its subdivision have whole coordinates.
template <int Dim> Mesh<Dim> reference_cell(std::span<const int> ratios) {
  const int size = std::accumulate(ratios.begin(), ratios.end(), 1, std::multiplies());
  std::vector<Point<Dim>> corners(Dim + 1, Point<Dim>::Zero());
  for (int axis = 0; axis < Dim; ++axis) corners[axis + 1][axis] = size;
  Element<Dim> simplex{};
  std::iota(simplex.begin(), simplex.end(), 0);
  Hierarchy<Dim> hierarchy = refine(make_mesh<Dim>(corners, {simplex}), 0);
  for (const int ratio : ratios) add_level(hierarchy, ratio);
  return std::move(hierarchy.levels.back());
}

} // namespace

template <int Dim>
Cells<Dim>::Cells(const Hierarchy<Dim>& hierarchy, int level)
    : reference_(reference_cell<Dim>(std::span(hierarchy.ratios).subspan(level))),
      nodes_(hierarchy.levels[level].elements.size() * reference_.nodes.size()), weights_(nodes_.size()),
      interior_(interior_nodes(hierarchy.levels[level])),
      unknown_(positions_in(interior_, hierarchy.levels[level].node_count())) {
  auto fine_element = hierarchy.finest().elements.begin();
  for (std::size_t first = 0; first < nodes_.size(); first += reference_.nodes.size())
    for (const Element<Dim>& local : reference_.elements) {
      const double share = std::abs(signed_volume(hierarchy.finest().nodes, *fine_element)) / (Dim + 1);
      for (int corner = 0; corner <= Dim; ++corner) {
        nodes_[first + local[corner]] = (*fine_element)[corner];
        weights_[first + local[corner]] += share;
      }
      ++fine_element;
    }
  occurrences_ = Buckets(hierarchy.finest().node_count(), static_cast<int>(nodes_.size()),
                         [&](int occurrence, const auto& put) { put(nodes_[occurrence]); });
}

template <int Dim> CornerValues<Dim> Cells<Dim>::lattice_weights(int local_node) const {
  const Point<Dim>& point = reference_.nodes[local_node];
  CornerValues<Dim> weights;
  weights << reference_.nodes[1][0] - point.sum(), point;
  return weights;
}

template class Cells<2>;
template class Cells<3>;

} // namespace upscaling
