// The bases of the conforming methods: fine P1 functions, with a row per fine node.
#pragma once

#include "upscaling/methods.hpp"

namespace upscaling {

// The interior hat functions of `target` at points[x], for each interior fine node x; zero outside `target`, which is
// the level's mesh or a deformation of it.
template <int Dim>
SparseMatrix composed_hats(const CoarseLevel<Dim>& level, const Mesh<Dim>& target,
                           const std::vector<Point<Dim>>& points);

// Whether a mesh fills a rectangle with sides along the axes.
bool fills_rectangle(const Mesh<2>& mesh);

// ω(F) B_i(F₁) B_j(F₂): uniform cubic B-splines with as many intervals as the coarse mesh has edges along each side,
// times the biquadratic weight ω that vanishes on the rectangle's boundary.
SparseMatrix composed_splines(const CoarseLevel<2>& level);

} // namespace upscaling
