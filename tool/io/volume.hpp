// Which reader a file goes to, and what the readers share.
#pragma once

#include "grid/placing.hpp"
#include "grid/stored_numbers.hpp"
#include "io/table/number_table.hpp"

namespace upscaling {

// Formats are told apart by their contents, and by their names where those do not tell. `cells` is for files that do
// not say their shape, and must agree with those that do.
Volume open_volume(const Path& path, const std::optional<Extents>& cells, const ReadSettings& options);
// The same from bytes, for the formats that need no other file beside them.
Volume read_volume(const Source& source, const std::optional<Extents>& cells, const ReadSettings& options);

// `values` has one value per cell, or all of kx, then of ky, then of kz.
Volume from_list(const std::string& name, std::string format, std::vector<double> values, const Extents& cells,
                 std::function<std::string(std::size_t)> place);

// Turns a volume over along x or y.
void reverse_axis(Volume& volume, int axis);

// The place among `names` of the array that the user chose, or of the only one.
std::size_t choose_array(const std::string& name, const std::vector<std::string>& names, const std::string& chosen);

} // namespace upscaling
