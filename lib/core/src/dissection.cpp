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

// An element, and the lowest corner of its bounding box. On a grid all the elements of a cell have the same.
template <int Dim> struct Placed {
  Eigen::Matrix<float, Dim, 1> low;
  int element;
};

template <int Dim> void bisect(std::span<Placed<Dim>> elements, int height, std::vector<TreePath>& paths) {
  if (elements.size() < 2 || height == 0) return;
  // A sample of the elements is enough to find a cut. It halves the longest side, between two rows of cells.
  constexpr std::size_t most_samples = 127;
  const std::size_t samples = std::min(elements.size(), most_samples);
  std::array<float, most_samples> places{};
  struct {
    int axis = -1;
    float place = 0;
    float merit = 0;
  } cut;
  for (int axis = 0; axis < Dim; ++axis) {
    for (std::size_t k = 0; k < samples; ++k) places[k] = elements[k * elements.size() / samples].low[axis];
    float* const end = places.data() + samples;
    std::sort(places.data(), end);
    const float* const middle = std::max(places.data() + samples / 2, std::upper_bound(places.data(), end, places[0]));
    if (middle != end && places[samples - 1] - places[0] > cut.merit)
      cut = {axis, *middle, places[samples - 1] - places[0]};
  }
  if (cut.axis < 0) return;
  const std::span upper(
      std::ranges::partition(elements, [&](const Placed<Dim>& item) { return item.low[cut.axis] < cut.place; }));
  for (const Placed<Dim>& item : upper) paths[item.element] |= TreePath{1} << (height - 1);
  bisect(elements.first(elements.size() - upper.size()), height - 1, paths);
  bisect(upper, height - 1, paths);
}

template <int Dim> std::vector<TreePath> tree_paths(std::span<const Mesh<Dim>> levels) {
  const Mesh<Dim>& root = levels.front();
  std::vector<Placed<Dim>> elements(root.elements.size());
  Point<Dim> unit = Point<Dim>::Zero(); // lengths count in elements, which may be far from square
  for (const Element<Dim>& corners : root.elements)
    unit += edge_matrix(root.nodes, corners).cwiseAbs().rowwise().maxCoeff();
  for (int e = 0; e < root.element_count(); ++e) {
    Point<Dim> low = root.nodes[root.elements[e][0]];
    for (const int node : root.elements[e]) low = low.cwiseMin(root.nodes[node]);
    elements[e] = {(low - root.nodes[0]).cwiseQuotient(unit).template cast<float>(), e};
  }
  std::vector<TreePath> paths(elements.size());
  bisect<Dim>(elements, static_cast<int>(std::bit_width(elements.size())) + 4,
              paths); // the halves are not exactly equal

  for (std::size_t level = 1; level < levels.size(); ++level) {
    const std::size_t children = levels[level].elements.size() / paths.size();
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

template <int Dim> std::vector<int> dissection_order(std::span<const Mesh<Dim>> levels, const std::vector<int>& nodes) {
  const Mesh<Dim>& mesh = levels.back();
  const std::vector<int> position = positions_in(nodes, mesh.node_count());
  const std::vector<TreePath> paths = tree_paths(levels);
  // Nodes are listed as the elements first meet them, which keeps each straight piece of a separator together.
  std::vector<int> met;
  std::vector<int> first_element(mesh.nodes.size(), -1);
  std::vector<TreePath> branchings(mesh.nodes.size());
  for (int e = 0; e < mesh.element_count(); ++e)
    for (const int node : mesh.elements[e]) {
      if (first_element[node] < 0) {
        first_element[node] = e;
        if (position[node] >= 0) met.push_back(node);
      }
      branchings[node] |= paths[e] ^ paths[first_element[node]];
    }
  const Buckets by_height(65, static_cast<int>(met.size()),
                          [&](int k, const auto& put) { put(static_cast<int>(std::bit_width(branchings[met[k]]))); });
  std::vector<int> order = by_height.items();
  for (int& k : order) k = position[met[k]];
  return order;
}

template std::vector<int> dissection_order(std::span<const Mesh<2>>, const std::vector<int>&);
template std::vector<int> dissection_order(std::span<const Mesh<3>>, const std::vector<int>&);

} // namespace upscaling
