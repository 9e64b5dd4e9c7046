// Grids in text, under a heading of their own kind. Each format is known by that heading, whatever the file is called.
#pragma once

#include "formats/volume.hpp"

namespace upscaling {

bool is_esri(std::string_view text);
Volume read_esri(const std::string& name, std::string_view text, const ReadOptions& options);

// GSLIB's, which SGeMS also writes.
bool is_gslib(std::string_view text);
Volume read_gslib(const std::string& name, std::string_view text, std::optional<Extents> cells,
                  const ReadOptions& options);

// Arrays of MODFLOW, each a layer under its control line.
bool is_modflow(std::string_view text);
Volume read_modflow(const std::string& name, std::string_view text, const std::optional<Extents>& cells,
                    const ReadOptions& options);

} // namespace upscaling
