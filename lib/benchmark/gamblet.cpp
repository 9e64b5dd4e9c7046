// Gamblets of one level (Owhadi, SIAM Review 59, 2017). It uses public headers only, as an outside method would.
// The gamblet of a coarse cell has the least energy among the fields on its patch whose mean is 1 on that cell and 0 on
// every other. Without localisation they span the solutions for all loads that are constant on each cell.
#include "upscaling/benchmark.hpp"
#include "upscaling/cell_patch.hpp"
#include "upscaling/geometry.hpp"

#include <algorithm>

namespace upscaling {
namespace {

CellFunctionals mean_over(const CoarseLevel<2>& level, int cell) {
  const Mesh<2>& fine = level.problem().mesh();
  const std::vector<int> nodes = fine_nodes(level, cell);
  Vector weights = Vector::Zero(std::ssize(nodes));
  const auto [first, end] = fine_elements(level, cell);
  for (int e = first; e < end; ++e)
    for (const int node : fine.elements[e])
      weights[std::ranges::lower_bound(nodes, node) - nodes.begin()] +=
          std::abs(signed_volume(fine.nodes, fine.elements[e]));
  return {.nodes = nodes, .weights = weights / weights.sum()};
}

} // namespace

UpscaledOperator gamblet(const CoarseLevel<2>& level, int rings) {
  std::vector<CellFunctionals> means(level.mesh().elements.size());
  for (int cell = 0; cell < level.mesh().element_count(); ++cell) means[cell] = mean_over(level, cell);
  return galerkin(level.problem(), least_energy_basis(level, means, rings));
}

} // namespace upscaling
