// What upscale-mesh hands over, as JSON, and how it becomes a mesh of triangles or tetrahedra.
#pragma once

#include "io/mesh/mesh_file.hpp"

#include <nlohmann/json.hpp>

namespace upscaling {

struct GmshElement {
  std::size_t tag = 0;
  std::vector<std::size_t> corners; // the tags of its nodes
  std::vector<int> groups;          // physical
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(GmshElement, tag, corners, groups)

struct GmshElements {
  std::vector<GmshElement> elements;
  std::map<int, std::string> group_names;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(GmshElements, elements, group_names)

struct GmshMesh {
  int dimension = 2;
  std::map<std::size_t, std::array<double, 3>> nodes; // by tag
  GmshElements cells;
  GmshElements facets;                                                    // only those of physical groups
  std::map<std::string, std::map<std::size_t, std::vector<double>>> data; // by name, and by the tag of the element
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(GmshMesh, dimension, nodes, cells, facets, data)

// Drops repeated elements and unused nodes, and splits quadrilaterals. `name` is the file's, for messages.
template <int Dim> MeshFile<Dim> to_simplices(const std::string& name, const GmshMesh& gmsh);

} // namespace upscaling
