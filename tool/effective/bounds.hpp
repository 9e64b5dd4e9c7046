// Bounds on the effective tensor ⟨a∇F⟩ of a block. docs/effective.md says why they hold.
#pragma once

#include "effective/part.hpp"

namespace upscaling {

enum class Conditions {
  fixed,    // u is held on two opposite sides, and the others are closed; this gives the diagonal only
  linear,   // F = x on all sides
  periodic, // F − x is periodic
};

// For every direction v, the exact v · Kv lies between v · lower v and v · upper v. A plane has zeros along z.
struct Bounds {
  Tensor<3> lower = Tensor<3>::Zero();
  Tensor<3> upper = Tensor<3>::Zero();
};

// Makes 2 · dimension solves, and calls `after_each_solve` as often.
Bounds effective_bounds(const Part& part, Conditions conditions, const std::function<void()>& after_each_solve);

} // namespace upscaling
