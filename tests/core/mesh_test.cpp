#include "core/helpers.hpp"

#include "assembly.hpp"
#include "locator.hpp"
#include "random.hpp"

TEST_CASE("the disk has the paper's sizes and a boundary on the circle") {
  const Hierarchy<2> disk = disk_hierarchy(7);
  CHECK(disk.levels[3].node_count() == 289);
  CHECK(disk.levels[3].element_count() == 512);
  CHECK(disk.finest().node_count() == 66049);
  int wrong = 0;
  for (int node = 0; node < disk.finest().node_count(); ++node)
    if (disk.finest().on_boundary[node] != (std::abs(disk.finest().nodes[node].norm() - 1) < 1e-14)) ++wrong;
  CHECK(wrong == 0);
}

namespace {

template <int Dim> void check_nested(const Hierarchy<Dim>& hierarchy) {
  const Mesh<Dim>& coarse = hierarchy.levels.front();
  const Mesh<Dim>& fine = hierarchy.finest();
  CHECK(std::equal(coarse.nodes.begin(), coarse.nodes.end(), fine.nodes.begin()));
  CHECK(make_mesh<Dim>(fine.nodes, fine.elements).on_boundary == fine.on_boundary);
  CHECK_THAT(nodal_weights(fine).sum(), WithinRel(nodal_weights(coarse).sum(), 1e-12));
  const int children = fine.element_count() / coarse.element_count();
  double least = 1;
  for (int e = 0; e < fine.element_count(); ++e)
    least = std::min(least, Simplex<Dim>(coarse.nodes, coarse.elements[e / children])
                                .barycentric(centroid(fine.nodes, fine.elements[e]))
                                .minCoeff());
  CHECK(least > 0);
}

} // namespace

TEST_CASE("refinement is conforming and nested for any ratio and in three dimensions") {
  Hierarchy<2> triangles = refine(disk_hierarchy(0).finest(), 0);
  for (const int ratio : {3, 2, 5}) add_level(triangles, ratio);
  check_nested(triangles);
  check_nested(refine(box_mesh<3>({0, 0, 0}, {1, 2, 3}, {2, 1, 1}), 2));
}

TEST_CASE("bad meshes and sizes are refused") {
  const std::vector<Point<2>> nodes{{0, 0}, {1, 0}, {0, 1}, {2, 0}};
  CHECK_THROWS_WITH(make_mesh<2>(nodes, {{0, 1, 2}, {0, 1, 3}}), says("degenerate"));
  CHECK_THROWS_WITH(make_mesh<2>(nodes, {{0, 1, 2}}), says("node 3"));
  CHECK_THROWS_WITH(make_mesh<2>(nodes, {{0, 1, 9}}), says("unknown node"));
  CHECK_THROWS_AS(disk_hierarchy(30), std::invalid_argument);
  CHECK_THROWS_AS(disk_hierarchy(-1), std::invalid_argument);
}

TEST_CASE("a located point is the weighted mean of its element's corners") {
  const Mesh<2> mesh = disk_hierarchy(3).finest();
  const Locator<2> locator(mesh);
  Random random(1);
  for (int k = 0; k < 300; ++k) {
    const Point<2> point{random.uniform(-1.2, 1.2), random.uniform(-1.2, 1.2)};
    const auto location = locator.find(point, k);
    if (std::abs(point.norm() - 1) > 0.01) REQUIRE(location.has_value() == (point.norm() < 1));
    if (!location) continue;
    Point<2> mean = Point<2>::Zero();
    for (int corner = 0; corner < 3; ++corner)
      mean += location->weights[corner] * mesh.nodes[mesh.elements[location->element][corner]];
    REQUIRE((mean - point).norm() < 1e-13);
    REQUIRE(location->weights.minCoeff() > -1e-11);
  }
}

TEST_CASE("among overlapping elements the preferred one wins and then the lowest") {
  const Mesh<2> folded{{{0, 0}, {1, 0}, {0, 1}, {0.1, 0.1}}, {{0, 1, 2}, {3, 2, 1}}, {}};
  const Locator<2> locator(folded);
  CHECK(locator.find({0.3, 0.3})->element == 0);
  CHECK(locator.find({0.3, 0.3}, 1)->element == 1);
  CHECK(locator.find({0.02, 0.02}, 1)->element == 0);
}
