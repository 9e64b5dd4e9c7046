#include "problem/flow_setting.hpp"

#include "output/program.hpp"
#include "problem/active_mesh.hpp"
#include "problem/grid_meshes.hpp"
#include "problem/medium.hpp"

#include <set>

namespace upscaling {
namespace {

template <int Dim> using FacetSet = std::set<Facet<Dim>>;

template <int Dim> Mesh<Dim> fine_mesh(const Input& input, Work work) {
  const int halvings = std::max(input.options.refine, 0);
  if constexpr (Dim == 2)
    if (input.has_named_mesh()) return named_hierarchy(input, work).finest();
  if (input.mesh) {
    const Mesh<Dim>& mesh = std::get<MeshFile<Dim>>(*input.mesh).mesh;
    check_size(input, mesh.element_count(), halvings, work);
    return refine(mesh, halvings).finest();
  }
  check_has_sizes(input);
  check_size(input, (Dim == 2 ? 2 : 6) * static_cast<double>(input.grid->cell_count()), halvings, work);
  return grid_mesh<Dim>(*input.grid, halvings);
}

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

// The facets of each physical group that --boundary names. Such a group may also lie inside the domain.
template <int Dim>
std::map<std::string, FacetSet<Dim>> named_groups(const Input& input, const std::vector<BoundaryOption>& boundary,
                                                  const Mesh<Dim>& fine) {
  std::map<std::string, FacetSet<Dim>> groups;
  const MeshFile<Dim> none;
  const MeshFile<Dim>& file = input.mesh ? std::get<MeshFile<Dim>>(*input.mesh) : none;
  const char* const own_names =
      Dim == 2 ? "xmin xmax ymin ymax inactive all" : "xmin xmax ymin ymax zmin zmax inactive all";
  for (const BoundaryOption& option : boundary) {
    if (const auto* group = find_group(file.sides, option.side))
      groups[option.side] = descendants(file.mesh, group->members, fine);
    else if (!is_one_of(option.side, own_names))
      throw InputError("--boundary {}: the sides are {}{}", excerpt(option.side), fmt::join(words(own_names), ", "),
                       input.mesh ? fmt::format(", and the physical {} of {}; {}", Dim == 2 ? "curves" : "surfaces",
                                                input.options.mesh, list_groups(file.sides))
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
std::vector<Side<Dim>> make_sides(const std::vector<BoundaryOption>& boundary, const ActiveMesh<Dim>& active,
                                  const Box<Dim>& box, const std::map<std::string, FacetSet<Dim>>& groups) {
  std::vector<Side<Dim>> sides(boundary.size());
  FacetSet<Dim> taken;
  for (const bool the_rest : {false, true})
    for (std::size_t k = boundary.size(); k-- > 0;) {
      const std::string& name = boundary[k].side;
      if (the_rest != (name == "all")) continue;
      sides[k] = {name, boundary[k].condition};
      const FacetSet<Dim> facets = facets_of(name, active, box, groups.contains(name) ? &groups.at(name) : nullptr);
      if (facets.empty()) throw InputError("--boundary {}: no part of the domain's boundary lies there", excerpt(name));
      for (const Facet<Dim>& facet : facets)
        if (taken.insert(facet).second) sides[k].facets.push_back(facet);
    }
  return sides;
}

} // namespace

template <int Dim> FlowSetting<Dim> make_flow_setting(const Input& input, Work work) {
  const std::vector<BoundaryOption> boundary = parse_boundary(input.options.boundary);
  for (const BoundaryOption& option : boundary)
    boundary_field<Dim>(option.side, option.data); // fails now if it does not parse
  Mesh<Dim> whole = fine_mesh<Dim>(input, work);
  check_scales(input, whole);
  SampledMedium<Dim> medium = sample_medium(input, whole);
  const std::map<std::string, FacetSet<Dim>> groups = named_groups(input, boundary, whole);
  const Box<Dim> box = bounding_box(whole.nodes);
  ActiveMesh<Dim> active = keep_active(std::move(whole), medium.active);
  std::vector<Side<Dim>> sides = make_sides(boundary, active, box, groups);
  const FineSolver solver(input.options.solver, Dim, active.mesh.node_count());
  fmt::print("mesh: {} fine nodes; fine solves by {}\n", active.mesh.node_count(), solver.name());
  return {
      FlowProblem<Dim>(std::move(active.mesh), std::move(medium.coefficient), std::move(sides), solver.factoriser()),
      boundary, std::move(medium.grid), solver};
}

FlowProblem<2> zero_all_round(Mesh<2> mesh, Coefficient<2> medium, Factoriser factoriser) {
  std::vector<Side<2>> sides{{"all", Condition::value, boundary_facets(mesh)}};
  return {std::move(mesh), std::move(medium), std::move(sides), std::move(factoriser)};
}

template FlowSetting<2> make_flow_setting(const Input&, Work);
template FlowSetting<3> make_flow_setting(const Input&, Work);

} // namespace upscaling
