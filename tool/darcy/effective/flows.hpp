// Which cells of a block carry the flow along each axis. Axes are the lattice's.
#pragma once

#include "darcy/effective/clusters.hpp"
#include "upscaling/effective.hpp"

namespace upscaling {

// Axes whose flows share their cells and their held nodes, and so their networks.
struct Flow {
  Carriers carriers;
  std::vector<int> axes;
};

struct Flows {
  std::vector<Flow> list{};                       // an axis along which nothing can flow is in none
  Point<3> connected_fraction = Point<3>::Zero(); // of the volume, in the clusters that lead across along each axis
};

Flows find_flows(const Part& part, CellProblem conditions, const std::vector<int>& axes);

} // namespace upscaling
