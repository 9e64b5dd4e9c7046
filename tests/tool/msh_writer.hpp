// Small .msh files of version 2.2, written for the tests.
#pragma once

#include "upscaling/mesh.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

// Nodes are "TAG X Y Z"; elements are "TYPE 2 PHYSICAL ELEMENTARY NODES…", and get their own tags here.
inline std::string msh_text(const std::vector<std::string>& nodes, const std::vector<std::string>& elements,
                            const std::string& names = "") {
  std::string text = fmt::format("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n{}$Nodes\n{}\n{}\n$EndNodes\n$Elements\n{}\n",
                                 names, nodes.size(), fmt::join(nodes, "\n"), elements.size());
  for (std::size_t k = 0; k < elements.size(); ++k) text += fmt::format("{} {}\n", 3 * k + 1, elements[k]);
  return text + "$EndElements\n";
}

inline std::string msh_text(const upscaling::Mesh<2>& mesh) {
  std::vector<std::string> nodes(mesh.nodes.size());
  std::vector<std::string> elements(mesh.elements.size());
  for (std::size_t k = 0; k < nodes.size(); ++k)
    nodes[k] = fmt::format("{} {} {} 0", k + 1, mesh.nodes[k].x(), mesh.nodes[k].y());
  for (std::size_t k = 0; k < elements.size(); ++k)
    elements[k] =
        fmt::format("2 2 0 1 {} {} {}", mesh.elements[k][0] + 1, mesh.elements[k][1] + 1, mesh.elements[k][2] + 1);
  return msh_text(nodes, elements);
}
