// Users' meshes. Gmsh reads them, in a process of its own: a damaged file can crash it, and loading it is slow.
#pragma once

#include "formats/text.hpp"
#include "upscaling/geometry.hpp"

#include <variant>

namespace upscaling {

// A physical group.
template <class Member> struct Group {
  int tag = 0;
  std::string name;
  std::vector<Member> members;
};

template <int Dim> struct MeshFile {
  Mesh<Dim> mesh{};
  std::vector<Group<int>> regions{}; // of elements
  std::vector<Group<Facet<Dim>>> sides{};
  // Values per element have a row for each element of the file, in the order of their tags. The halves of a
  // quadrilateral share one.
  int rows = 0;
  std::vector<int> row_of{};
  std::map<std::string, std::vector<std::vector<double>>> data{}; // $ElementData by name; a row is empty if it has none
  std::vector<std::string> warnings{};
};
using AnyMeshFile = std::variant<MeshFile<2>, MeshFile<3>>;

enum class ElementData { skip, read };

// A .geo script, which is run; or else a .msh file of version 2 or 4.
AnyMeshFile read_mesh_file(const Path& path, ElementData data = ElementData::skip);

} // namespace upscaling
