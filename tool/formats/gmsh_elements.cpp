#include "formats/gmsh_surfaces.hpp"

#include "output/program.hpp"
#include "upscaling/geometry.hpp"

#include <set>

namespace upscaling {
namespace {

struct PlaneNodes {
  std::vector<Point<2>> points;
  std::map<std::size_t, int> number; // by tag
};

PlaneNodes used_nodes(const std::string& name, const GmshSurfaces& surfaces) {
  PlaneNodes nodes;
  for (const GmshFace& face : surfaces.faces)
    for (const std::size_t tag : face.corners) {
      if (!surfaces.nodes.contains(tag)) throw InputError("{}: an element has the unknown node {}", name, tag);
      nodes.number[tag] = 0;
    }
  for (auto& [tag, number] : nodes.number) {
    number = static_cast<int>(nodes.points.size());
    nodes.points.emplace_back(surfaces.nodes.at(tag).data());
  }
  const double tolerance = 1e-9 * bounding_box(nodes.points).size().norm();
  const std::size_t first = nodes.number.begin()->first;
  for (const auto& [tag, number] : nodes.number)
    if (std::abs(surfaces.nodes.at(tag)[2] - surfaces.nodes.at(first)[2]) > tolerance)
      throw InputError("{}: node {} has z = {}, but node {} has z = {}: the mesh is not planar in x and y", name, tag,
                       surfaces.nodes.at(tag)[2], first, surfaces.nodes.at(first)[2]);
  return nodes;
}

// A quadrilateral is cut along its shorter diagonal, unless that runs outside it. Empty if the face has no area.
std::vector<Element<2>> triangles_of(const GmshFace& face, const PlaneNodes& nodes) {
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

} // namespace

MeshFile triangulate(const std::string& name, const GmshSurfaces& surfaces) {
  if (surfaces.faces.empty())
    throw InputError("{}: it has no surface elements. If it has physical groups, Gmsh saves only their elements: add a "
                     "Physical Surface",
                     name);
  PlaneNodes nodes = used_nodes(name, surfaces);
  std::vector<Element<2>> triangles;
  std::map<std::set<std::size_t>, std::vector<int>> made; // the triangles of each face, by its corners
  std::map<int, std::set<int>> regions;
  for (const GmshFace& face : surfaces.faces) {
    std::vector<int>& own = made[{face.corners.begin(), face.corners.end()}];
    if (own.empty())
      for (const Element<2>& triangle : triangles_of(face, nodes)) {
        own.push_back(static_cast<int>(triangles.size()));
        triangles.push_back(triangle);
      }
    if (own.empty())
      throw InputError("{}: the element with the nodes {} is degenerate: it has no area, or crosses itself", name,
                       fmt::join(face.corners, ", "));
    for (const int region : face.regions) regions[region].insert(own.begin(), own.end());
  }

  MeshFile file;
  std::set<std::array<double, 2>> places;
  for (const auto& [tag, number] : nodes.number)
    if (!places.insert({nodes.points[number].x(), nodes.points[number].y()}).second && file.warnings.empty())
      file.warnings.push_back(fmt::format("{}: node {} lies on another node. Surfaces that do not share their nodes "
                                          "are cut apart there, with u = 0 on the cut",
                                          name, tag));
  try {
    file.mesh = make_mesh<2>(std::move(nodes.points), std::move(triangles));
  } catch (const std::invalid_argument& error) {
    throw InputError("{}: {} (counting the nodes in use from 0)", name, error.what());
  }
  for (const auto& [tag, members] : regions)
    file.regions.push_back({tag,
                            surfaces.region_names.contains(tag) ? surfaces.region_names.at(tag) : "",
                            {members.begin(), members.end()}});
  return file;
}

} // namespace upscaling
