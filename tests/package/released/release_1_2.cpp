// What commit 7efa99c added.
#include "uses.hpp"

#include <upscaling/benchmark.hpp>
#include <upscaling/io.hpp>

#include <iostream>

using namespace upscaling;

int main() try {
  SparseMatrix twice(1, 1);
  twice.insert(0, 0) = 2;
  twice.makeCompressed();
  expect_near(cholesky_solver(twice, {0})(Matrix::Ones(1, 1))(0, 0), 0.5, "a solution in a given order");

  const Grid grid(std::vector<double>{1, 3, 1, 3}, {2, 2, 1}, {{1, 1}});
  const EffectiveOptions options{CellProblem::fixed, "x", {1, 1, 1}, 0, 0, false};
  expect_near(effective(grid, options, {Solver::cholmod}).blocks[0][Bound::lower](0, 0), 1.5, "K_xx");

  const auto check = &check_output;
  const auto write = &write_solution;
  const auto read = &read_grid;
  const Darcy flow(grid, {std::vector<Boundary>{{"xmin", 1}, {"xmax", 0}}, 0});
  check("u.npy", Product::solution, {});
  write("u.npy", flow.solve(), nullptr, {});
  const ReadOptions reading{std::nullopt, Decimal::point, -1, -1, {}, ""};
  expect_near(static_cast<double>(read("u.npy", {}, reading, {}).cell_count()), 9, "the number of nodes");

  const auto list = &built_in_schemes;
  const auto run = &benchmark;
  const auto tabulate = &benchmark_tables;
  [[maybe_unused]] const auto publish = &write_benchmark;
  const std::vector<Scheme> schemes{
      list().front(), {"mine", "mine", [](const CoarseLevel<2>& level) { return upscale(level, Method::fem_psi); }}};
  const BenchmarkOptions asked{{"trigonometric"}, 3, 1, 1, {1, 2}};
  const Values results = run(schemes, asked);
  expect_near(results.at("trigonometric/mine/L1"), results.at("trigonometric/fem_psi/L1"), "an error");
  std::cout << tabulate(results, schemes, asked);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
