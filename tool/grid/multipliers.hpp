// A deck's multipliers of the flow between cells. Axes are the grid's.
#pragma once

#include "upscaling/grid.hpp"

namespace upscaling {

// Whether the deck gives any, even if all are 1.
bool has_multipliers_along(const Grid& grid, int axis);
// Whether any face within the box has one other than 1.
bool has_multipliers(const Grid& grid, const CellBox& box);
bool has_multipliers_above_one(const Grid& grid);

} // namespace upscaling
