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

} // namespace upscaling
