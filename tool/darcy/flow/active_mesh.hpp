// A mesh without its inactive elements.
#pragma once

#include "upscaling/geometry.hpp"

namespace upscaling {

template <int Dim> struct ActiveMesh {
  Mesh<Dim> mesh;
  std::vector<int> original;          // the node of the whole mesh, for each of ours
  std::vector<Facet<Dim>> boundary;   // all of it
  std::vector<bool> borders_inactive; // for each of those facets

  // In the numbers of the whole mesh.
  Facet<Dim> original_of(Facet<Dim> facet) const {
    for (int& node : facet) node = original[node];
    std::ranges::sort(facet);
    return facet;
  }
};

// Elements that meet only at a node, or along an edge of tetrahedra, get a node each there, so that they do not
// conduct.
template <int Dim> ActiveMesh<Dim> keep_active(Mesh<Dim> whole, const std::vector<bool>& active);

} // namespace upscaling
