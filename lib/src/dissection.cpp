// The elements are the leaves of a binary tree: level 0 is bisected by its geometry, and each element by its
// children. A node lies in the separator of the smallest subtree that holds all its elements, and separators are
// eliminated in order of their subtree's height.
#include "dissection.hpp"

#include "topology.hpp"
#include "upscaling/geometry.hpp"

#include <bit>
#include <cstdint>

namespace upscaling {
namespace {

using TreePath = std::uint64_t; // a bit per branching, the root's highest

template <int Dim>
void bisect(std::span<int> elements, const std::vector<Point<Dim>>& centres, int height, std::vector<TreePath>& paths) {
  if (elements.size() < 2) return;
  Box<Dim> box{centres[elements[0]], centres[elements[0]]};
  for (const int e : elements) box = {box.low.cwiseMin(centres[e]), box.high.cwiseMax(centres[e])};
  int axis = 0;
  box.size().maxCoeff(&axis);
  const std::size_t half = elements.size() / 2;
  std::ranges::nth_element(elements, elements.begin() + static_cast<std::ptrdiff_t>(half), {},
                           [&](int e) { return centres[e][axis]; });
  for (const int e : elements.subspan(half)) paths[e] |= TreePath{1} << (height - 1);
  bisect(elements.first(half), centres, height - 1, paths);
  bisect(elements.subspan(half), centres, height - 1, paths);
}

template <int Dim> std::vector<TreePath> tree_paths(const Hierarchy<Dim>& hierarchy) {
  const Mesh<Dim>& root = hierarchy.levels.front();
  std::vector<Point<Dim>> centres(root.elements.size());
  for (int e = 0; e < root.element_count(); ++e) centres[e] = centroid(root.nodes, root.elements[e]);
  std::vector<int> elements(centres.size());
  std::iota(elements.begin(), elements.end(), 0);
  std::vector<TreePath> paths(centres.size());
  bisect(std::span(elements), centres, static_cast<int>(std::bit_width(centres.size())), paths);

  for (std::size_t level = 1; level < hierarchy.levels.size(); ++level) {
    const std::size_t children = hierarchy.levels[level].elements.size() / paths.size();
    std::vector<TreePath> finer;
    finer.reserve(paths.size() * children);
    for (const TreePath parent : paths)
      for (std::size_t child = 0; child < children; ++child)
        finer.push_back(parent << std::bit_width(children - 1) | child);
    paths = std::move(finer);
  }
  return paths;
}

} // namespace

template <int Dim> std::vector<int> dissection_order(const Hierarchy<Dim>& hierarchy) {
  const Mesh<Dim>& mesh = hierarchy.finest();
  const std::vector<TreePath> paths = tree_paths(hierarchy);
  // Nodes are listed as the elements first meet them, which keeps each straight piece of a separator together.
  std::vector<int> met;
  std::vector<int> first_element(mesh.nodes.size(), -1);
  std::vector<TreePath> branchings(mesh.nodes.size());
  for (int e = 0; e < mesh.element_count(); ++e)
    for (const int node : mesh.elements[e]) {
      if (first_element[node] < 0) {
        first_element[node] = e;
        if (!mesh.on_boundary[node]) met.push_back(node);
      }
      branchings[node] |= paths[e] ^ paths[first_element[node]];
    }
  const Buckets by_height(65, static_cast<int>(met.size()),
                          [&](int k, const auto& put) { put(static_cast<int>(std::bit_width(branchings[met[k]]))); });
  const std::vector<int> position = positions_in(interior_nodes(mesh), mesh.node_count());
  std::vector<int> order = by_height.items();
  for (int& k : order) k = position[met[k]];
  return order;
}

template std::vector<int> dissection_order(const Hierarchy<2>&);
template std::vector<int> dissection_order(const Hierarchy<3>&);

} // namespace upscaling
