// The cell sizes of a deck.
#pragma once

#include "formats/volume.hpp"

namespace upscaling {

// By keyword in lower case; NaN where the deck gives no value.
using DeckArrays = std::map<std::string, std::vector<double>, std::less<>>;

// Sets the widths of the volume's cells if the grid is rectilinear, and warns of whatever of its shape is lost.
void apply_geometry(const std::string& name, const DeckArrays& arrays, Volume& volume);

} // namespace upscaling
