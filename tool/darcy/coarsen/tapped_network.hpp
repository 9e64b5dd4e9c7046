// A network between *terminals*, such as wells or the sides of a grid, which are held at pressures.
#pragma once

#include "network/solver.hpp"

namespace upscaling {

// Joins a node to a terminal.
struct Tap {
  int node;
  int terminal;
  double conductance;
};

// Its nodes are the given ones, and then the terminals. It serves one thread at a time.
class TappedNetwork {
public:
  TappedNetwork(int nodes, std::vector<GraphLink> links, std::vector<Tap> taps, int terminals, Solver solver);

  // With this terminal at 1, and the others at 0. Nodes that it does not reach have 0.
  Vector pressures(int terminal);
  // With all terminals at 0. The sources must balance in each compartment that has none.
  Vector pressures(const Vector& sources);
  // What flows in from each terminal, under the pressures of this one.
  Vector rates(const Vector& pressures, int terminal) const;
  // The number of each node's compartment: of the nodes that hang together.
  const std::vector<int>& compartments() const { return compartments_; }

private:
  Vector solve(const NetworkLoad& load);

  int nodes_;
  int terminals_;
  std::vector<Tap> taps_;
  Graph graph_;
  std::vector<int> compartments_;
  NetworkSolver solver_;
};

} // namespace upscaling
