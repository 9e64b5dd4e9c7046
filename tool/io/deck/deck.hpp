// Eclipse decks and GRDECL files. docs/formats.md lists the keywords.
#pragma once

#include "io/volume.hpp"

namespace upscaling {

bool is_deck(const std::string& name, std::string_view text);

// INCLUDE is followed from the folder of `name`.
Volume read_deck(const std::string& name, std::string_view text, const std::optional<Extents>& cells);

} // namespace upscaling
