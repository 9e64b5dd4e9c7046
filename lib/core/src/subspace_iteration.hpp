// The largest few eigenvalues of any linear map. Unlike Lanczos' method, this finds every copy of a multiple one.
#pragma once

#include "upscaling/types.hpp"

#include <functional>

namespace upscaling {

// Descending in size, and without those that are zero. `map` acts on each column. Lengths are taken in
// `metric`, which may be singular if the map is zero on its null space: round-off there then does no harm.
Eigen::VectorXcd dominant_eigenvalues(const std::function<Matrix(const Matrix&)>& map, const SparseMatrix& metric,
                                      int count);

} // namespace upscaling
