// Scans that are no single image. In raw bytes and MetaImage, as in any array, the first row is the lowest y.
#pragma once

#include "io/volume.hpp"

namespace upscaling {

// A PNG or a TIFF for each layer, in the order in which people count: 2 before 10.
LabelledArray read_slices(const Path& folder);

// By its name, or because the options speak of its bytes. Without `cells`, text may also have that name.
bool is_raw(const std::string& name, std::string_view bytes, const std::optional<Extents>& cells,
            const ReadSettings& options);
// Without a `dtype`, the size of a value follows from that of the file.
LabelledArray read_raw(const Path& path, Bytes bytes, const std::optional<Extents>& cells, const ReadSettings& options);

// A .mhd with its data file, or a .mha.
bool is_meta_image(std::string_view bytes);
LabelledArray read_meta_image(const Source& source);

} // namespace upscaling
