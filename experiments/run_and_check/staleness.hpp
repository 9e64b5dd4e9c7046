// Are the committed figures what the code gives today?
#pragma once

#include "support/files.hpp"

#include <vector>

namespace upscaling {

struct Staleness {
  std::vector<std::string> stale; // a line per file
  std::vector<std::string> skipped;
};

// Text must agree word for word, and its numbers within the comparator's tolerance. A raster may differ by one grey
// level. A PNG depends on the machine's fonts, so it need only exist: its script and its data are compared.
// Files named rings* are skipped if Gmsh has made other meshes than the committed rings_mesh.txt describes.
Staleness compare_figures(const Path& committed, const Path& fresh);

// Whether a rerun may leave `old` in place: it is a file for git, and differs from `fresh` by round-off at most. So
// must the script and the data of a PNG.
bool is_unchanged(const Path& old, const Path& fresh);

} // namespace upscaling
