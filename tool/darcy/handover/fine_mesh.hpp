// The headers in this folder are all that `io` may see of `darcy`, beyond the public ones. They hand over plain values.
#pragma once

#include "upscaling/darcy.hpp"

namespace upscaling {

// The places of a grid's cell faces along each axis, so that a load can be given per cell. Empty if there is no grid.
struct GridLines {
  std::vector<std::vector<double>> along{};
  bool flipped = false;
  bool placed = false;                // by coordinates in the grid's file
  double metres_per_degree = 0;       // as in its Volume
  std::vector<int> cell_of_element{}; // for a mesh that follows corner points, of which the lines do not tell
};

// All that a fine problem is made from.
template <int Dim> struct FineParts {
  Mesh<Dim> mesh;
  Coefficient<Dim> medium;
  std::vector<Side<Dim>> sides; // one for each entry of its boundary
  GridLines grid{};
};

using AnyFlowProblem = std::variant<FlowProblem<2>, FlowProblem<3>>;

// These two make the fine mesh, if that has not been done.
AnyFlowProblem flow_problem_of(const Darcy& problem);
GridLines grid_lines_of(const Darcy& problem);

// The medium, if that is a grid. A model does not keep it.
std::optional<Grid> grid_of_medium(const Darcy& problem);

} // namespace upscaling
