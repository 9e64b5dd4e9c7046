// How the elements of a mesh of a box meet each other, and its sides.
#pragma once

#include "upscaling/geometry.hpp"

#include <string>

namespace upscaling {

// Two elements that share a facet.
template <int Dim> struct FacetPair {
  std::array<int, 2> elements;
  // For each of them, the places among its corners of the facet's nodes, in one order; and last that of the opposite
  // one.
  std::array<std::array<std::uint8_t, Dim + 1>, 2> corners;
};

struct SideFacet {
  int element;
  int opposite; // the corner
  int axis;     // across the side
  int end;      // 0 for the low side, and 1 for the high one
};

template <int Dim> struct MeshFacets {
  std::vector<FacetPair<Dim>> pairs{};
  std::vector<SideFacet> on_sides{}; // of the bounding box
};

template <int Dim> MeshFacets<Dim> facets_of(const Mesh<Dim>& mesh);

// Pairs the facets on the two sides across each of the axes. Throws Error unless they match.
template <int Dim>
void join_opposite_sides(const std::string& name, const Mesh<Dim>& mesh, const std::vector<int>& axes,
                         MeshFacets<Dim>& facets);

} // namespace upscaling
