#include "support.hpp"

#include "upscaling/benchmark.hpp"
#include "upscaling/cell_patch.hpp"

#include <Eigen/Eigenvalues>

namespace {

// The error for each load of unit L2 size at one node, as a column.
Matrix error_operator(const FineProblem<2>& problem, const UpscaledOperator& upscaled) {
  const int nodes = problem.mesh().node_count();
  Matrix errors(nodes, nodes);
  for (int node = 0; node < nodes; ++node) {
    const Vector load = Vector::Unit(nodes, node) / std::sqrt(problem.space().weights()[node]);
    errors.col(node) = problem.solve(load) - upscaled.solve(load);
  }
  return errors;
}

} // namespace

TEST_CASE("the worst case and the width are those of a dense computation and no method beats the width") {
  const FineSpace<2> space(disk_hierarchy(2));
  const FineProblem<2> problem(space, rough_tensors(space.mesh(), 3));
  const CoarseLevel<2> level(problem, 1);
  for (const Scheme& scheme : built_in_schemes()) {
    INFO(scheme.key);
    const UpscaledOperator upscaled = scheme.build(level);
    const Matrix errors = error_operator(problem, upscaled);
    const Matrix energies = errors.transpose() * (problem.stiffness() * errors);
    const double worst = worst_case_error(problem, upscaled);
    CHECK_THAT(worst,
               WithinRel(std::sqrt(Eigen::SelfAdjointEigenSolver<Matrix>(energies).eigenvalues().maxCoeff()), 1e-7));
    CHECK(worst >= kolmogorov_width(problem, upscaled.unknowns()));
  }
  CHECK(worst_case_error(problem, upscale(CoarseLevel<2>(problem, 2), Method::p1)) == 0);
}

TEST_CASE("the width of the square has its closed form even where eigenvalues repeat") {
  constexpr int cells = 16;
  const FineSpace<2> space(refine(box_mesh<2>({0, 0}, {1, 1}, {cells, cells}), 0));
  const FineProblem<2> problem(space, constant_medium(space.mesh()));
  std::vector<double> eigenvalues;
  for (int i = 1; i < cells; ++i)
    for (int j = 1; j < cells; ++j)
      eigenvalues.push_back(cells * cells * (4 - 2 * std::cos(i * pi / cells) - 2 * std::cos(j * pi / cells)));
  std::ranges::sort(eigenvalues);
  for (const int unknowns : {0, 1, 2, 3, 30, 200})
    CHECK_THAT(kolmogorov_width(problem, unknowns), WithinRel(1 / std::sqrt(eigenvalues[unknowns]), 1e-7));
  CHECK(kolmogorov_width(problem, 225) == 0);
}

TEST_CASE("the error of lod against its global form decays with the rings") {
  const FineSpace<2> space(square_hierarchy(4));
  const FineProblem<2> problem(space, paper_medium("fractal", space.mesh()));
  const CoarseLevel<2> level(problem, 2);
  const Vector load = ones(space.mesh());
  const Vector global = lod(level, 16).solve(load);
  double last = relative_energy_error(problem, lod(level, 0).solve(load), global);
  for (int rings = 1; rings <= 4; ++rings) {
    const double error = relative_energy_error(problem, lod(level, rings).solve(load), global);
    CHECK(error < last / 2);
    last = error;
  }
  CHECK(patch_around(level, 0, 16).nodes.size() == 31 * 31);
}

TEST_CASE("msfem is p1 in a constant medium and fem_xi where its patches cover the domain") {
  const FineSpace<2> square(square_hierarchy(3));
  const FineProblem<2> constant(square, constant_medium(square.mesh()));
  const Vector load = ones(square.mesh());
  CHECK(gap(msfem(CoarseLevel<2>(constant, 1)).solve(load),
            upscale(CoarseLevel<2>(constant, 1), Method::p1).solve(load)) < 1e-12);
  const FineSpace<2> disk(disk_hierarchy(3));
  const FineProblem<2> rough(disk, rough_tensors(disk.mesh(), 1));
  const CoarseLevel<2> level(rough, 0); // all eight cells touch at the centre
  CHECK(gap(msfem(level).matrix(), upscale(level, Method::fem_xi).matrix()) < 1e-12);
  CHECK(gap(msfem(level).test(), upscale(level, Method::fem_xi).test()) < 1e-12);
}

TEST_CASE("a scheme from outside gets its row with any number of unknowns and a bad one is named") {
  const auto first = [](int count) {
    return [count](const CoarseLevel<2>& level) {
      return galerkin(level.problem(), SparseMatrix(level.interpolation().leftCols(count)));
    };
  };
  const std::vector<Scheme> schemes{
      scheme_of(Method::fem_deformed), {"all", "it's `ls` x_1", first(9)}, {"few", "few", first(4)}};
  const BenchmarkOptions options{{"fractal"}, 3, 1};
  const Values found = benchmark(schemes, options);
  CHECK_THAT(found.at("fractal/all/worst"), WithinRel(found.at("fractal/fem_deformed/worst"), 1e-12));
  CHECK(found.at("fractal/all/width") == found.at("fractal/width"));
  CHECK(found.at("fractal/few/width") > found.at("fractal/width"));
  const Desk desk;
  write_benchmark(desk / "out", found, schemes, options);
  CHECK_THAT(desk.read("out/fractal.md"), says("it's `ls` x_1"));
  CHECK(exists(desk / "out/worst.png"));

  const auto with = [&](const std::string& key, const Matrix& basis) {
    return benchmark(std::vector<Scheme>{{key, "",
                                          [&](const CoarseLevel<2>& level) {
                                            return galerkin(level.problem(), SparseMatrix(basis.sparseView()));
                                          }}},
                     options);
  };
  CHECK_THROWS_WITH(with("mine", Matrix::Ones(3, 3)), says("mine") && says("289 fine nodes"));
  CHECK_THROWS_WITH(with("mine", Matrix::Ones(289, 1)), says("boundary node"));
  CHECK_THROWS_WITH(with("a/b", Matrix::Ones(3, 3)), says("letters"));
  CHECK_THROWS_WITH(benchmark(schemes, {{"granite"}}), says("granite") && says("fractal"));
}

TEST_CASE("gamblets and cem meet their constraints and decay with the rings") {
  const FineSpace<2> space(square_hierarchy(4));
  const FineProblem<2> problem(space, sample_at_centroids(space.mesh(), channels_and_inclusions(100)));
  const CoarseLevel<2> level(problem, 1);
  const int cells = level.mesh().element_count();
  Matrix means = Matrix::Zero(space.mesh().node_count(), cells);
  Matrix moments = Matrix::Zero(space.mesh().node_count(), 3 * cells);
  for (int cell = 0; cell < cells; ++cell) {
    const auto [first, end] = fine_elements(level, cell);
    for (int e = first; e < end; ++e) means(space.mesh().elements[e], cell).array() += 1.0 / (3 * (end - first));
    const CellFunctionals own = cem_functionals(level, cell, 3);
    moments(own.nodes, Eigen::seqN(3 * cell, 3)) = own.weights;
    CHECK(std::abs(own.weights.col(1).sum()) <
          1e-6 * std::abs(own.weights.col(0).sum())); // the lowest mode is constant
  }
  CHECK(gap(means.transpose() * gamblet(level, 2).trial(), Matrix::Identity(cells, cells)) < 1e-8);
  CHECK(gap(moments.transpose() * cem(level, 2).trial(), Matrix::Identity(3 * cells, 3 * cells)) < 1e-7);

  const Vector load = ones(space.mesh());
  CHECK(relative_energy_error(problem, gamblet(level, 8).solve(load), problem.solve(load)) < 1e-8);
  for (const char* name : {"gamblet", "cem"}) {
    const auto basis = [&](int rings) { return Matrix(rival(name, {.rings = rings}).build(level).trial()); };
    const Matrix global = basis(8);
    const auto energy = [&](const Matrix& functions) {
      return (functions.transpose() * (problem.stiffness() * functions)).trace();
    };
    double last = energy(basis(1) - global);
    for (const int rings : {2, 3}) {
      const Matrix local = basis(rings);
      CHECK_THAT(energy(local),
                 WithinRel(energy(global) + energy(local - global), 1e-6)); // since the global one is least
      CHECK(energy(local - global) < last / 2);
      last = energy(local - global);
    }
  }
  CHECK_THROWS_WITH(rival("p1", {.rings = 2}), says("no rings"));
}

TEST_CASE("a comparison takes any media and loads and seeds and goes on after a breakdown") {
  const Matrix stripes{{1, 1}, {5, 5}};
  const auto broken = [](const CoarseLevel<2>&) -> UpscaledOperator { throw std::runtime_error("on purpose"); };
  const std::vector<Scheme> schemes{rival("p1"), rival("gamblet", {.rings = 1}), {"broken", "broken", broken}};
  const BenchmarkOptions options{
      .media = {},
      .fine_level = 3,
      .coarse_level = 1,
      .sweep = {2},
      .own_media = {medium_of_array("../array", stripes),
                    medium_of_function("function", [](const Point<2>& x) { return x.y() < 0 ? 1 : 5; }),
                    channels_medium("channels", 10)},
      .domain = BenchmarkDomain::square,
      .seeds = {4, 5, 6},
      .loads = {{"twice", [](const Point<2>&) { return 2; }}},
      .problems = {BenchmarkProblem::heat, BenchmarkProblem::wave, BenchmarkProblem::eigenvalues},
      .time_load = [](const Point<2>& x, double t) { return x.x() + t; }};
  const Comparison found = compare_methods(schemes, options);
  const Values& values = found.values;
  CHECK(under_prefix("../array/", values) == under_prefix("function/", values));
  CHECK_THAT(values.at("function/p1/load/twice/energy"), WithinRel(values.at("function/p1/energy"), 1e-12));
  CHECK_THAT(values.at("function/p1/rate/heat"),
             WithinRel(std::log2(values.at("function/p1/heat") / values.at("sweep/2/function/p1/heat")), 1e-9));
  CHECK(values.at("channels/p1/energy/min") < values.at("channels/p1/energy"));
  CHECK(values.at("channels/p1/energy") < values.at("channels/p1/energy/max"));
  CHECK(values.at("function/gamblet_rings_1/entries") > values.at("function/p1/entries"));
  CHECK_FALSE(values.contains("function/p1/eigenvalues")); // it has nine unknowns
  CHECK(found.seconds.at("function/p1/build") > 0);
  CHECK_THAT(comparison_tables(found, schemes, options), says("broke down: on purpose"));
  CHECK_THROWS_WITH(benchmark(schemes, options), says("on purpose"));

  const Desk desk;
  write_comparison(desk / "out", found, schemes, options);
  CHECK_THAT(desk.read("out/medium-1.md"), says("../array"));
  CHECK_THAT(desk.read("out/results.json"), !says("/build"));
  CHECK(exists(desk / "out/seconds.png"));
}
