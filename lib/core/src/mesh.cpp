#include "upscaling/mesh.hpp"

#include "topology.hpp"
#include "upscaling/geometry.hpp"

#include <numbers>
#include <stdexcept>
#include <string>

namespace upscaling {
namespace {

template <int Dim> std::vector<Facet<Dim>> facets_with_uses(const Mesh<Dim>& mesh, int most) {
  std::vector<Facet<Dim>> facets;
  for (const FaceTable<Dim> table = facet_table(mesh); const auto& facet : table.faces())
    if (facet.uses <= most) facets.push_back(facet.nodes);
  return facets;
}

} // namespace

template <int Dim> std::vector<Facet<Dim>> all_facets(const Mesh<Dim>& mesh) {
  return facets_with_uses(mesh, mesh.element_count());
}
template <int Dim> std::vector<Facet<Dim>> boundary_facets(const Mesh<Dim>& mesh) { return facets_with_uses(mesh, 1); }

template <int Dim> Mesh<Dim> make_mesh(std::vector<Point<Dim>> nodes, std::vector<Element<Dim>> elements) {
  Mesh<Dim> mesh{std::move(nodes), std::move(elements), {}};
  if (mesh.elements.empty()) throw std::invalid_argument("the mesh has no element");
  std::vector<bool> used(mesh.nodes.size());
  for (int e = 0; e < mesh.element_count(); ++e) {
    for (const int node : mesh.elements[e]) {
      if (node < 0 || node >= mesh.node_count())
        throw std::invalid_argument("element " + std::to_string(e) + " has the unknown node " + std::to_string(node));
      used[node] = true;
    }
    if (is_degenerate(mesh.nodes, mesh.elements[e]))
      throw std::invalid_argument("element " + std::to_string(e) + " is degenerate");
  }
  if (const auto unused = std::find(used.begin(), used.end(), false); unused != used.end())
    throw std::invalid_argument("node " + std::to_string(unused - used.begin()) + " belongs to no element");

  mesh.on_boundary.resize(mesh.nodes.size());
  const FaceTable<Dim> table = facet_table(mesh);
  for (const auto& facet : table.faces()) {
    if (facet.uses > 2)
      throw std::invalid_argument(std::to_string(facet.uses) + " elements share a facet at node " +
                                  std::to_string(facet.nodes[0]) + ", so some of them overlap");
    if (facet.uses == 1)
      for (const int node : facet.nodes) mesh.on_boundary[node] = true;
  }
  return mesh;
}

template <int Dim>
Mesh<Dim> box_mesh(const Point<Dim>& low, const Point<Dim>& high, const std::array<int, Dim>& cells) {
  std::array<int, Dim + 1> stride{1};
  for (int axis = 0; axis < Dim; ++axis) {
    if (cells[axis] < 1 || stride[axis] * (cells[axis] + 1.0) > 1e8)
      throw std::invalid_argument("a box needs a cell or more along each axis, and at most 10^8 nodes");
    stride[axis + 1] = stride[axis] * (cells[axis] + 1);
  }
  std::vector<Point<Dim>> nodes(stride[Dim]);
  std::vector<Element<Dim>> elements;
  for (int node = 0; node < stride[Dim]; ++node) {
    bool starts_brick = true;
    for (int axis = 0; axis < Dim; ++axis) {
      const int index = node / stride[axis] % (cells[axis] + 1);
      nodes[node][axis] = low[axis] + (high[axis] - low[axis]) * index / cells[axis];
      starts_brick = starts_brick && index < cells[axis];
    }
    if (!starts_brick) continue;
    // One simplex for each order in which a path along the brick's edges can take the axes.
    std::array<int, Dim> axes{};
    std::iota(axes.begin(), axes.end(), 0);
    do {
      Element<Dim> path{node};
      for (int step = 0; step < Dim; ++step) path[step + 1] = path[step] + stride[axes[step]];
      elements.push_back(path);
    } while (std::next_permutation(axes.begin(), axes.end()));
  }
  return make_mesh<Dim>(std::move(nodes), std::move(elements));
}

Hierarchy<2> disk_hierarchy(int finest_level) {
  const double s = std::numbers::sqrt2 / 2;
  std::vector<Point<2>> nodes{{0, 0}, {1, 0}, {s, s}, {0, 1}, {-s, s}, {-1, 0}, {-s, -s}, {0, -1}, {s, -s}};
  std::vector<Element<2>> sectors(8);
  for (int k = 0; k < 8; ++k) sectors[k] = {0, k + 1, (k + 1) % 8 + 1};
  return refine<2>(make_mesh<2>(nodes, sectors), finest_level,
                   [](const Point<2>& point) -> Point<2> { return point.normalized(); });
}

Hierarchy<2> square_hierarchy(int finest_level) { return refine(box_mesh<2>({-1, -1}, {1, 1}, {2, 2}), finest_level); }

template std::vector<Facet<2>> all_facets<2>(const Mesh<2>&);
template std::vector<Facet<3>> all_facets<3>(const Mesh<3>&);
template std::vector<Facet<2>> boundary_facets<2>(const Mesh<2>&);
template std::vector<Facet<3>> boundary_facets<3>(const Mesh<3>&);
template Mesh<2> make_mesh<2>(std::vector<Point<2>>, std::vector<Element<2>>);
template Mesh<3> make_mesh<3>(std::vector<Point<3>>, std::vector<Element<3>>);
template Mesh<2> box_mesh<2>(const Point<2>&, const Point<2>&, const std::array<int, 2>&);
template Mesh<3> box_mesh<3>(const Point<3>&, const Point<3>&, const std::array<int, 3>&);

} // namespace upscaling
