// What upscale-mesh hands over, as JSON, and how it becomes a mesh of triangles.
#pragma once

#include "formats/mesh_file.hpp"

#include <nlohmann/json.hpp>

namespace upscaling {

struct GmshFace {
  std::vector<std::size_t> corners; // the tags of three or four nodes
  std::vector<int> regions;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(GmshFace, corners, regions)

struct GmshSurfaces {
  std::map<std::size_t, std::array<double, 3>> nodes; // by tag
  std::vector<GmshFace> faces;
  std::map<int, std::string> region_names;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(GmshSurfaces, nodes, faces, region_names)

// Drops repeated faces and unused nodes, and splits quadrilaterals. `name` is the file's, for messages.
MeshFile triangulate(const std::string& name, const GmshSurfaces& surfaces);

} // namespace upscaling
