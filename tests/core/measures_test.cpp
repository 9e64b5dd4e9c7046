#include "core/helpers.hpp"

#include "cells.hpp"

#include <Eigen/Eigenvalues>

TEST_CASE("the norms of a linear function are those of calculus") {
  const Mesh<2> mesh = square_hierarchy(5).finest();
  const Norms found = norms(mesh, sample_at_nodes<2>(mesh, [](const Point<2>& p) { return p.x(); }));
  CHECK_THAT(found.l1, WithinRel(2, 1e-12));
  CHECK_THAT(found.l2, WithinRel(std::sqrt(4.0 / 3), 1e-4));
  CHECK(found.linf == 1);
  CHECK_THAT(found.h1, WithinRel(std::sqrt(4.0 / 3 + 4), 1e-4));
  CHECK_THROWS_AS(relative_errors(mesh, ones(mesh), 0 * ones(mesh)), std::invalid_argument);
}

TEST_CASE("an affine F has the aspect ratios and the sigma of geometry") {
  const FineSpace<2> space(square_hierarchy(3));
  // The shear takes the right isosceles triangles to ones with the sides (1, 0), (2, 1) and (3, 1).
  const FineProblem<2> problem(space, constant_medium(space.mesh()), [](const Point<2>& p) -> Point<2> {
    return {p.x() + 2 * p.y(), p.y()};
  });
  const Distortion found = distortion(CoarseLevel<2>(problem, 1));
  CHECK_THAT(found.aspect_ratio, WithinRel(std::sqrt(2.0), 1e-10));
  CHECK_THAT(found.weak_aspect_ratio, WithinRel(std::sqrt(5.0), 1e-10));
  CHECK_THAT(found.deformed_aspect_ratio, WithinRel(std::sqrt(50.0), 1e-10));
  CHECK_THAT(found.volume_ratio, WithinRel(1, 1e-10));
  CHECK(found.inverted_triangles == 0);
  const MetricStability sigma = metric_stability(problem); // σ = [[5, 2], [2, 1]]
  CHECK_THAT(sigma.anisotropy, WithinRel(std::pow(3 + std::sqrt(8.0), 2), 1e-10));
  CHECK_THAT(sigma.cordes, WithinRel(2 - 36.0 / 34, 1e-10));

  const FineProblem<2> mirrored(space, problem.coefficient(), [](const Point<2>& p) -> Point<2> {
    return {-p.x(), p.y()};
  });
  CHECK(distortion(CoarseLevel<2>(mirrored, 1)).inverted_triangles == 32);
  CHECK_THAT(metric_stability(mirrored).negative_jacobian_volume, WithinRel(4, 1e-12));
}

TEST_CASE("condition numbers and stability constants agree with dense algebra") {
  const FineSpace<2> space(disk_hierarchy(4));
  const FineProblem<2> problem(space, rough_tensors(space.mesh(), 7));
  const CoarseLevel<2> level(problem, GENERATE(1, 2));
  const UpscaledOperator upscaled = upscale(level, GENERATE(Method::fem_psi, Method::fvm));
  const Matrix a = upscaled.matrix();
  const Vector squares = Eigen::SelfAdjointEigenSolver<Matrix>(a.transpose() * a).eigenvalues();
  CHECK_THAT(condition_number(upscaled), WithinRel(std::sqrt(squares.maxCoeff() / squares.minCoeff()), 1e-8));

  Matrix graph = Matrix::Zero(level.mesh().node_count(), level.mesh().node_count());
  for (const Element<2>& triangle : level.mesh().elements)
    for (int k = 0; k < 3; ++k)
      graph(triangle[k], triangle[(k + 1) % 3]) = graph(triangle[(k + 1) % 3], triangle[k]) = -1;
  graph.diagonal() = Vector(-graph.rowwise().sum());
  const Matrix root =
      Eigen::SelfAdjointEigenSolver<Matrix>(Matrix(graph(level.cells().interior(), level.cells().interior())))
          .operatorInverseSqrt();
  const Matrix scaled = root * a * root;
  const double smallest = Eigen::SelfAdjointEigenSolver<Matrix>(scaled.transpose() * scaled).eigenvalues().minCoeff();
  CHECK_THAT(stability_constant(upscaled, level.mesh()), WithinRel(std::sqrt(smallest), 1e-8));
}

// The error is then of rank one, which Spectra fails on. With w = A⁻¹ e_k, the worst case is √(w · Mw / w_k).
TEST_CASE("the worst case of all fine hats but one has its closed form") {
  const FineSpace<2> space(disk_hierarchy(GENERATE(2, 3, 4)));
  const Mesh<2>& mesh = space.mesh();
  const FineProblem<2> problem(space, constant_medium(mesh));
  std::vector<int> interior;
  for (int node = 0; node < mesh.node_count(); ++node)
    if (!mesh.on_boundary[node]) interior.push_back(node);
  for (const int left_out : {interior.front(), interior.back()}) {
    SparseMatrix basis(mesh.node_count(), std::ssize(interior) - 1);
    int column = 0;
    for (const int node : interior)
      if (node != left_out) basis.insert(node, column++) = 1;
    const Vector response = problem.solve(Vector::Unit(mesh.node_count(), left_out).cwiseQuotient(space.weights()));
    const double exact = std::sqrt(response.cwiseAbs2().dot(space.weights()) / response[left_out]);
    CHECK_THAT(worst_case_error(problem, galerkin(problem, basis)), WithinRel(exact, 1e-6));
  }
}
