// What the files of a coarse model need, beyond its public members.
#pragma once

#include "grid/corner_points.hpp"
#include "grid/deck_details.hpp"
#include "upscaling/coarsen.hpp"

namespace upscaling {

// Lengths are in the deck's units.
struct WellHead {
  std::string name;
  std::vector<std::string> specification; // as in a CompletedWell, but with the block's I and J, and always a depth
};
struct CompletionFacts {
  double diameter;
  double kh;
  double skin;
  int direction;
  double equivalent_radius;
};

// Means over the layers, with I running fastest; NaN where a column has no part in the flow.
struct PressureMaps {
  std::string title{}; // of the flow; empty if there is none
  Vector fine{};
  Vector coarse{}; // in the fine columns
  std::vector<Cell3> wells{};
};

struct CoarseModel::State {
  std::vector<std::string> input_files;
  std::string placement; // as in a Reservoir
  CornerPoints points;
  bool has_porosity;
  std::vector<double> porosities{};
  // For each connection, the axis along which its blocks are neighbours that touch; or −1 if it needs an NNC.
  std::vector<int> axes{};
  bool has_other_contacts = false; // between blocks that are no neighbours, which a simulator would connect by itself
  std::vector<WellHead> heads{};
  std::vector<CompletionFacts> completions{};
  PressureMaps pressures{};
};

} // namespace upscaling
