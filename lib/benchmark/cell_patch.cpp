#include "upscaling/cell_patch.hpp"

#include "sparse.hpp"

#include <algorithm>
#include <set>
#include <stdexcept>

namespace upscaling {
namespace {

std::vector<int> cells_touching(const Mesh<2>& coarse, const std::vector<int>& cells) {
  std::vector<bool> is_reached(coarse.nodes.size());
  for (const int cell : cells)
    for (const int node : coarse.elements[cell]) is_reached[node] = true;
  std::vector<int> touching;
  for (int cell = 0; cell < coarse.element_count(); ++cell)
    if (std::ranges::any_of(coarse.elements[cell], [&](int node) { return is_reached[node]; }))
      touching.push_back(cell);
  return touching;
}

} // namespace

ElementRange fine_elements(const CoarseLevel<2>& level, int cell) {
  const int children = level.problem().mesh().element_count() / level.mesh().element_count();
  return {cell * children, (cell + 1) * children};
}

std::vector<int> fine_nodes(const CoarseLevel<2>& level, int cell) {
  std::set<int> nodes;
  const auto [first, end] = fine_elements(level, cell);
  for (int e = first; e < end; ++e)
    for (const int node : level.problem().mesh().elements[e]) nodes.insert(node);
  return {nodes.begin(), nodes.end()};
}

CellPatch patch_around(const CoarseLevel<2>& level, int cell, int rings) {
  const Mesh<2>& fine = level.problem().mesh();
  if (cell < 0 || cell >= level.mesh().element_count() || rings < 0)
    throw std::invalid_argument("a patch needs a cell of the coarse mesh, and a number of rings that is not negative");
  CellPatch patch;
  patch.cells = {cell};
  for (int ring = 0; ring < rings && std::ssize(patch.cells) < level.mesh().element_count(); ++ring)
    patch.cells = cells_touching(level.mesh(), patch.cells);

  // A node is inside if the patch has all its triangles, which are as many as its neighbours.
  const SparseMatrix& stiffness = level.problem().stiffness();
  std::vector<int> triangles_at(fine.nodes.size());
  for (const int member : patch.cells) {
    const auto [first, end] = fine_elements(level, member);
    for (int e = first; e < end; ++e)
      for (const int node : fine.elements[e]) {
        ++triangles_at[node];
        const bool is_surrounded = triangles_at[node] == stiffness.row(node).nonZeros() - 1;
        if (is_surrounded && !fine.on_boundary[node]) patch.nodes.push_back(node);
      }
  }
  std::ranges::sort(patch.nodes);
  patch.position.assign(fine.nodes.size(), -1);
  for (int k = 0; k < std::ssize(patch.nodes); ++k) patch.position[patch.nodes[k]] = k;
  patch.stiffness = submatrix(stiffness, patch.nodes);
  return patch;
}

} // namespace upscaling
