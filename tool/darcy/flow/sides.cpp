// Which facets belong to which side.
#include "darcy/flow/fine_problem.hpp"
#include "darcy/flow/groups.hpp"
#include "support/input_error.hpp"
#include "support/text.hpp"

#include <numeric>
#include <set>

namespace upscaling {
namespace {

template <int Dim> using FacetSet = std::set<Facet<Dim>>;

// Adds the facets of an element whose nodes all pass the test.
template <int Dim, class Test> void add_facets(const Element<Dim>& element, const Test& test, FacetSet<Dim>& found) {
  for (int corner = 0; corner <= Dim; ++corner) {
    const Facet<Dim> facet = facet_of<Dim>(element, corner);
    if (std::ranges::all_of(facet, test)) found.insert(facet);
  }
}

// The facets of `fine` that lie on the given facets of `coarse`, from which it was refined.
template <int Dim>
FacetSet<Dim> descendants(const Mesh<Dim>& coarse, const std::vector<Facet<Dim>>& facets, const Mesh<Dim>& fine) {
  constexpr double rounding = 1e-5; // of a barycentric coordinate, at map coordinates; far below any step of refinement
  const int children = fine.element_count() / coarse.element_count();
  FacetSet<Dim> found;
  for (int parent = 0; parent < coarse.element_count(); ++parent)
    for (int opposite = 0; opposite <= Dim; ++opposite) {
      if (!std::ranges::binary_search(facets, facet_of<Dim>(coarse.elements[parent], opposite))) continue;
      const Simplex<Dim> simplex(coarse.nodes, coarse.elements[parent]);
      const auto lies_on_it = [&](int node) { return simplex.barycentric(fine.nodes[node])[opposite] < rounding; };
      for (int e = parent * children; e < (parent + 1) * children; ++e)
        add_facets<Dim>(fine.elements[e], lies_on_it, found);
    }
  return found;
}

// The facets of each physical group that the boundary names. Such a group may also lie inside the domain.
template <int Dim>
std::map<std::string, FacetSet<Dim>> named_groups(const ProblemDescription& description,
                                                  const std::vector<Boundary>& boundary, const Mesh<Dim>& fine) {
  std::map<std::string, FacetSet<Dim>> groups;
  const TaggedMesh<Dim> none;
  const bool tagged = description.tagged_mesh<Dim>() != nullptr;
  const TaggedMesh<Dim>& file = tagged ? *description.tagged_mesh<Dim>() : none;
  const char* const own_names =
      Dim == 2 ? "xmin xmax ymin ymax inactive all" : "xmin xmax ymin ymax zmin zmax inactive all";
  for (const Boundary& option : boundary) {
    const auto* const group = find_group(file.sides, option.side);
    if (group != nullptr) groups[option.side] = descendants(file.mesh, group->members, fine);
    if (group != nullptr || is_one_of(option.side, own_names)) continue;
    const std::string of_the_mesh = fmt::format(", and the physical {} of {}; {}", Dim == 2 ? "curves" : "surfaces",
                                                description.domain.name, list_groups(file.sides));
    throw InputError("⟦boundary⟧ {}: the sides are {}{}", excerpt(option.side), fmt::join(words(own_names), ", "),
                     tagged ? of_the_mesh : "");
  }
  return groups;
}

// Those that are still there, in the active mesh's numbers.
template <int Dim> FacetSet<Dim> facets_of_group(const FacetSet<Dim>& group, const ActiveMesh<Dim>& active) {
  FacetSet<Dim> facets;
  for (const Element<Dim>& element : active.mesh.elements)
    for (int corner = 0; corner <= Dim; ++corner) {
      const Facet<Dim> facet = facet_of<Dim>(element, corner);
      if (group.contains(active.original_of(facet))) facets.insert(facet);
    }
  return facets;
}

// For one of our own names, such as xmin.
template <int Dim>
FacetSet<Dim> facets_of_side(const std::string& side, const ActiveMesh<Dim>& active, const Box<Dim>& box) {
  constexpr double rounding = 1e-7; // as a share of the box
  const auto is_on_plane = [&](int node) {
    const int axis = side[0] - 'x';
    const double plane = side.ends_with("min") ? box.low[axis] : box.high[axis];
    return std::abs(active.mesh.nodes[node][axis] - plane) <= rounding * box.size()[axis];
  };
  const auto belongs = [&](std::size_t k) -> bool {
    if (side == "all") return true;
    if (side == "inactive") return active.borders_inactive[k];
    return std::ranges::all_of(active.boundary[k], is_on_plane);
  };
  FacetSet<Dim> facets;
  for (std::size_t k = 0; k < active.boundary.size(); ++k)
    if (belongs(k)) facets.insert(active.boundary[k]);
  return facets;
}

// A facet belongs to the last side that names it, and to `all` only if no other does.
template <int Dim>
std::vector<Side<Dim>> make_sides(const std::vector<Boundary>& boundary, const ActiveMesh<Dim>& active,
                                  const Box<Dim>& box, const std::map<std::string, FacetSet<Dim>>& groups) {
  std::vector<std::size_t> by_priority(boundary.size());
  std::iota(by_priority.rbegin(), by_priority.rend(), 0);
  std::ranges::stable_partition(by_priority, [&](std::size_t k) { return boundary[k].side != "all"; });
  std::vector<Side<Dim>> sides(boundary.size());
  FacetSet<Dim> taken;
  for (const std::size_t k : by_priority) {
    const std::string& name = boundary[k].side;
    const FacetSet<Dim> facets =
        groups.contains(name) ? facets_of_group<Dim>(groups.at(name), active) : facets_of_side(name, active, box);
    if (facets.empty()) throw InputError("⟦boundary⟧ {}: no part of the domain's boundary lies there", excerpt(name));
    sides[k] = {.name = name, .condition = boundary[k].condition};
    std::ranges::set_difference(facets, taken, std::back_inserter(sides[k].facets));
    taken.insert(facets.begin(), facets.end());
  }
  return sides;
}

} // namespace

template <class Member> std::string list_groups(const std::vector<Group<Member>>& groups) {
  std::string text;
  for (const Group<Member>& group : groups)
    text += (text.empty() ? "it has " : ", ") + std::to_string(group.tag) +
            (group.name.empty() ? "" : ' ' + excerpt(group.name));
  return text.empty() ? "it has none" : text;
}

template <int Dim>
Bounded<Dim> with_sides(const ProblemDescription& description, Mesh<Dim> whole, const std::vector<bool>& active) {
  const std::vector<Boundary> boundary = description.boundary();
  const std::map<std::string, FacetSet<Dim>> groups = named_groups(description, boundary, whole);
  const Box<Dim> box = bounding_box(whole.nodes);
  ActiveMesh<Dim> kept = keep_active(std::move(whole), active);
  std::vector<Side<Dim>> sides = make_sides(boundary, kept, box, groups);
  return {.mesh = std::move(kept.mesh), .sides = std::move(sides), .original = std::move(kept.original)};
}

template std::string list_groups(const std::vector<Group<int>>&);
template std::string list_groups(const std::vector<Group<Facet<2>>>&);
template std::string list_groups(const std::vector<Group<Facet<3>>>&);
template Bounded<2> with_sides(const ProblemDescription&, Mesh<2>, const std::vector<bool>&);
template Bounded<3> with_sides(const ProblemDescription&, Mesh<3>, const std::vector<bool>&);

} // namespace upscaling
