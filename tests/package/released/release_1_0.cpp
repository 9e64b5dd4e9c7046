// The core, as of commit 1a82441.
#include "uses.hpp"

#include <upscaling/measures.hpp>

#include <iostream>

using namespace upscaling;

int main() try {
  const auto make_meshes = &disk_hierarchy;
  const FineSpace<2> space(make_meshes(4));
  const auto sample = sample_at_centroids<2>;
  const FineProblem<2> problem(space, sample(space.mesh(), [](const Point<2>&) { return 1.0; }));
  const CoarseLevel<2> level(problem, 2);
  const auto build = &upscale<2>;
  const auto errors_on = &relative_errors<2>;
  const Vector load = Vector::Ones(space.mesh().node_count());
  const Vector plain = build(level, Method::p1).solve(load);
  expect_near(build(level, Method::fem_psi).solve(load).maxCoeff(), plain.maxCoeff(), "FEM_psi in a uniform medium");
  const auto [l1, l2, linf, h1] = errors_on(space.mesh(), 2 * plain, plain);
  expect_near(l1 + l2 + linf + h1, 4, "the sum of the errors");

  const auto condition = &condition_number;
  SparseMatrix identity(3, 3);
  identity.setIdentity();
  expect_near(condition({identity, identity, identity, Symmetry::symmetric}), 1, "the condition number");
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
