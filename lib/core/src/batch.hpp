#pragma once

#include "upscaling/types.hpp"

namespace upscaling {

// product = matrix · fields, vectorised across the fields. `matrix` must be compressed, and `product`
// another object than `fields`.
void multiply(const SparseMatrix& matrix, const Batch& fields, Batch& product);

} // namespace upscaling
