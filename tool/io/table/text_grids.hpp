// Grids in text, under a heading of their own kind. Each format is known by that heading, whatever the file is called.
#pragma once

#include "io/volume.hpp"

namespace upscaling {

bool is_esri(std::string_view text);
Volume read_esri(const std::string& name, std::string_view text, const ReadSettings& options);

// GSLIB's, which SGeMS also writes.
bool is_gslib(std::string_view text);
Volume read_gslib(const std::string& name, std::string_view text, std::optional<Extents> cells,
                  const ReadSettings& options);

// Arrays of MODFLOW, each a layer under its control line.
bool is_modflow(std::string_view text);
Volume read_modflow(const std::string& name, std::string_view text, const std::optional<Extents>& cells,
                    const ReadSettings& options);

// What these readers share.

using Words = std::vector<std::string_view>;

Words first_lines(std::string_view text); // those within the first few thousand bytes
bool has_content(std::string_view line);
// In lower case.
std::string with_spaces_for(std::string_view letters, std::string_view text);
// 0 unless it is a positive whole number.
std::size_t as_count(double number);
// The plain numbers that follow a header of so many lines.
NumberTable table_below(const std::string& name, std::string_view text, std::size_t lines, ReadSettings options);

} // namespace upscaling
