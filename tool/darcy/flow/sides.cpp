// Which facets belong to which side.
#include "darcy/flow/fine_problem.hpp"
#include "darcy/flow/groups.hpp"
#include "output/input_error.hpp"
#include "output/text.hpp"

#include <set>

namespace upscaling {
namespace {

template <int Dim> using FacetSet = std::set<Facet<Dim>>;

// The facets of `fine` that lie on the given facets of `coarse`, from which it was refined.
template <int Dim>
FacetSet<Dim> descendants(const Mesh<Dim>& coarse, const std::vector<Facet<Dim>>& facets, const Mesh<Dim>& fine) {
  const int children = fine.element_count() / coarse.element_count();
  FacetSet<Dim> found;
  for (int parent = 0; parent < coarse.element_count(); ++parent)
    for (int opposite = 0; opposite <= Dim; ++opposite) {
      if (!std::ranges::binary_search(facets, facet_of<Dim>(coarse.elements[parent], opposite))) continue;
      const Simplex<Dim> simplex(coarse.nodes, coarse.elements[parent]);
      const auto lies_on_it = [&](int node) { return simplex.barycentric(fine.nodes[node])[opposite] < 1e-5; };
      for (int e = parent * children; e < (parent + 1) * children; ++e)
        for (int corner = 0; corner <= Dim; ++corner)
          if (const Facet<Dim> facet = facet_of<Dim>(fine.elements[e], corner); std::ranges::all_of(facet, lies_on_it))
            found.insert(facet);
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
    if (const auto* group = find_group(file.sides, option.side))
      groups[option.side] = descendants(file.mesh, group->members, fine);
    else if (!is_one_of(option.side, own_names))
      throw InputError("⟦boundary⟧ {}: the sides are {}{}", excerpt(option.side), fmt::join(words(own_names), ", "),
                       tagged ? fmt::format(", and the physical {} of {}; {}", Dim == 2 ? "curves" : "surfaces",
                                            description.domain.name, list_groups(file.sides))
                              : "");
  }
  return groups;
}

template <int Dim>
FacetSet<Dim> facets_of(const std::string& side, const ActiveMesh<Dim>& active, const Box<Dim>& box,
                        const FacetSet<Dim>* group) {
  FacetSet<Dim> facets;
  for (int e = 0; group != nullptr && e < active.mesh.element_count(); ++e)
    for (int corner = 0; corner <= Dim; ++corner)
      if (const Facet<Dim> facet = facet_of<Dim>(active.mesh.elements[e], corner);
          group->contains(active.original_of(facet)))
        facets.insert(facet);
  const auto on_side = [&](int node) {
    const int axis = side[0] - 'x';
    return std::abs(active.mesh.nodes[node][axis] - (side.ends_with("min") ? box.low : box.high)[axis]) <=
           1e-7 * box.size()[axis];
  };
  for (std::size_t k = 0; group == nullptr && k < active.boundary.size(); ++k)
    if (side == "all" ||
        (side == "inactive" ? active.borders_inactive[k] : std::ranges::all_of(active.boundary[k], on_side)))
      facets.insert(active.boundary[k]);
  return facets;
}

// A facet belongs to the last side that names it, and to `all` only if no other does.
template <int Dim>
std::vector<Side<Dim>> make_sides(const std::vector<Boundary>& boundary, const ActiveMesh<Dim>& active,
                                  const Box<Dim>& box, const std::map<std::string, FacetSet<Dim>>& groups) {
  std::vector<Side<Dim>> sides(boundary.size());
  FacetSet<Dim> taken;
  for (const bool the_rest : {false, true})
    for (std::size_t k = boundary.size(); k-- > 0;) {
      const std::string& name = boundary[k].side;
      if (the_rest != (name == "all")) continue;
      sides[k] = {name, boundary[k].condition};
      const FacetSet<Dim> facets = facets_of(name, active, box, groups.contains(name) ? &groups.at(name) : nullptr);
      if (facets.empty()) throw InputError("⟦boundary⟧ {}: no part of the domain's boundary lies there", excerpt(name));
      for (const Facet<Dim>& facet : facets)
        if (taken.insert(facet).second) sides[k].facets.push_back(facet);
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
  return {std::move(kept.mesh), std::move(sides)};
}

template std::string list_groups(const std::vector<Group<int>>&);
template std::string list_groups(const std::vector<Group<Facet<2>>>&);
template std::string list_groups(const std::vector<Group<Facet<3>>>&);
template Bounded<2> with_sides(const ProblemDescription&, Mesh<2>, const std::vector<bool>&);
template Bounded<3> with_sides(const ProblemDescription&, Mesh<3>, const std::vector<bool>&);

} // namespace upscaling
