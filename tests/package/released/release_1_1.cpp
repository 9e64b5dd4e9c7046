// What commit 7384599 added.
#include "uses.hpp"

#include <upscaling/enriched.hpp>
#include <upscaling/measures.hpp>

#include <iostream>

using namespace upscaling;

int main() try {
  const Factoriser by_name = cholesky_solver;
  const Factoriser by_address = &cholesky_solver;
  const auto deduced = cholesky_solver;
  LinearSolver (*const pointer)(const SparseMatrix&) = cholesky_solver;
  SparseMatrix twice(1, 1);
  twice.insert(0, 0) = 2;
  for (const Factoriser& factorise : {by_name, by_address, Factoriser(deduced), Factoriser(pointer)})
    expect_near(factorise(twice)(Matrix::Ones(1, 1))(0, 0), 0.5, "a solution");

  const FineSpace<2> space(square_hierarchy(3), cholesky_solver);
  const FineProblem<2> problem(space, Coefficient<2>(std::vector(space.mesh().elements.size(), 1.0)));
  const double largest_on_the_square = 0.2947; // of −Δu = 1 on [−1, 1]²
  const double side = bounding_box(space.mesh().nodes).size().x();
  const double largest = problem.solve(Vector::Ones(space.mesh().node_count())).maxCoeff() * 4 / (side * side);
  expect_near(std::round(largest * 50), std::round(largest_on_the_square * 50), "the largest u, to a digit");
  [[maybe_unused]] const auto train = &enrich<2>;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
