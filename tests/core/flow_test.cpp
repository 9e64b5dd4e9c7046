#include "core/helpers.hpp"

#include "upscaling/flow.hpp"

TEST_CASE("a manufactured solution with all three kinds of boundary converges at second order") {
  // u = eˣ cos πy with a = diag(2, 1 + x): given at x = 0, inflow at x = 1, and closed at y = 0 and y = 1.
  const auto exact = [](const Point<2>& p) { return std::exp(p.x()) * std::cos(pi * p.y()); };
  const auto error = [&](int cells) {
    const Mesh<2> mesh = box_mesh<2>({0, 0}, {1, 1}, {cells, cells});
    std::vector<Point<2>> a;
    a.reserve(mesh.elements.size());
    for (const Element<2>& element : mesh.elements) a.emplace_back(2, 1 + centroid(mesh.nodes, element).x());
    const FlowProblem<2> problem(mesh, Coefficient<2>::diagonal(a),
                                 {side_at(mesh, 0, 0), side_at(mesh, 0, 1, Condition::inflow)});
    const Vector load =
        sample_at_nodes<2>(mesh, [&](const Point<2>& p) { return (pi * pi * (1 + p.x()) - 2) * exact(p); });
    const Vector u =
        problem.solve(load.cwiseProduct(problem.weights()), {exact, [&](const Point<2>& p) { return 2 * exact(p); }});
    return relative_errors(mesh, u, sample_at_nodes<2>(mesh, exact)).l2;
  };
  CHECK_THAT(std::log2(error(16) / error(32)), WithinAbs(2, 0.1));
}

TEMPLATE_TEST_CASE_SIG("layers in series and in parallel pass their harmonic and arithmetic means", "",
                       ((int Dim), Dim), 2, 3) {
  std::array<int, Dim> cells{};
  cells.fill(4);
  const Mesh<Dim> mesh = box_mesh<Dim>(Point<Dim>::Zero(), Point<Dim>::Ones(), cells);
  const Coefficient<Dim> a = sample_at_centroids<Dim>(mesh, [](const Point<Dim>& p) { return p.x() < 0.25 ? 100 : 1; });
  for (const int axis : {0, 1}) {
    const FlowProblem<Dim> problem(mesh, a, {side_at(mesh, axis, 0), side_at(mesh, axis, 1)});
    const BoundaryData<Dim> drop{[](const Point<Dim>&) { return 1; }, {}};
    const Vector none = Vector::Zero(mesh.node_count());
    const Vector u = problem.solve(none, drop);
    const double mean = axis == 0 ? 1 / (0.25 / 100 + 0.75) : 25.75;
    CHECK_THAT(problem.inflows(u, none, drop)[0], WithinRel(mean, 1e-10));
    CHECK_THAT(problem.inflows(u, none, drop)[1], WithinRel(-mean, 1e-10));
    CHECK_THAT(problem.flux(u, 0)[axis], WithinRel(axis == 0 ? mean : 100, 1e-10));
  }
}

TEST_CASE("the flows through the sides balance the sources even where sides meet") {
  const Mesh<2> mesh = box_mesh<2>({0, 0}, {2, 1}, {12, 9});
  const FlowProblem<2> problem(mesh, rough_tensors(mesh, GENERATE(1, 2, 3)),
                               {side_at(mesh, 0, 0), side_at(mesh, 1, 0), side_at(mesh, 1, 1, Condition::inflow)});
  const BoundaryData<2> data{[](const Point<2>& p) { return p.y(); }, {}, [](const Point<2>& p) { return 3 * p.x(); }};
  const Vector sources = problem.weights() - 7 * problem.point_source({1.234, 0.321});
  const std::vector<double> flows = problem.inflows(problem.solve(sources, data), sources, data);
  CHECK_THAT(flows[2], WithinRel(6, 1e-12));
  CHECK_THAT(flows[0] + flows[1] + flows[2], WithinRel(7 - 2, 1e-10));
  CHECK_THROWS_WITH(problem.point_source({2.1, 0.5}), says("outside"));
}

TEST_CASE("a closed domain gets the solution of mean zero if its sources balance") {
  const Mesh<2> mesh = box_mesh<2>({0, 0}, {1, 1}, {32, 4});
  const FlowProblem<2> problem(mesh, constant_medium(mesh), {});
  const Vector wave = sample_at_nodes<2>(mesh, [](const Point<2>& p) { return std::cos(pi * p.x()); });
  const Vector u = problem.solve(wave.cwiseProduct(problem.weights()));
  CHECK(gap(u, wave / (pi * pi)) < 1e-2);
  CHECK_THAT(u.dot(problem.weights()), WithinAbs(0, 1e-15));
  CHECK_THROWS_WITH(problem.solve(problem.weights()), says("do not balance"));
}
