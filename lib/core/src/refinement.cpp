// Freudenthal's subdivision of a simplex into ratio^Dim smaller ones, applied to a whole mesh.
#include "topology.hpp"
#include "upscaling/mesh.hpp"

#include <cmath>
#include <stdexcept>
#include <string>

namespace upscaling {
namespace {

constexpr double max_elements = 1 << 27; // keeps every index of the assembled matrices inside an int

template <int Dim> struct Lattice {
  struct Node {
    std::array<int, Dim + 1> weights; // barycentric, summing to the ratio
    std::vector<int> corners;         // those with a positive weight
  };
  std::vector<Node> nodes;
  std::vector<Element<Dim>> elements;
};

// The simplex ratio ≥ y₁ ≥ … ≥ y_Dim ≥ 0 is a union of simplices of the box mesh with unit bricks.
template <int Dim> Lattice<Dim> make_lattice(int ratio) {
  std::array<int, Dim> cells{};
  cells.fill(ratio);
  const Mesh<Dim> box = box_mesh<Dim>(Point<Dim>::Zero(), Point<Dim>::Constant(ratio), cells);
  Lattice<Dim> lattice;
  std::vector<int> number(box.nodes.size(), -1);
  for (int node = 0; node < box.node_count(); ++node) {
    typename Lattice<Dim>::Node candidate{};
    for (int k = 0, previous = ratio; k <= Dim; ++k) {
      const int y = k < Dim ? static_cast<int>(box.nodes[node][k]) : 0;
      candidate.weights[k] = previous - y;
      if (previous > y) candidate.corners.push_back(k);
      previous = y;
    }
    if (std::ranges::min(candidate.weights) < 0) continue;
    number[node] = static_cast<int>(lattice.nodes.size());
    lattice.nodes.push_back(candidate);
  }
  for (Element<Dim> element : box.elements) {
    for (int& node : element) node = number[node];
    if (std::ranges::min(element) >= 0) lattice.elements.push_back(element);
  }
  return lattice;
}

// Builds the finer mesh one parent at a time.
template <int Dim> class Subdivision {
public:
  Subdivision(const Mesh<Dim>& coarse, int ratio, const PointMap<Dim>& project)
      : project_(project), ratio_(ratio), edges_(coarse.node_count()), fine_{coarse.nodes, {}, coarse.on_boundary} {
    // Boundary edges enter the table first, so an edge's number tells whether it is one.
    const FaceTable<Dim> table = facet_table(coarse);
    for (const auto& facet : table.faces())
      if (facet.uses == 1)
        for (int i = 0; i < Dim; ++i)
          for (int j = 0; j < i; ++j) edges_.insert({facet.nodes[i], facet.nodes[j]});
    boundary_edges_ = static_cast<int>(edges_.faces().size());

    const Lattice<Dim> lattice = make_lattice<Dim>(ratio);
    fine_.elements.reserve(coarse.elements.size() * lattice.elements.size());
    std::vector<int> number(lattice.nodes.size());
    for (const Element<Dim>& parent : coarse.elements) {
      for (std::size_t k = 0; k < number.size(); ++k) number[k] = node_at(parent, lattice.nodes[k]);
      for (Element<Dim> child : lattice.elements) {
        for (int& node : child) node = number[node];
        fine_.elements.push_back(child);
      }
    }
  }

  Mesh<Dim> take() { return std::move(fine_); }

private:
  int node_at(const Element<Dim>& parent, const typename Lattice<Dim>::Node& place) {
    if (place.corners.size() == 1) return parent[place.corners[0]];
    if (place.corners.size() > 2) return add_node(parent, place, false);
    const int from = place.corners[0];
    const int to = place.corners[1];
    const int edge = edges_.insert({parent[from], parent[to]});
    const int step = place.weights[parent[from] < parent[to] ? to : from];
    edge_nodes_.resize(edges_.faces().size() * (ratio_ - 1), -1);
    int& node = edge_nodes_[edge * (ratio_ - 1) + step - 1];
    if (node < 0) node = add_node(parent, place, edge < boundary_edges_);
    return node;
  }

  int add_node(const Element<Dim>& parent, const typename Lattice<Dim>::Node& place, bool on_boundary) {
    Point<Dim> point = Point<Dim>::Zero();
    for (const int corner : place.corners) point += place.weights[corner] * fine_.nodes[parent[corner]];
    point /= ratio_;
    fine_.nodes.push_back(on_boundary && project_ ? project_(point) : point);
    fine_.on_boundary.push_back(on_boundary);
    return fine_.node_count() - 1;
  }

  const PointMap<Dim>& project_;
  int ratio_;
  FaceTable<2> edges_;
  int boundary_edges_ = 0;
  std::vector<int> edge_nodes_; // ratio − 1 per edge, from its lower node on
  Mesh<Dim> fine_;
};

template <int Dim> void check_refined_size(const Mesh<Dim>& mesh, double ratio) {
  if (mesh.element_count() * std::pow(ratio, Dim) > max_elements)
    throw std::invalid_argument("the refined mesh would have more than 2^27 elements");
}

} // namespace

template <int Dim> void add_level(Hierarchy<Dim>& hierarchy, int ratio, const PointMap<Dim>& project) {
  if (hierarchy.levels.empty()) throw std::invalid_argument("the hierarchy has no mesh to refine");
  if (ratio < 2 || (Dim == 3 && ratio != 2))
    throw std::invalid_argument("cannot refine by " + std::to_string(ratio) +
                                ": triangles take any ratio from 2 on, tetrahedra only 2");
  check_refined_size(hierarchy.finest(), ratio);
  hierarchy.levels.push_back(Subdivision<Dim>(hierarchy.finest(), ratio, project).take());
  hierarchy.ratios.push_back(ratio);
}

template <int Dim> Hierarchy<Dim> refine(Mesh<Dim> mesh, int halvings, const PointMap<Dim>& project) {
  if (halvings < 0) throw std::invalid_argument("cannot halve a mesh " + std::to_string(halvings) + " times");
  check_refined_size(mesh, std::exp2(halvings));
  Hierarchy<Dim> hierarchy;
  hierarchy.levels.push_back(std::move(mesh));
  for (int level = 0; level < halvings; ++level) add_level(hierarchy, 2, project);
  return hierarchy;
}

template void add_level(Hierarchy<2>&, int, const PointMap<2>&);
template void add_level(Hierarchy<3>&, int, const PointMap<3>&);
template Hierarchy<2> refine(Mesh<2>, int, const PointMap<2>&);
template Hierarchy<3> refine(Mesh<3>, int, const PointMap<3>&);

} // namespace upscaling
