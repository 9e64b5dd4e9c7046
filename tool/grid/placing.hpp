// Where the cells of a volume lie, and in which unit.
#pragma once

#include "upscaling/grid.hpp"

namespace upscaling {

// Nothing for a unit that is no length, or that we do not know.
std::optional<double> metres_in_unit(std::string_view unit);

// Sets the widths along one axis, and the origin there, from the ascending centres of the cells.
void place_by_centres(const std::string& name, Volume& volume, int axis, const std::vector<double>& centres);

// From degrees of longitude and latitude to metres, at the latitude of the middle.
void to_metres(const std::string& name, Volume& volume);

} // namespace upscaling
