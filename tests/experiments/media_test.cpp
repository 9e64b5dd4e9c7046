#include "support.hpp"

#include "benchmark/media.hpp"
#include "random.hpp"
#include "upscaling/geometry.hpp"

TEST_CASE("the first random numbers of a seed are pinned") {
  Random random(1);
  CHECK(random.uniform() == 0.13387664401253263);
  CHECK(random.uniform() == 0.13640703636619722);
  CHECK(random.uniform() == 0.45121490384453811);
}

TEST_CASE("the fast trigonometric and Fourier media equal their printed formulas") {
  const Mesh<2> mesh = disk_hierarchy(2).finest();
  const Coefficient<2> trigonometric = trigonometric_medium(mesh);
  const Coefficient<2> fourier = fourier_medium(mesh, 3);
  for (int e = 0; e < mesh.element_count(); ++e) {
    const double x = centroid(mesh.nodes, mesh.elements[e]).x();
    const double y = centroid(mesh.nodes, mesh.elements[e]).y();
    const auto s = [](double t) { return 1.1 + std::sin(2 * pi * t); };
    const auto c = [](double t) { return 1.1 + std::cos(2 * pi * t); };
    const double sum = s(5 * x) / s(5 * y) + s(13 * y) / c(13 * x) + c(17 * x) / s(17 * y) + s(31 * y) / c(31 * x) +
                       c(65 * x) / s(65 * y);
    REQUIRE_THAT(trigonometric[e](0, 0), WithinRel((sum + std::sin(4 * x * x * y * y) + 1) / 6, 1e-11));

    Random random(3);
    double h = 0;
    for (int k1 = -6; k1 <= 6; ++k1)
      for (int k2 = -6; k2 <= 6; ++k2) {
        if (k1 * k1 + k2 * k2 > 36) continue;
        h += random.uniform(-0.3, 0.3) * std::sin(2 * pi * (k1 * x + k2 * y));
        h += random.uniform(-0.3, 0.3) * std::cos(2 * pi * (k1 * x + k2 * y));
      }
    REQUIRE_THAT(fourier[e](0, 0), WithinRel(std::exp(h), 1e-11));
  }
}

TEST_CASE("the channel and the sites have their sizes") {
  const Mesh<2> mesh = square_hierarchy(7).finest();
  const auto share = [&](const Coefficient<2>& a, double value) {
    int count = 0;
    for (int e = 0; e < a.size(); ++e) count += a[e](0, 0) == value ? 1 : 0;
    return 1.0 * count / a.size();
  };
  CHECK_THAT(4 * share(channel_medium(mesh, 1), 100), WithinRel(2 * std::sqrt(0.97) * 0.05, 0.03));
  const Coefficient<2> sites = percolation_medium(mesh, 1);
  CHECK_THAT(share(sites, 4), WithinAbs(0.5, 0.03));
  CHECK(share(sites, 4) + share(sites, 0.25) == 1);
  const Coefficient<2> fractal = fractal_medium(mesh, 1);
  CHECK(share(fractal, fractal[0](0, 0)) == 1.0 / (64 * 64));
  const Coefficient<2> later = later_fractal_medium(mesh, 1);
  CHECK(share(later, later[0](0, 0)) == 1.0 / (32 * 32));
}

TEST_CASE("scaling a by c scales u by 1 over c") {
  const double c = GENERATE(1e-18, 7.0, 1e12);
  const FineSpace<2> space(square_hierarchy(4));
  const Coefficient<2> a = fractal_medium(space.mesh(), 2);
  std::vector<Tensor<2>> scaled(a.size());
  for (int e = 0; e < a.size(); ++e) scaled[e] = c * a[e];
  const FineProblem<2> one(space, a);
  const FineProblem<2> other(space, Coefficient<2>(scaled));
  const Vector load = ones(space.mesh());
  CHECK(gap(c * other.solve(load), one.solve(load)) < 1e-11);
  for (const Method method : {Method::fem_psi, Method::fem_xi, Method::mbfem, Method::fvm, Method::lfem,
                              Method::fem_deformed, Method::spline})
    CHECK(gap(c * upscale(CoarseLevel<2>(other, 2), method).solve(load),
              upscale(CoarseLevel<2>(one, 2), method).solve(load)) < 1e-9);
}

TEST_CASE("a singular basis of FEM_psi still gives the Galerkin solution") {
  const FineSpace<2> space(disk_hierarchy(5));
  const FineProblem<2> problem(space, fourier_medium(space.mesh(), 1));
  const Vector load = ones(space.mesh());
  const Vector u = problem.solve(load);
  const UpscaledOperator psi = upscale(CoarseLevel<2>(problem, 5), Method::fem_psi);
  REQUIRE(std::isinf(condition_number(psi)));
  CHECK((psi.trial().transpose() * (problem.stiffness() * (u - psi.solve(load)))).norm() <
        1e-6 * psi.restrict_load(load).norm());
}

TEST_CASE("the trigonometric fine solution has the maximum that FreeFEM finds") {
  const FineSpace<2> space(disk_hierarchy(7));
  const FineProblem<2> problem(space, trigonometric_medium(space.mesh()));
  CHECK_THAT(problem.solve(ones(space.mesh())).maxCoeff(), WithinAbs(0.134052199996, 1e-11));
}
