// Methods whose bases live cell by cell and may jump between cells: one Petrov–Galerkin loop serves them all.
#pragma once

#include "cells.hpp"
#include "upscaling/methods.hpp"

namespace upscaling {

// The value of each corner's function at each local node of each cell, indexed like Cells::occurrences.
// The values at a node sum to one.
template <int Dim> using CellBasis = std::vector<CornerValues<Dim>>;

// The functions that are affine in `coordinates`, which are given at the fine nodes: φ for x, and ξ for F.
template <int Dim>
CellBasis<Dim> affine_basis(const CoarseLevel<Dim>& level, const std::vector<Point<Dim>>& coordinates);

// χ: a fine node belongs to the corner with the largest lattice weight, and ties are shared equally.
template <int Dim> CellBasis<Dim> control_volumes(const CoarseLevel<Dim>& level);

// The functions that equal φ on a cell's boundary and are a-harmonic inside: the ξ of the cell's own F.
template <int Dim> CellBasis<Dim> cell_harmonic_basis(const CoarseLevel<Dim>& level);

// For each cell K, the tensor B with ∫_K ∇φ_i · B∇φ_j = ∫_K ∇test_i · a∇trial_j, the left over the straight simplex.
template <int Dim>
Coefficient<Dim> cell_tensors(const CoarseLevel<Dim>& level, const CellBasis<Dim>& test, const CellBasis<Dim>& trial);

// Column i holds the weights of the vertex rule for (test_i, g).
template <int Dim> SparseMatrix load_weights(const CoarseLevel<Dim>& level, const CellBasis<Dim>& test);

// Reconstructs by J_h. Passing one object as both bases marks the method as symmetric.
template <int Dim>
UpscaledOperator petrov_galerkin(const CoarseLevel<Dim>& level, const CellBasis<Dim>& test,
                                 const CellBasis<Dim>& trial);

} // namespace upscaling
