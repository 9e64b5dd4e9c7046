#include "core/helpers.hpp"

#include "cells.hpp"
#include "methods/cellwise.hpp"
#include "random.hpp"

namespace {

const std::vector paper_methods{Method::fem_psi, Method::fem_xi, Method::mbfem, Method::fvm, Method::lfem};
const std::vector cellwise_methods{Method::fem_xi, Method::mbfem, Method::fvm, Method::lfem};

} // namespace

TEST_CASE("a constant medium gives F = x and on the square the P1 matrix") {
  const FineSpace<2> space(square_hierarchy(4));
  const Tensor<2> a{{3, 1}, {1, 2}};
  const FineProblem<2> problem(space, Coefficient<2>(std::vector(space.mesh().elements.size(), a)));
  for (int node = 0; node < space.mesh().node_count(); ++node)
    REQUIRE((problem.harmonic_coordinates()[node] - space.mesh().nodes[node]).norm() < 1e-13);
  const FineSpace<2> coarse(square_hierarchy(2));
  const Matrix whole = FineProblem<2>(coarse, Coefficient<2>(std::vector(128, a))).stiffness();
  const CoarseLevel<2> level(problem, 2);
  const Matrix p1 = whole(level.cells().interior(), level.cells().interior());
  for (const Method method :
       {Method::fem_psi, Method::fem_xi, Method::mbfem, Method::fvm, Method::lfem, Method::fem_deformed, Method::p1})
    CHECK(gap(upscale(level, method).matrix(), p1) < 1e-11);
}

TEST_CASE("with the coarse mesh equal to the fine one the cell-wise methods return u") {
  const FineSpace<2> space(disk_hierarchy(3));
  const FineProblem<2> problem(space, rough_tensors(space.mesh(), GENERATE(1, 2, 3)));
  const Vector load = sample_at_nodes<2>(space.mesh(), [](const Point<2>& p) { return 1 + p.x(); });
  for (const Method method : cellwise_methods)
    CHECK(gap(upscale(CoarseLevel<2>(problem, 3), method).solve(load), problem.solve(load)) < 1e-10);
}

TEST_CASE("the errors of the Galerkin methods are orthogonal to their bases") {
  const FineSpace<2> space(square_hierarchy(5));
  const FineProblem<2> problem(space, rough_tensors(space.mesh(), GENERATE(1, 2)));
  const Vector load = ones(space.mesh());
  const Vector u = problem.solve(load);
  const CoarseLevel<2> level(problem, 2);
  for (const Method method : {Method::fem_psi, Method::fem_deformed, Method::spline}) {
    const UpscaledOperator upscaled = upscale(level, method);
    CHECK((upscaled.trial().transpose() * (problem.stiffness() * (u - upscaled.solve(load)))).norm() <
          1e-10 * upscaled.restrict_load(load).norm());
  }
  // They all reconstruct in the range of J_h, where fem_deformed is the best there is.
  const auto error = [&](Method method) {
    return relative_energy_error(problem, upscale(level, method).solve(load), u);
  };
  for (const Method method : cellwise_methods) CHECK(error(Method::fem_deformed) < error(method));
}

TEST_CASE("FVM conserves the flux through each control volume") {
  const FineSpace<2> space(disk_hierarchy(4));
  const Mesh<2>& fine = space.mesh();
  const FineProblem<2> problem(space, rough_tensors(fine, 4));
  const CoarseLevel<2> level(problem, 2);
  const Vector nodal = upscale(level, Method::fvm).solve(ones(fine));
  // The outflow of Σ u_i ξ_i, summed from fine triangle to fine triangle, against the source inside.
  const CellBasis<2> chi = control_volumes(level);
  const Mesh<2>& reference = level.cells().reference();
  Vector outflow = Vector::Zero(level.mesh().node_count());
  Vector source = outflow;
  for (int e = 0; e < fine.element_count(); ++e) {
    const int cell = e / reference.element_count();
    const Element<2>& corners = level.mesh().elements[cell];
    const Simplex<2> image(problem.harmonic_coordinates(), corners);
    const Simplex<2> triangle(fine.nodes, fine.elements[e]);
    CornerValues<2> u;
    for (int k = 0; k < 3; ++k)
      u[k] = image.barycentric(problem.harmonic_coordinates()[fine.elements[e][k]]).dot(nodal(corners));
    const CornerValues<2> fluxes = triangle.stiffness(problem.coefficient()[e]) * u;
    for (int k = 0; k < 3; ++k) {
      const CornerValues<2>& shares =
          chi[cell * reference.node_count() + reference.elements[e % reference.element_count()][k]];
      outflow(corners) += fluxes[k] * shares;
      source(corners) += triangle.volume / 3 * shares;
    }
  }
  CHECK(gap(outflow(level.cells().interior()), source(level.cells().interior())) < 1e-11);
  CHECK_THAT(source.sum(), WithinRel(space.weights().sum(), 1e-12));
}

TEST_CASE("a laminate gives the harmonic and the arithmetic mean") {
  // Stripes of 1 and 9, each 1/8 wide. F₁ rises with the slope 1.8 / a.
  const FineSpace<2> space(square_hierarchy(4));
  const auto phase = [](const Point<2>& p) { return p.x() - std::floor(4 * p.x()) / 4; };
  const auto exact = [&](const Point<2>& p) -> Point<2> {
    return {p.x() + 0.8 * std::min(phase(p), 0.25 - phase(p)), p.y()};
  };
  const FineProblem<2> problem(
      space, sample_at_centroids<2>(space.mesh(), [&](const Point<2>& p) { return phase(p) < 0.125 ? 1 : 9; }), exact);
  for (int node = 0; node < space.mesh().node_count(); ++node)
    REQUIRE((problem.harmonic_coordinates()[node] - exact(space.mesh().nodes[node])).norm() < 1e-12);
  for (const Method method : {Method::fem_xi, Method::mbfem}) {
    const Coefficient<2> tensors = upscaled_tensors(CoarseLevel<2>(problem, 1), method);
    // A single triangle cuts the stripes unevenly.
    Tensor<2> mean = Tensor<2>::Zero();
    for (int cell = 0; cell < tensors.size(); ++cell) mean += tensors[cell] / tensors.size();
    CHECK(gap(mean, Tensor<2>{{1.8, 0}, {0, 5}}) < 1e-11);
  }
}

TEST_CASE("MBFEM's tensor takes the coarse gradient of F to the mean flux and its transpose does not") {
  const FineSpace<2> space(square_hierarchy(3));
  const FineProblem<2> problem(space, rough_tensors(space.mesh(), 5));
  const CoarseLevel<2> level(problem, 1);
  const Coefficient<2> tensors = upscaled_tensors(level, Method::mbfem);
  double transposed_gap = 0;
  for (int cell = 0; cell < tensors.size(); ++cell) {
    Tensor<2> flux = Tensor<2>::Zero();
    for (int e = 16 * cell; e < 16 * (cell + 1); ++e)
      flux += problem.coefficient()[e] * jacobian(space.mesh(), problem.harmonic_coordinates(), e) / 16;
    const Tensor<2> gradient = jacobian(level.mesh(), problem.harmonic_coordinates(), cell);
    CHECK(gap(tensors[cell] * gradient, flux) < 1e-12);
    transposed_gap = std::max(transposed_gap, gap(tensors[cell].transpose() * gradient, flux));
  }
  CHECK(transposed_gap > 0.01);

  // So must the matrix be: it finds F harmonic at the one node that has no neighbour on the boundary.
  const Matrix matrix = upscale(level, Method::mbfem).matrix();
  Vector first(matrix.rows());
  for (int k = 0; k < first.size(); ++k) first[k] = problem.harmonic_coordinates()[level.cells().interior()[k]].x();
  const int centre = level.cells().unknown(4);
  CHECK(std::abs(matrix.row(centre).dot(first)) < 1e-12);
  CHECK(std::abs(matrix.col(centre).dot(first)) > 1e-3);
}

TEST_CASE("an inverted T^F still gives an interpolation and finite solutions") {
  const FineSpace<2> space(square_hierarchy(5));
  Random random(1);
  const FineProblem<2> problem(space, sample_at_centroids<2>(space.mesh(), [&](const Point<2>&) {
                                 return std::pow(10, random.uniform(-4, 4));
                               }));
  const Vector load = ones(space.mesh());
  const CoarseLevel<2> level(problem, 4);
  REQUIRE(distortion(level).inverted_triangles > 0);
  const Matrix j_h = level.interpolation();
  CHECK(j_h.minCoeff() >= 0);
  CHECK(j_h.rowwise().sum().maxCoeff() < 1 + 1e-10);
  CHECK(Matrix(j_h(level.cells().interior(), Eigen::indexing::all)).isIdentity(1e-14));
  for (const Method method : paper_methods) CHECK(upscale(level, method).solve(load).allFinite());
  CHECK(relative_energy_error(problem, upscale(level, Method::fem_deformed).solve(load), problem.solve(load)) < 1);
}

TEST_CASE("splines converge at third order in energy on a constant medium") {
  const FineSpace<2> space(square_hierarchy(6));
  const FineProblem<2> problem(space, constant_medium(space.mesh()));
  const Vector load =
      sample_at_nodes<2>(space.mesh(), [](const Point<2>& p) { return std::sin(pi * p.x()) * std::sin(pi * p.y()); });
  const Vector u = problem.solve(load);
  const auto error = [&](int level) {
    return relative_energy_error(problem, upscale(CoarseLevel<2>(problem, level), Method::spline).solve(load), u);
  };
  CHECK_THAT(std::log2(error(2) / error(3)), WithinAbs(3, 0.25));
  CHECK(upscale(CoarseLevel<2>(problem, 2), Method::spline).unknowns() == 121);

  const FineSpace<2> disk(disk_hierarchy(2));
  const FineProblem<2> round(disk, constant_medium(disk.mesh()));
  CHECK_THROWS_WITH(upscale(CoarseLevel<2>(round, 1), Method::spline), says("rectangular"));
}

TEST_CASE("a batch of any width gives what its loads give one by one") {
  const FineSpace<2> space(disk_hierarchy(3));
  const FineProblem<2> problem(space, rough_tensors(space.mesh(), 6));
  const UpscaledOperator upscaled = upscale(CoarseLevel<2>(problem, 2), GENERATE(Method::fem_psi, Method::fvm));
  Batch solutions;
  for (const int width : {1, 2, 16, 43}) {
    const Batch loads = Batch::Random(space.mesh().node_count(), width);
    upscaled.solve(loads, solutions);
    for (int k = 0; k < width; ++k) REQUIRE(gap(solutions.col(k), upscaled.solve(Vector(loads.col(k)))) < 1e-12);
  }
}
