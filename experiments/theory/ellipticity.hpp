// Whether an up-scaled operator is still elliptic.
#pragma once

#include "upscaling/methods.hpp"

namespace upscaling {

struct Ellipticity {
  int cells = 0;
  int indefinite_cells = 0;    // whose tensor B has a direction with v · Bv < 0
  int negative_directions = 0; // the negative eigenvalues of the matrix's symmetric part
};

// Of MBFEM.
Ellipticity ellipticity(const CoarseLevel<3>& level);

} // namespace upscaling
