// For methods that solve a local problem around each coarse cell.
#pragma once

#include "upscaling/methods.hpp"

namespace upscaling {

// The fine elements from `first` to `end` − 1.
struct ElementRange {
  int first;
  int end;
};
ElementRange fine_elements(const CoarseLevel<2>& level, int cell);

struct CellPatch {
  std::vector<int> cells;    // coarse elements, ascending
  std::vector<int> nodes;    // the fine nodes strictly inside the patch, ascending
  std::vector<int> position; // for each fine node its place in `nodes`, or −1
  SparseMatrix stiffness;    // the rows and columns of `nodes`
};

// The cell and `rings` rings around it. Each ring is all cells that touch those before it, if only at a corner.
CellPatch patch_around(const CoarseLevel<2>& level, int cell, int rings);

// Linear functionals on one coarse cell. The k-th takes a field u to weights.col(k) · u(nodes).
struct CellFunctionals {
  std::vector<int> nodes; // fine ones, in the cell or on its edges
  Matrix weights;
};

// The fine nodes of a cell, those on its edges too, ascending.
std::vector<int> fine_nodes(const CoarseLevel<2>& level, int cell);

// A basis function for each functional, cell by cell. It has the least energy among the fields on its cell's patch that
// give 1 for that functional and 0 for all others of the patch. If the fine mesh is too coarse for that, they come as
// near as they can. Needs a symmetric coefficient, and functionals for each cell.
SparseMatrix least_energy_basis(const CoarseLevel<2>& level, const std::vector<CellFunctionals>& functionals,
                                int rings);

// Those of the rival `cem`: s[·, φ] for the lowest modes φ of a cell.
CellFunctionals cem_functionals(const CoarseLevel<2>& level, int cell, int modes);

} // namespace upscaling
