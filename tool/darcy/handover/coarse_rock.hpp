// Blocks as the cells of a simulator. Axes, and the order of the blocks, are the deck's.
#pragma once

#include "upscaling/effective.hpp"

namespace upscaling {

struct CoarseCell {
  Point<3> permeability;
  double porosity = 0; // that keeps the pore volume, if the grid has one
  bool active = false;
  Point<3> multipliers = Point<3>::Ones(); // of the flow to the next block along each axis
};

std::vector<CoarseCell> coarse_rock(const BlockTensors& tensors, Bound bound);

} // namespace upscaling
