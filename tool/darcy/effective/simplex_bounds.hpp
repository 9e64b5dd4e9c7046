// The bounds of a box that a mesh fills, with any tensor in each element. P1 elements give the upper one. Crouzeix and
// Raviart's, whose unknowns lie at the centres of the facets, give the lower one: their flux is constant in each
// element and continuous across the facets, so it balances.
#pragma once

#include "darcy/effective/bounds.hpp"
#include "upscaling/geometry.hpp"

namespace upscaling {

// The sides of a box may be off their planes by this share of its size.
inline constexpr double box_rounding = 1e-5;

template <int Dim> struct SimplexMedium {
  std::string name; // for messages
  Mesh<Dim> mesh;
  std::function<Tensor<Dim>(int element)> tensor; // positive definite; or 0, for one that insulates
  std::vector<int> open_axes;                     // the sides across any other are closed under all conditions
};

// The box is the mesh's bounding box. What the mesh leaves empty of it insulates.
template <int Dim> BlockBounds simplex_bounds(const SimplexMedium<Dim>& medium, const BlockJob& job);

// At least the peak memory of that.
double bytes_for_simplices(double elements, int dimension);

} // namespace upscaling
