// One of the paper's methods on a medium of your own, against the fine solution.
#include <upscaling/measures.hpp>

#include <iostream>

using namespace upscaling;

int main() try {
  const FineSpace<2> space(disk_hierarchy(6));
  const auto medium = [](const Point<2>& p) { return 2 + std::sin(40 * p.x()) * std::sin(40 * p.y()); };
  const FineProblem<2> problem(space, sample_at_centroids<2>(space.mesh(), medium)); // solves for F
  const UpscaledOperator coarse = upscale(CoarseLevel<2>(problem, 3), Method::mbfem);

  const Vector load = Vector::Ones(space.mesh().node_count());
  const double error = relative_energy_error(problem, coarse.solve(load), problem.solve(load));
  std::cout << coarse.unknowns() << " unknowns, energy error " << error << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
