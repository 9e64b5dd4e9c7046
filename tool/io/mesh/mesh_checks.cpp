#include "io/mesh/mesh_checks.hpp"

#include "support/input_error.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <set>

namespace upscaling {
namespace {

// `locate` gives the lowest number, so it is asked in both orders.
template <int Dim> void check_no_overlap(const std::string& name, Mesh<Dim> mesh) {
  for (const bool backwards : {false, true}) {
    if (backwards) std::ranges::reverse(mesh.elements);
    std::vector<Point<Dim>> centres(mesh.elements.size());
    for (int e = 0; e < mesh.element_count(); ++e) centres[e] = centroid(mesh.nodes, mesh.elements[e]);
    for (int e = 0; const std::optional<Location<Dim>>& found : locate(mesh, centres)) {
      if (found && found->element != e)
        throw InputError("{}: elements overlap at {}. In a .geo, join such {} with BooleanFragments", name,
                         to_text(centres[e]), Dim == 2 ? "surfaces" : "volumes");
      ++e;
    }
  }
}

} // namespace

template <int Dim> std::vector<std::string> check_joins(const std::string& name, const Mesh<Dim>& mesh) {
  check_no_overlap(name, mesh);
  // A small step out through a true boundary leads into no element.
  const std::vector<Facet<Dim>> boundary = boundary_facets(mesh);
  const std::set<Facet<Dim>> outer(boundary.begin(), boundary.end());
  constexpr double step_share = 2e-3; // of the element's height; wider than the rounding of coordinates
  std::vector<Point<Dim>> steps;
  for (const Element<Dim>& element : mesh.elements)
    for (int opposite = 0; opposite <= Dim; ++opposite) {
      if (!outer.contains(facet_of<Dim>(element, opposite))) continue;
      const Point<Dim>& far = mesh.nodes[element[opposite]];
      const Point<Dim> middle = ((Dim + 1) * centroid(mesh.nodes, element) - far) / Dim;
      steps.push_back(middle + step_share * (middle - far));
    }
  const std::vector<std::optional<Location<Dim>>> found = locate(mesh, steps);
  const auto inside = [](const std::optional<Location<Dim>>& location) { return location.has_value(); };
  const auto first = std::ranges::find_if(found, inside);
  if (first == found.end()) return {};
  return {fmt::format(
      "{}: near {}, elements touch without sharing their nodes, which hang or nearly coincide; {} facets are like "
      "this. That makes a cut, which counts as boundary. In a .geo, Coherence or BooleanFragments joins them",
      name, to_text(steps[first - found.begin()]), std::ranges::count_if(found, inside))};
}

template std::vector<std::string> check_joins(const std::string&, const Mesh<2>&);
template std::vector<std::string> check_joins(const std::string&, const Mesh<3>&);

} // namespace upscaling
