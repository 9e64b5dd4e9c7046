// Finite elements and the two-point scheme on cells of any shape, as one kind of network. Under a mean gradient of 1
// along the axis a, the potential is x_a + w, so the drop over a link is that of w plus the link's *step* along a.
#pragma once

#include "network/solver.hpp"
#include "upscaling/effective.hpp"

namespace upscaling {

struct StepLink {
  int from;
  int to;
  double conductance; // finite elements also have negative ones
  // With these positive conductances, no potential would have more energy. They serve the proof.
  double least_conductance;
  Point<3> step;
};

struct StepNetwork {
  std::vector<StepLink> links{};
  std::vector<std::uint8_t> ends{}; // of each node: the bit a, if it lies on one of the two sides across that axis
  std::vector<double> volumes{};    // that each node stands for

  int size() const { return static_cast<int>(ends.size()); }
  int add_node(int end_bits = 0, double volume = 0);
};

// The axes whose flows hold the same nodes: w = 0 on the sides across each axis whose bit is set.
struct StepFlow {
  std::vector<int> axes;
  int held_ends;
};
// `open_axes` are all that the medium has; the sides across any other stay closed.
std::vector<StepFlow> step_flows(CellProblem conditions, const std::vector<int>& axes,
                                 const std::vector<int>& open_axes);

// With zeros along the axes that the flow does not have, or along which nothing flows.
struct LeastEnergies {
  Tensor<3> lower = Tensor<3>::Zero(); // bounds on the matrix of least energies
  Tensor<3> upper = Tensor<3>::Zero();
  Point<3> connected_volume = Point<3>::Zero(); // of the clusters that lead across
  std::array<Vector, 3> corrections{};          // w, which is NaN in the other clusters; empty if there are only those
};

// `lengths` are those of the block. Throws Failure if the solver's error cannot be proved small.
LeastEnergies least_energies(const StepNetwork& network, const StepFlow& flow, const Point<3>& lengths, Solver solver);

} // namespace upscaling
