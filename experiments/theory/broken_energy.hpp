// The errors of FEM_ξ's and LFEM's own fields, which the library's operators replace by J_h of their nodal values.
#pragma once

#include "upscaling/methods.hpp"

namespace upscaling {

// Both are relative, in the root of Σ_K ∫_K ∇v · a∇v. `exact` is the fine solution for `load`.
double broken_energy_error(const CoarseLevel<2>& level, const Vector& load, const Vector& exact);
double lfem_energy_error(const CoarseLevel<2>& level, const Vector& load, const Vector& exact);

} // namespace upscaling
