#include "darcy/flow/active_mesh.hpp"

#include <algorithm>
#include <cassert>

namespace upscaling {
namespace {

template <int Dim> bool share_a_facet(const Element<Dim>& a, const Element<Dim>& b) {
  return std::ranges::count_if(a, [&](int node) { return std::ranges::count(b, node) > 0; }) == Dim;
}

// The elements around one node. Those that shared facets join are a *fan*.
struct Star {
  std::vector<int> elements{};
  std::vector<int> fans{}; // the number of each element's

  int fan_count() const { return fans.empty() ? 1 : std::ranges::max(fans) + 1; }
  int fan_of(int element) const {
    return fans.empty() ? 0 : fans[std::ranges::find(elements, element) - elements.begin()];
  }
};

template <int Dim> void find_fans(const std::vector<Element<Dim>>& elements, Star& star) {
  constexpr int none = -1;
  star.fans.assign(star.elements.size(), none);
  int count = 0;
  for (std::size_t start = 0; start < star.elements.size(); ++start) {
    if (star.fans[start] != none) continue;
    star.fans[start] = count;
    std::vector<std::size_t> open{start};
    while (!open.empty()) {
      const Element<Dim>& from = elements[star.elements[open.back()]];
      open.pop_back();
      for (std::size_t to = 0; to < star.elements.size(); ++to) {
        if (star.fans[to] != none || !share_a_facet<Dim>(from, elements[star.elements[to]])) continue;
        star.fans[to] = count;
        open.push_back(to);
      }
    }
    ++count;
  }
}

// Takes the inactive elements out, and marks their nodes as on the boundary. Returns their facets, in order.
template <int Dim> std::vector<Facet<Dim>> remove_inactive(Mesh<Dim>& mesh, const std::vector<bool>& active) {
  std::vector<Facet<Dim>> facets;
  std::size_t kept = 0;
  for (std::size_t e = 0; e < active.size(); ++e) {
    const Element<Dim> element = mesh.elements[e];
    if (active[e]) {
      mesh.elements[kept] = element;
      ++kept;
      continue;
    }
    for (int corner = 0; corner <= Dim; ++corner) {
      mesh.on_boundary[element[corner]] = true;
      facets.push_back(facet_of<Dim>(element, corner));
    }
  }
  mesh.elements.resize(kept);
  std::ranges::sort(facets);
  return facets;
}

// Drops the nodes that no element has, and gives each fan a node of its own. Only the boundary can have several.
template <int Dim> ActiveMesh<Dim> split_nodes(Mesh<Dim> whole) {
  std::vector<Star> stars(whole.nodes.size());
  std::vector<bool> is_used(whole.nodes.size());
  for (int e = 0; e < whole.element_count(); ++e)
    for (const int node : whole.elements[e]) {
      is_used[node] = true;
      if (whole.on_boundary[node]) stars[node].elements.push_back(e);
    }

  ActiveMesh<Dim> result;
  Mesh<Dim>& mesh = result.mesh;
  std::vector<int> first_copy(whole.nodes.size());
  for (int node = 0; node < whole.node_count(); ++node) {
    if (!is_used[node]) continue;
    first_copy[node] = mesh.node_count();
    find_fans<Dim>(whole.elements, stars[node]);
    const int copies = stars[node].fan_count();
    mesh.nodes.insert(mesh.nodes.end(), copies, whole.nodes[node]);
    mesh.on_boundary.insert(mesh.on_boundary.end(), copies, whole.on_boundary[node]);
    result.original.insert(result.original.end(), copies, node);
  }
  mesh.elements = std::move(whole.elements);
  for (int e = 0; e < mesh.element_count(); ++e)
    for (int& node : mesh.elements[e]) node = first_copy[node] + stars[node].fan_of(e);
  return result;
}

// A boundary facet has only boundary nodes, so the elements without any can be left out of the search.
template <int Dim> std::vector<Facet<Dim>> outer_facets(const Mesh<Dim>& mesh) {
  const auto is_on_boundary = [&](int node) { return mesh.on_boundary[node]; };
  Mesh<Dim> rim{.nodes = mesh.nodes, .elements = {}, .on_boundary = {}};
  for (const Element<Dim>& element : mesh.elements)
    if (std::ranges::any_of(element, is_on_boundary)) rim.elements.push_back(element);
  std::vector<Facet<Dim>> facets = boundary_facets(rim);
  std::erase_if(facets, [&](const Facet<Dim>& facet) { return !std::ranges::all_of(facet, is_on_boundary); });
  return facets;
}

} // namespace

template <int Dim> ActiveMesh<Dim> keep_active(Mesh<Dim> whole, const std::vector<bool>& active) {
  assert(active.size() == whole.elements.size());
  const std::vector<Facet<Dim>> inactive_facets = remove_inactive(whole, active);
  ActiveMesh<Dim> result = split_nodes(std::move(whole));
  result.boundary = outer_facets(result.mesh);
  for (const Facet<Dim>& facet : result.boundary)
    result.borders_inactive.push_back(std::ranges::binary_search(inactive_facets, result.original_of(facet)));
  return result;
}

template ActiveMesh<2> keep_active(Mesh<2>, const std::vector<bool>&);
template ActiveMesh<3> keep_active(Mesh<3>, const std::vector<bool>&);

} // namespace upscaling
