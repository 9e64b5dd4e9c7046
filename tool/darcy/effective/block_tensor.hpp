// From the bounds of a block to all that is reported of it.
#pragma once

#include "darcy/effective/bounds.hpp"

namespace upscaling {

// With multipliers only the lower bound applies them, so it is also the estimate.
BlockTensor block_tensor(const BlockBounds& bounds, const std::vector<int>& axes, bool has_multipliers);

double widest_bracket(const BlockTensor& block, const std::vector<int>& axes);

} // namespace upscaling
