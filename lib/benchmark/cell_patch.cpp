#include "upscaling/cell_patch.hpp"

#include "sparse.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace upscaling {

ElementRange fine_elements(const CoarseLevel<2>& level, int cell) {
  const int children = level.problem().mesh().element_count() / level.mesh().element_count();
  return {cell * children, (cell + 1) * children};
}

CellPatch patch_around(const CoarseLevel<2>& level, int cell, int rings) {
  const Mesh<2>& coarse = level.mesh();
  const Mesh<2>& fine = level.problem().mesh();
  if (cell < 0 || cell >= coarse.element_count() || rings < 0)
    throw std::invalid_argument("a patch needs a cell of the coarse mesh, and a number of rings that is not negative");
  CellPatch patch{{cell}, {}, std::vector<int>(fine.nodes.size()), {}};
  for (int ring = 0; ring < rings; ++ring) {
    std::vector<char> reached(coarse.nodes.size());
    for (const int member : std::exchange(patch.cells, {}))
      for (const int node : coarse.elements[member]) reached[node] = 1;
    for (int other = 0; other < coarse.element_count(); ++other)
      if (std::ranges::any_of(coarse.elements[other], [&](int node) { return reached[node] == 1; }))
        patch.cells.push_back(other);
  }

  // A node is inside if the patch has all its triangles, which are as many as its neighbours.
  const SparseMatrix& stiffness = level.problem().stiffness();
  std::vector<int>& triangles = patch.position;
  for (const int member : patch.cells)
    for (auto [e, end] = fine_elements(level, member); e < end; ++e)
      for (const int node : fine.elements[e])
        if (++triangles[node] == stiffness.row(node).nonZeros() - 1 && !fine.on_boundary[node])
          patch.nodes.push_back(node);
  std::ranges::sort(patch.nodes);
  std::ranges::fill(patch.position, -1);
  for (int k = 0; const int node : patch.nodes) patch.position[node] = k++;
  patch.stiffness = submatrix(stiffness, patch.nodes);
  return patch;
}

} // namespace upscaling
