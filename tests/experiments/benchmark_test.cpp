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
