// Algebra with a basis R that is stored in dense blocks.
#pragma once

#include "upscaling/enriched.hpp"

namespace upscaling {

using Rows = Eigen::Ref<const Batch>;

// aᵀb and ab, by BLAS, which picks its kernels for the processor at hand.
Batch transposed_product(const Rows& a, const Rows& b);
Batch product(const Rows& a, const Rows& b);

Batch restrict_fields(const std::vector<BasisBlock>& basis, int unknowns, const Batch& fields); // Rᵀ fields
// R coefficients, into the rows of `fields` that the blocks cover.
void reconstruct_fields(const std::vector<BasisBlock>& basis, const Batch& coefficients, Batch& fields);
SparseMatrix galerkin_product(const SparseMatrix& matrix, const std::vector<BasisBlock>& basis, int unknowns); // RᵀAR

// For a Gram matrix with a unit diagonal, whose basis may be dependent. It is shifted by as little as will do.
LinearSolver gram_solver(const SparseMatrix& matrix);

} // namespace upscaling
