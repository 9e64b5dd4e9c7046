#include "io/mesh/gmsh_elements.hpp"

#include "io/mesh/mesh_checks.hpp"
#include "support/input_error.hpp"

#include <set>

namespace upscaling {
namespace {

template <int Dim> struct UsedNodes {
  std::vector<Point<Dim>> points;
  std::map<std::size_t, int> number; // by tag
};

template <int Dim> UsedNodes<Dim> used_nodes(const std::string& name, const GmshMesh& gmsh) {
  UsedNodes<Dim> nodes;
  for (const GmshElement& cell : gmsh.cells.elements)
    for (const std::size_t tag : cell.corners) {
      if (!gmsh.nodes.contains(tag)) throw InputError("{}: an element has the unknown node {}", name, tag);
      nodes.number[tag] = 0;
    }
  for (auto& [tag, number] : nodes.number) {
    number = static_cast<int>(nodes.points.size());
    nodes.points.emplace_back(gmsh.nodes.at(tag).data());
  }
  const double tolerance = 1e-9 * bounding_box(nodes.points).size().norm();
  const std::size_t first = nodes.number.begin()->first;
  for (const auto& [tag, number] : nodes.number)
    if (Dim == 2 && std::abs(gmsh.nodes.at(tag)[2] - gmsh.nodes.at(first)[2]) > tolerance)
      throw InputError("{}: node {} has z = {}, but node {} has z = {}: the mesh is not planar in x and y, and has no "
                       "volume elements",
                       name, tag, gmsh.nodes.at(tag)[2], first, gmsh.nodes.at(first)[2]);
  return nodes;
}

// A quadrilateral is cut along its shorter diagonal, unless that runs outside it. Empty if the face has no area.
std::vector<Element<2>> simplices_of(const GmshElement& face, const UsedNodes<2>& nodes) {
  const auto corner = [&](int k) { return nodes.number.at(face.corners[k % face.corners.size()]); };
  const std::vector<Point<2>>& points = nodes.points;
  const auto diagonal = [&](int k) { return (points[corner(k)] - points[corner(k + 2)]).norm(); };
  const int shorter = face.corners.size() == 4 && diagonal(1) < (1 - 1e-6) * diagonal(0) ? 1 : 0;
  for (const int k : {shorter, shorter + 1}) {
    std::vector<Element<2>> halves{{corner(k), corner(k + 1), corner(k + 2)}};
    if (face.corners.size() == 4) halves.push_back({corner(k), corner(k + 2), corner(k + 3)});
    if (!is_degenerate(points, halves.front()) && !is_degenerate(points, halves.back()) &&
        (signed_volume(points, halves.front()) > 0) == (signed_volume(points, halves.back()) > 0))
      return halves;
  }
  return {};
}

std::vector<Element<3>> simplices_of(const GmshElement& cell, const UsedNodes<3>& nodes) {
  Element<3> corners{};
  for (int k = 0; k < 4; ++k) corners[k] = nodes.number.at(cell.corners.at(k));
  return is_degenerate(nodes.points, corners) ? std::vector<Element<3>>() : std::vector{corners};
}

template <class Member>
std::vector<Group<Member>> groups_of(const std::map<int, std::set<Member>>& members, const GmshElements& from) {
  std::vector<Group<Member>> groups;
  groups.reserve(members.size());
  for (const auto& [tag, own] : members)
    groups.push_back({tag, from.group_names.contains(tag) ? from.group_names.at(tag) : "", {own.begin(), own.end()}});
  return groups;
}

template <int Dim> std::vector<Group<Facet<Dim>>> facet_groups(const GmshMesh& gmsh, const UsedNodes<Dim>& nodes) {
  std::map<int, std::set<Facet<Dim>>> members;
  for (const GmshElement& element : gmsh.facets.elements) {
    if (element.corners.size() != Dim ||
        !std::ranges::all_of(element.corners, [&](std::size_t tag) { return nodes.number.contains(tag); }))
      continue;
    Facet<Dim> facet{};
    for (int k = 0; k < Dim; ++k) facet[k] = nodes.number.at(element.corners[k]);
    std::ranges::sort(facet);
    for (const int group : element.groups) members[group].insert(facet);
  }
  return groups_of(members, gmsh.facets);
}

// Gives each element a row, in the order of the tags, with its data. `by_tag` has the simplices of each.
template <int Dim>
void number_rows(const GmshMesh& gmsh, const std::map<std::size_t, std::vector<int>>& by_tag, MeshFile<Dim>& file) {
  for (const auto& [tag, own] : by_tag) {
    if (file.row_of[own[0]] < 0) {
      for (const int simplex : own) file.row_of[simplex] = file.rows;
      ++file.rows;
    }
    for (const auto& [view, values] : gmsh.data) {
      file.data[view].resize(file.rows);
      if (values.contains(tag)) file.data[view][file.row_of[own[0]]] = values.at(tag);
    }
  }
}

} // namespace

template <int Dim> MeshFile<Dim> to_simplices(const std::string& name, const GmshMesh& gmsh) {
  if (gmsh.cells.elements.empty())
    throw InputError("{}: it has no surface elements. If it has physical groups, Gmsh saves only their elements: add a "
                     "Physical Surface",
                     name);
  UsedNodes<Dim> nodes = used_nodes<Dim>(name, gmsh);
  MeshFile<Dim> file;
  std::vector<Element<Dim>> simplices;
  std::map<std::vector<std::size_t>, std::vector<int>> made; // the simplices of each element, by its corners
  std::map<int, std::set<int>> regions;
  std::map<std::size_t, std::vector<int>> by_tag;
  for (const GmshElement& cell : gmsh.cells.elements) {
    std::vector<std::size_t> corners = cell.corners;
    std::ranges::sort(corners);
    std::vector<int>& own = made[corners];
    if (own.empty())
      for (const Element<Dim>& simplex : simplices_of(cell, nodes)) {
        own.push_back(static_cast<int>(simplices.size()));
        simplices.push_back(simplex);
      }
    if (own.empty())
      throw InputError("{}: the element with the nodes {} is degenerate: it is flat, or crosses itself", name,
                       fmt::join(cell.corners, ", "));
    for (const int group : cell.groups) regions[group].insert(own.begin(), own.end());
    by_tag[cell.tag] = own;
  }
  file.row_of.assign(simplices.size(), -1);
  number_rows(gmsh, by_tag, file);
  file.regions = groups_of(regions, gmsh.cells);
  file.sides = facet_groups(gmsh, nodes);
  try {
    file.mesh = make_mesh<Dim>(std::move(nodes.points), std::move(simplices));
  } catch (const std::invalid_argument& error) {
    throw InputError("{}: {} (counting the nodes in use from 0)", name, error.what());
  }
  file.warnings = check_joins(name, file.mesh);
  return file;
}

template MeshFile<2> to_simplices(const std::string&, const GmshMesh&);
template MeshFile<3> to_simplices(const std::string&, const GmshMesh&);

} // namespace upscaling
