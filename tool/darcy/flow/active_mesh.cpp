#include "darcy/flow/active_mesh.hpp"

#include <algorithm>
#include <numeric>

namespace upscaling {
namespace {

// Numbers the sets of elements around one node that shared facets join.
template <int Dim> std::vector<int> fans_of(const std::vector<Element<Dim>>& elements, const std::vector<int>& around) {
  const auto share_a_facet = [&](int a, int b) {
    return std::ranges::count_if(elements[a], [&](int node) { return std::ranges::count(elements[b], node) > 0; }) ==
           Dim;
  };
  std::vector<int> fans(around.size(), -1);
  for (std::size_t start = 0, count = 0; start < around.size(); ++start) {
    if (fans[start] >= 0) continue;
    fans[start] = static_cast<int>(count++);
    for (std::vector open{start}; !open.empty();) {
      const std::size_t from = open.back();
      open.pop_back();
      for (std::size_t to = 0; to < around.size(); ++to)
        if (fans[to] < 0 && share_a_facet(around[from], around[to])) {
          fans[to] = fans[start];
          open.push_back(to);
        }
    }
  }
  return fans;
}

} // namespace

template <int Dim> ActiveMesh<Dim> keep_active(Mesh<Dim> whole, const std::vector<bool>& active) {
  // Only a node on the boundary of the active part can be such a meeting point.
  std::vector<bool> exposed = whole.on_boundary;
  std::vector<Facet<Dim>> inactive_facets;
  std::size_t kept = 0;
  for (std::size_t e = 0; e < active.size(); ++e) {
    const Element<Dim> element = whole.elements[e];
    if (active[e]) whole.elements[kept++] = element;
    for (int corner = 0; corner <= Dim && !active[e]; ++corner) {
      exposed[element[corner]] = true;
      inactive_facets.push_back(facet_of<Dim>(element, corner));
    }
  }
  whole.elements.resize(kept);
  std::ranges::sort(inactive_facets);
  std::vector<std::vector<int>> around(whole.nodes.size());
  std::vector<bool> used(whole.nodes.size());
  for (int e = 0; e < whole.element_count(); ++e)
    for (const int node : whole.elements[e]) {
      used[node] = true;
      if (exposed[node]) around[node].push_back(e);
    }

  ActiveMesh<Dim> result;
  Mesh<Dim>& mesh = result.mesh;
  std::vector<int> first(whole.nodes.size());
  std::vector<std::vector<int>> fans(whole.nodes.size());
  for (int node = 0; node < whole.node_count(); ++node) {
    first[node] = mesh.node_count();
    if (!used[node]) continue;
    fans[node] = fans_of<Dim>(whole.elements, around[node]);
    const int copies = fans[node].empty() ? 1 : std::ranges::max(fans[node]) + 1;
    mesh.nodes.insert(mesh.nodes.end(), copies, whole.nodes[node]);
    mesh.on_boundary.insert(mesh.on_boundary.end(), copies, exposed[node]);
    result.original.insert(result.original.end(), copies, node);
  }
  mesh.elements = std::move(whole.elements);
  for (int e = 0; e < mesh.element_count(); ++e)
    for (int& node : mesh.elements[e])
      node = first[node] + (exposed[node] ? fans[node][std::ranges::find(around[node], e) - around[node].begin()] : 0);
  // A boundary facet has only exposed nodes, so the elements without any can be left out of the search.
  Mesh<Dim> rim{mesh.nodes, {}, {}};
  std::ranges::copy_if(mesh.elements, std::back_inserter(rim.elements), [&](const Element<Dim>& element) {
    return std::ranges::any_of(element, [&](int node) { return mesh.on_boundary[node]; });
  });
  for (const Facet<Dim>& facet : boundary_facets(rim)) {
    if (!std::ranges::all_of(facet, [&](int node) { return mesh.on_boundary[node]; })) continue;
    result.boundary.push_back(facet);
    result.borders_inactive.push_back(std::ranges::binary_search(inactive_facets, result.original_of(facet)));
  }
  return result;
}

template ActiveMesh<2> keep_active(Mesh<2>, const std::vector<bool>&);
template ActiveMesh<3> keep_active(Mesh<3>, const std::vector<bool>&);

} // namespace upscaling
