// What the words around a table's numbers mean.
#pragma once

#include <string>
#include <vector>

namespace upscaling {

// x, y or z for a coordinate; i, j or layer for an index; xx, xy, … for an entry of a tensor; label for the numbers of
// the rows. Otherwise the name in lower case, without its unit.
std::string column_role(std::string_view name);

// Without what stands in brackets, such as units.
std::string without_brackets(std::string_view text);

// NA, #DIV/0!, and the like.
bool is_missing_value(std::string_view field);

// Whether a title reads like a setting, such as "scale 0.001" or "nodata = -999".
bool may_change_the_numbers(std::string_view title);

bool speaks_of_logarithms(std::string_view title);
bool speaks_of_row_order(std::string_view title);
bool speaks_of_layers(std::string_view title);

} // namespace upscaling
