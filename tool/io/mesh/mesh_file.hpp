// Users' meshes. Gmsh reads them, in a process of its own: a damaged file can crash it, and loading it is slow.
#pragma once

#include "io/text.hpp"
#include "upscaling/io.hpp"

#include <variant>

namespace upscaling {

// With the rows and the data of a MeshInput.
template <int Dim> struct MeshFile : TaggedMesh<Dim> {
  int rows = 0;
  std::vector<int> row_of{};
  std::map<std::string, std::vector<std::vector<double>>> data{};
  std::vector<std::string> warnings{};
  std::vector<std::string> left_out{};
};
using AnyMeshFile = std::variant<MeshFile<2>, MeshFile<3>>;

enum class ElementData { skip, read };

// A .geo script, which is run; or else a .msh file of version 2 or 4.
AnyMeshFile read_mesh_file(const Path& path, ElementData data = ElementData::skip);

} // namespace upscaling
