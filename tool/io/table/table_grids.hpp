// What a table of numbers says of a grid: is it the grid itself, a row for each cell, or a list of points?
#pragma once

#include "io/volume.hpp"

namespace upscaling {

// Refuses a table that can be read in two ways.
Volume from_table(NumberTable table, const std::optional<Extents>& cells, const ReadSettings& options);

// Takes the values out of a table, in their order.
Volume from_values_of(NumberTable& table, std::string format, const Extents& cells);

// A table in which each row is a cell, in order; or a point, if its columns include coordinates.
Volume from_rows(const NumberTable& table, const std::optional<Extents>& cells, const ReadSettings& options);

// The columns of x, y and perhaps z, by their names or else by their forming a lattice; none if there are none.
std::vector<int> coordinate_columns(const NumberTable& table);

// Refuses a narrow table that may be a list of points, although coordinate_columns finds none.
void check_no_hidden_points(const NumberTable& table);

// A binary array as it is; or, if it has a row or a column for each point of a lattice, the grid of those points.
Volume grid_or_points(const std::string& name, Volume array, const ReadSettings& options);

} // namespace upscaling
