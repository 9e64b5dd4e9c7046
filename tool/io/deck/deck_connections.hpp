// The records of NNC, EDITNNC and MULTREGT. Each function gives nothing for one that it cannot apply.
#pragma once

#include "grid/deck_details.hpp"
#include "io/deck/deck_lines.hpp"

namespace upscaling::deck {

std::optional<NamedConnection> named_connection(const Record& items, const Extents& cells);

// `array_before` is that of the last record, or empty.
std::optional<RegionMultiplier> region_multiplier(Record items, const std::string& array_before);

} // namespace upscaling::deck
