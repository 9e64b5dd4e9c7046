// Users' meshes. Gmsh reads them, in a process of its own: a damaged file can crash it, and loading it is slow.
#pragma once

#include "formats/text.hpp"
#include "upscaling/mesh.hpp"

namespace upscaling {

// A physical surface.
struct Region {
  int tag = 0;
  std::string name;
  std::vector<int> triangles;
};

struct MeshFile {
  Mesh<2> mesh;
  std::vector<Region> regions{};
  std::vector<std::string> warnings{};
};

// A .geo script, which is run; or else a .msh file of version 2 or 4.
MeshFile read_mesh_file(const Path& path);

// The part of a .msh file that Gmsh may see. Gmsh runs any file that does not start like a mesh as a script.
struct CheckedMsh {
  std::string bytes;
  int version = 0;
};
CheckedMsh check_msh(const Source& source);

} // namespace upscaling
