// Whether a file writes one and a half as 1.5 or as 1,5.
#pragma once

#include "upscaling/io.hpp"

namespace upscaling {

// The other mark may group thousands, as in 1.234,5, but only in threes.
std::optional<double> parse_number(std::string_view field, Decimal decimal);

// For the label of a row or a column, in which any comma is a decimal mark. NaN if it is no number.
double parse_label_number(std::string_view field);

// The decimal mark that `field` proves: none for 12, and none for 1,234 or 1.234, which can be read both ways.
Decimal proven_decimal(std::string_view field);

} // namespace upscaling
