#include "theory/rings.hpp"

#include "support/gmsh/session.hpp"

#include <fmt/format.h>
#include <gmsh.h>

#include <numbers>
#include <unordered_map>

namespace upscaling {
namespace {

void describe_geometry(double size) {
  namespace occ = gmsh::model::occ;
  const int cube = occ::addBox(-1, -1, -1, 2, 2, 2);
  const int flat = occ::addTorus(-ring_offset, 0, 0, ring_radius, tube_radius);
  const int upright = occ::addTorus(ring_offset, 0, 0, ring_radius, tube_radius);
  occ::rotate({{3, upright}}, 0, 0, 0, 1, 0, 0, std::numbers::pi / 2);
  gmsh::vectorpair pieces;
  std::vector<gmsh::vectorpair> origins;
  occ::fragment({{3, cube}}, {{3, flat}, {3, upright}}, pieces, origins);
  occ::synchronize();

  // The size grows with the distance from the nearer ring's centre line.
  const std::string distance = fmt::format(
      "Min(Sqrt((Sqrt((x+{0})^2+y^2)-{1})^2+z^2),Sqrt((Sqrt((x-{0})^2+z^2)-{1})^2+y^2))", ring_offset, ring_radius);
  const int field = gmsh::model::mesh::field::add("MathEval");
  gmsh::model::mesh::field::setString(field, "F", fmt::format("{}*(0.7+3*{})", size, distance));
  gmsh::model::mesh::field::setAsBackgroundMesh(field);
  gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", 0);
  gmsh::option::setNumber("Mesh.MeshSizeFromPoints", 0);
}

} // namespace

bool in_rings(const Point<3>& point) {
  const auto distance = [](double x, double y, double z) { return std::hypot(std::hypot(x, y) - ring_radius, z); };
  return std::min(distance(point.x() + ring_offset, point.y(), point.z()),
                  distance(point.x() - ring_offset, point.z(), point.y())) < tube_radius;
}

Coefficient<3> RingMesh::medium(double contrast) const {
  std::vector<double> values(in_ring.size());
  for (std::size_t e = 0; e < values.size(); ++e) values[e] = in_ring[e] ? contrast : 1;
  return Coefficient<3>(std::move(values));
}

RingMesh mesh_rings(double size) {
  RingMesh rings;
  with_gmsh([&] {
    describe_geometry(size);
    gmsh::model::mesh::generate(3);
    gmsh::option::getString("General.Version", rings.generator);
    std::vector<std::size_t> tags;
    std::vector<double> coordinates;
    std::vector<double> unused;
    gmsh::model::mesh::getNodes(tags, coordinates, unused, -1, -1, false, false);
    std::unordered_map<std::size_t, int> number;
    std::vector<Point<3>> nodes;
    for (const std::size_t tag : tags) {
      number[tag] = static_cast<int>(nodes.size());
      nodes.emplace_back(&coordinates[3 * nodes.size()]);
    }
    std::vector<Element<3>> elements;
    gmsh::vectorpair volumes;
    gmsh::model::getEntities(volumes, 3);
    for (const auto& [dimension, volume] : volumes) {
      constexpr int tetrahedron = 4;
      std::vector<std::size_t> element_tags;
      std::vector<std::size_t> corners;
      gmsh::model::mesh::getElementsByType(tetrahedron, element_tags, corners, volume);
      for (std::size_t k = 0; k < corners.size(); k += 4)
        elements.push_back(
            {number.at(corners[k]), number.at(corners[k + 1]), number.at(corners[k + 2]), number.at(corners[k + 3])});
      double mass = 0;
      gmsh::model::occ::getMass(dimension, volume, mass);
      rings.in_ring.resize(elements.size(), mass < 1);
    }
    rings.mesh = make_mesh<3>(std::move(nodes), std::move(elements));
  });
  return rings;
}

} // namespace upscaling
