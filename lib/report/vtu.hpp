// VTK's XML format for unstructured grids, which ParaView and meshio read.
#pragma once

#include "upscaling/mesh.hpp"

#include <string>

namespace upscaling {

struct NamedField {
  std::string name; // letters, digits and underscores
  Vector values;
  int components = 1; // which lie side by side
};

template <int Dim>
std::string to_vtu(const Mesh<Dim>& mesh, const std::vector<NamedField>& at_nodes,
                   const std::vector<NamedField>& on_elements = {});

// Each cell has its corners in VTK's order: round the bottom, and then round the top.
struct Hexahedra {
  std::vector<double> points{}; // x, y and z of each
  std::vector<int> corners{};
};
std::string to_vtu(const Hexahedra& cells, const std::vector<NamedField>& on_cells);

// The bricks between the given places along x, y and z, with x running fastest.
std::string to_vtu(const std::array<std::vector<double>, 3>& lines, const std::vector<NamedField>& on_bricks);

} // namespace upscaling
