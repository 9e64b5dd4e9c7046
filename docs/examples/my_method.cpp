// A method of your own in the benchmark. This one smooths the plain hat functions by damped Jacobi steps, so that they
// bend to the medium. It needs no fine solve.
#include <upscaling/benchmark.hpp>

#include <iostream>

using namespace upscaling;

UpscaledOperator smoothed_hats(const CoarseLevel<2>& level) {
  const FineProblem<2>& problem = level.problem();
  Vector step = 0.7 * problem.stiffness().diagonal().cwiseInverse();
  for (int node = 0; node < step.size(); ++node)
    if (problem.mesh().on_boundary[node]) step[node] = 0; // a basis must stay zero there

  SparseMatrix basis = upscale(level, Method::p1).trial(); // a row per fine node, a column per unknown
  for (int sweep = 0; sweep < 8; ++sweep) {
    const SparseMatrix residuals = problem.stiffness() * basis;
    basis -= SparseMatrix(step.asDiagonal() * residuals);
  }
  return galerkin(problem, basis);
}

int main() try {
  const std::vector<Scheme> schemes{
      rival("fem_psi"), rival("lod", {.rings = 1}), {"smoothed", "smoothed hats", smoothed_hats}};
  const BenchmarkOptions options{.media = {"trigonometric"},
                                 .fine_level = 4,
                                 .coarse_level = 2,
                                 .sweep = {1},
                                 .own_media = {channels_medium("channels", 100)},
                                 .loads = {{"tilted", [](const Point<2>& x) { return 1 + x.x() - 2 * x.y(); }}},
                                 .problems = {BenchmarkProblem::heat}};
  const Comparison results = compare_methods(schemes, options);
  std::cout << comparison_tables(results, schemes, options);
  write_comparison("my_method_results", results, schemes, options);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
