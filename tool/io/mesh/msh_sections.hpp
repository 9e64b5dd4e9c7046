// The part of a .msh file that Gmsh may see. Gmsh runs any file that does not start like a mesh as a script.
#pragma once

#include "io/mesh/mesh_file.hpp"

namespace upscaling {

struct CheckedMsh {
  std::string bytes; // the sections that we use, in the order that Gmsh needs, with repeated ones joined
  int version = 0;
  std::vector<std::string> left_out{};
};
CheckedMsh check_msh(const Source& source, ElementData data = ElementData::skip);

} // namespace upscaling
