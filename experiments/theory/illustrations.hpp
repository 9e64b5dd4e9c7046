// The pictures by which §1.2 to §1.4 explain the methods.
#pragma once

#include "report/output.hpp"
#include "upscaling/methods.hpp"

namespace upscaling {

// φ_i, ψ_i, ξ_i and their supports, for the coarse node that F moves furthest: Figures 3 to 5.
void draw_basis_functions(Output& output, const CoarseLevel<2>& level);

// u, MBFEM's u^m, and J_h u^m: Figures 7 and 8.
void draw_reconstruction(Output& output, const CoarseLevel<2>& level, const Vector& load, const Vector& u);

} // namespace upscaling
