// Methods against constructions that share none of their code: dense algebra, and plain geometry.
#include "core/helpers.hpp"

#include "cells.hpp"

#include <set>

TEST_CASE("LFEM on a rough medium is the Schur complement of each cell") {
  const FineSpace<2> space(square_hierarchy(4));
  const Mesh<2>& fine = space.mesh();
  const FineProblem<2> problem(space, rough_tensors(fine, GENERATE(1, 2)));
  const CoarseLevel<2> level(problem, 1);
  const Mesh<2>& coarse = level.mesh();
  const auto frame = [](const Mesh<2>& mesh, int e) {
    Eigen::Matrix3d rows; // (1, x, y) of each corner, so the inverse has the hat functions in its columns
    for (int k = 0; k < 3; ++k) rows.row(k) << 1, mesh.nodes[mesh.elements[e][k]].transpose();
    return rows;
  };
  Matrix expected = Matrix::Zero(coarse.node_count(), coarse.node_count());
  for (int cell = 0; cell < coarse.element_count(); ++cell) {
    Matrix hats(fine.node_count(), 3);
    for (int node = 0; node < fine.node_count(); ++node)
      hats.row(node) =
          Eigen::RowVector3d(1, fine.nodes[node].x(), fine.nodes[node].y()) * frame(coarse, cell).inverse();
    Matrix stiffness = Matrix::Zero(fine.node_count(), fine.node_count());
    std::set<int> nodes;
    for (int e = 0; e < fine.element_count(); ++e) {
      if (hats(fine.elements[e], {0, 1, 2}).minCoeff() < -1e-9) continue;
      const Matrix gradients = frame(fine, e).inverse().bottomRows(2);
      stiffness(fine.elements[e], fine.elements[e]) +=
          std::abs(frame(fine, e).determinant()) / 2 * gradients.transpose() * problem.coefficient()[e] * gradients;
      nodes.insert(fine.elements[e].begin(), fine.elements[e].end());
    }
    std::vector<int> inner;
    std::vector<int> rim;
    for (const int node : nodes) (hats.row(node).minCoeff() > 1e-9 ? inner : rim).push_back(node);
    const Matrix schur =
        stiffness(rim, rim) - stiffness(rim, inner) * Matrix(stiffness(inner, inner)).inverse() * stiffness(inner, rim);
    expected(coarse.elements[cell], coarse.elements[cell]) +=
        hats(rim, {0, 1, 2}).transpose() * schur * hats(rim, {0, 1, 2});
  }
  const std::vector<int>& interior = level.cells().interior();
  CHECK(gap(upscale(level, Method::lfem).matrix(), expected(interior, interior)) < 1e-11);
}

TEST_CASE("on equilateral triangles the control volumes are the hexagons of Voronoi") {
  Mesh<2> rhombus = box_mesh<2>({0, 0}, {4, 4}, {4, 4});
  for (Point<2>& node : rhombus.nodes) node = Point<2>(node.x() - node.y() / 2, node.y() * std::sqrt(0.75));
  Hierarchy<2> meshes = refine(rhombus, 2);
  add_level(meshes, 3); // so that a fine node lies at each centroid, where three corners tie
  const FineSpace<2> space(meshes);
  const FineProblem<2> problem(space, rough_tensors(space.mesh(), 1));
  const CoarseLevel<2> level(problem, 0);
  Matrix shares(space.mesh().node_count(), rhombus.node_count());
  for (int node = 0; node < shares.rows(); ++node) {
    const Vector distances =
        sample_at_nodes<2>(rhombus, [&](const Point<2>& p) { return (p - space.mesh().nodes[node]).norm(); });
    const Vector nearest = (distances.array() < distances.minCoeff() + 1e-9).cast<double>();
    shares.row(node) = space.weights()[node] * nearest / nearest.sum();
  }
  const Matrix volumes = upscale(level, Method::fvm).test();
  for (int k = 0; k < volumes.cols(); ++k) {
    CHECK(gap(volumes.col(k), shares.col(level.cells().interior()[k])) < 1e-12);
    CHECK_THAT(volumes.col(k).sum(), WithinRel(std::sqrt(0.75), 1e-12));
  }
}
