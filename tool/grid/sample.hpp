// The part of a volume that is the sample.
#pragma once

#include "upscaling/grid.hpp"

namespace upscaling {

// Both read no value.
Volume cropped(const std::string& name, Volume whole, CellBox box);
// `spacing` is that of the GridOptions.
Volume cored(const std::string& name, Volume whole, const Core& core, const std::vector<double>& spacing);

} // namespace upscaling
