#include "support.hpp"

#include "benchmark/media.hpp"
#include "theory/gradients.hpp"
#include "theory/random_walk.hpp"
#include "theory/semigroup.hpp"
#include "theory/thermodynamics.hpp"
#include "theory/torus.hpp"

TEST_CASE("the line's exact solution has its closed forms") {
  const LineSolution flat = solve_exactly(scaled_sum([](double) { return 0.0; }, 2, 3, 1));
  for (int k = 0; k <= 8; ++k) CHECK_THAT(flat.psi[k], WithinAbs(k / 8.0 * (1 - k / 8.0), 1e-15));

  // For 2V = x, w = 2 (x − (eˣ − 1) / (e − 1)).
  const LineSolution ramp = solve_exactly(scaled_sum([](double x) { return x / 2; }, 2, 1, 32));
  CHECK_THAT(ramp.psi[32] / ramp.diffusivity, WithinRel(2 * (0.5 - std::expm1(0.5) / std::expm1(1)), 1e-8));

  const auto binomial = [](double x) { return x < 0.5 ? 0.4 : -0.1; }; // a = 0.8, b = −0.2
  const Line line = scaled_sum(binomial, 2, 16, 1);
  const double m0 = 1 / (1 + std::exp(-1.0));
  CHECK_THAT(solve_exactly(line).diffusivity, WithinRel(std::pow(std::cosh(0.5), -32), 1e-12));
  CHECK_THAT(solve_exactly(line).mu_plus[1 << 14], WithinRel(m0 * m0, 1e-12));
  CHECK_THAT(solve_exactly(line).psi[1 << 15], WithinRel(solve_exactly(binomial_limit(m0, 1)).psi[1], 1e-5));
  CHECK_THAT(solve_exactly(line).mu_minus[1 << 14], WithinRel((1 - m0) * (1 - m0), 1e-12));
  CHECK(nodal_error(line, 8, LineBasis::metric) < 1e-12);
  CHECK(nodal_error(line, 8, LineBasis::plain) > 0.1);
  CHECK(nodal_error(scaled_sum(binomial, 2, 3, 4), 8, LineBasis::plain) < 1e-12); // the grid resolves V
}

TEST_CASE("pressures and spectra have their closed forms") {
  CHECK_THAT(pressure([](double) { return 0.0; }, 1, 3), WithinRel(std::log(3), 1e-12));
  CHECK_THAT(pressure([](double x) { return x < 0.5 ? 0.4 : -0.1; }, 2, 2),
             WithinRel(std::log(std::exp(0.8) + std::exp(-0.2)), 1e-12));
  // Adding f(ρx) − f(x) to a potential changes no pressure.
  CHECK_THAT(pressure([](double x) { return std::sin(4 * pi * x) - std::sin(2 * pi * x); }, 1, 2),
             WithinRel(std::log(2), 1e-10));
  const double ones = 0.25;
  const double alpha = -(1 - ones) * std::log2(0.7) - ones * std::log2(0.3);
  CHECK_THAT(binomial_spectrum(0.7, alpha),
             WithinRel(-ones * std::log2(ones) - (1 - ones) * std::log2(1 - ones), 1e-10));
  const Samples counted = counted_spectrum(holder_exponents(binomial_limit(0.7, 8)));
  REQUIRE(counted.x.size() == 9);
  CHECK_THAT(counted.x[2], WithinRel(alpha, 1e-12));
  CHECK_THAT(counted.y[2], WithinRel(std::log2(28) / 8, 1e-12));
}

TEST_CASE("the torus has the known effective conductivities") {
  const double h = GENERATE(0.2, 4.0);
  const auto effective = [&](Coefficient<2> (*medium)(const Mesh<2>&, double), int cells) {
    return Torus(cells, [&](const Mesh<2>& mesh) { return medium(mesh, h); }).effective_conductivity();
  };
  CHECK(gap(effective(laminate, 8), Tensor<2>{{2 * h / (1 + h), 0}, {0, (1 + h) / 2}}) < 1e-12);
  const auto excess = [&](int cells) { return effective(checkerboard, cells)(0, 0) / std::sqrt(h) - 1; };
  CHECK(excess(64) > 0);
  CHECK(excess(64) < excess(16) / 3);
  CHECK(excess(64) < 0.015);
  CHECK(gap(effective(square_inclusion, 64), std::sqrt((1 + 3 * h) / (3 + h)) * Tensor<2>::Identity()) < 1e-3);
}

TEST_CASE("the torus solves for a load of mean zero and refuses any other") {
  const Torus torus(64, [](const Mesh<2>& mesh) { return constant_medium(mesh); });
  const Vector wave = sample_at_nodes<2>(torus.mesh(), [](const Point<2>& p) { return std::cos(pi * p.x() + 1); });
  CHECK(gap(torus.solve(pi * pi * wave), wave) < 1e-3);
  CHECK_THROWS_WITH(torus.solve(ones(torus.mesh())), says("mean zero"));
}

TEST_CASE("oscillation finds the exponents of a smooth field and of a jump") {
  const Mesh<2> mesh = square_hierarchy(7).finest();
  std::vector<Point<2>> smooth;
  std::vector<Point<2>> jump;
  for (const Element<2>& element : mesh.elements) {
    smooth.push_back(mesh.nodes[element[0]]);
    jump.emplace_back(smooth.back().x() < 0 ? -1 : 1, 0);
  }
  const Oscillation first = oscillation(mesh, smooth);
  const Oscillation second = oscillation(mesh, jump);
  CHECK_THAT(power_law(first.distances, first.typical), WithinAbs(1, 0.05));
  CHECK_THAT(power_law(second.distances, second.typical), WithinAbs(0.5, 0.05));
  CHECK_THAT(power_law(second.distances, second.extreme), WithinAbs(0, 0.01));
}

TEST_CASE("up-scaling is a semigroup on nested meshes") {
  Hierarchy<2> meshes = square_hierarchy(1);
  for (const int ratio : {3, 4}) add_level(meshes, ratio);
  const Coefficient<2> a = rough_tensors(meshes.finest(), GENERATE(1, 2, 3));
  const auto route = [&](const std::vector<int>& levels, const TensorRule& rule) {
    return descend(meshes, a, levels, rule);
  };
  CHECK(defect(route({3, 2, 1, 0}, metric_rule), route({3, 0}, metric_rule)) < 1e-12);
  CHECK(defect(route({3, 3}, metric_rule), a) < 1e-12);
  CHECK(defect(route({3, 2, 1}, finite_volume_rule), route({3, 1}, nested_volume_rule(2, 1))) < 1e-12);
  CHECK(defect(route({3, 2, 1}, local_rule), route({3, 1}, local_rule)) > 1e-3);
}

TEST_CASE("the random walk's mean exit time is FVM's solution and negative rates are never hidden") {
  const FineSpace<2> space(disk_hierarchy(4));
  const FineProblem<2> calm(space, constant_medium(space.mesh()));
  const RandomWalk walk(CoarseLevel<2>(calm, 2), Repair::none);
  const Estimate centre = walk.simulate(0, 5000, 1);
  CHECK_THAT(centre.mean, WithinAbs(walk.exit_times()[0], 4 * centre.standard_error));
  // The exit time of the diffusion has the variance 1/32 there.
  CHECK_THAT(centre.standard_error, WithinRel(std::sqrt(1.0 / 32 / 5000), 0.15));

  const FineProblem<2> rough(space, percolation_medium(space.mesh(), 1));
  const CoarseLevel<2> level(rough, 3);
  const RandomWalk broken(level, Repair::none);
  REQUIRE(broken.negative_rate_count() > 0);
  CHECK(gap(broken.exit_times(), upscale(level, Method::fvm).solve(ones(space.mesh())).head(289)) < 1e-10);
  CHECK_THROWS_WITH(broken.simulate(0, 10, 1), says("no Markov chain"));
  for (const Repair repair : {Repair::clip, Repair::diffusion})
    CHECK(RandomWalk(level, repair).negative_rate_count() == 0);
}
