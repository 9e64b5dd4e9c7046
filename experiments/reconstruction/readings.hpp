// What the paper's code seems to have computed, where that differs from its text. docs/paper.md says how each reading
// was found. The library keeps the methods as the text defines them.
#pragma once

#include "benchmark/study.hpp"

namespace upscaling {

// ⟨a∇F⟩_Kᵀ (∇F(K))⁻ᵀ, which is MBFEM's formula if ∇F is read as the Jacobian. The mean is over the curved cell.
Coefficient<2> jacobian_tensors(const CoarseLevel<2>& level);

// P1 with these tensors on the straight coarse triangles, the load by φ, and J_h.
UpscaledOperator from_tensors(const CoarseLevel<2>& level, const Coefficient<2>& tensors);

// Each cell may decide for itself, or the first cell to meet a node for the whole mesh.
enum class TieScope { cell, mesh };

// FVM in which a fine node that ties goes whole to one corner: the one that comes first in `order`.
UpscaledOperator fvm_with_tie_rule(const CoarseLevel<2>& level, const std::array<int, 3>& order, TieScope scope);

// To be measured beside the paper's methods.
std::vector<Scheme> method_readings(); // FEM_ψ on T^F, and MBFEM with the Jacobian
std::vector<Scheme> tie_rules();       // FVM under each of the twelve

// Of values that were measured with the readings: those of the paper's methods alone;
Values as_printed(Values values);
// or with each reading under the key of its method, and the range of FVM's rules as fvm_least and fvm_greatest.
Values as_reconstructed(const Values& values);

// The rows of that range, for a norm_table.
inline const std::vector<Scheme> tie_range{{"fvm_least", "FVM, least over the tie rules"},
                                           {"fvm_greatest", "FVM, greatest"}};

} // namespace upscaling
