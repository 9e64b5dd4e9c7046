// VTK's XML format for unstructured grids, which ParaView and meshio read.
#pragma once

#include "upscaling/mesh.hpp"

#include <string>

namespace upscaling {

struct NamedField {
  std::string name; // letters, digits and underscores
  Vector values;
};

template <int Dim>
std::string to_vtu(const Mesh<Dim>& mesh, const std::vector<NamedField>& at_nodes,
                   const std::vector<NamedField>& on_elements = {});

} // namespace upscaling
