// A stiffness matrix as a network. Its rows sum to zero, so each entry off the diagonal is minus a conductance.
#pragma once

#include "network/solver.hpp"
#include "upscaling/flow.hpp"

namespace upscaling {

// Where the nodes of a mesh that was made from a grid lie.
struct GridCorners {
  Cell3 counts;             // along each axis of the grid
  std::vector<int> of_node; // the number of each node's corner, with x running fastest; they ascend, and may repeat
  double flatness;          // the widest side of a cell over the narrowest
};

struct FineNetwork {
  std::unique_ptr<Communicator> communicator{}; // of a lattice
  std::variant<Graph, Lattice<double>> network;
  std::vector<int> unknowns; // the network's node for each row of the matrix that a Factoriser gets
  double contrast = 1;
  double flatness = 1;

  NetworkSolver::AnyNetwork any() const {
    return std::visit([](const auto& own) -> NetworkSolver::AnyNetwork { return &own; }, network);
  }
  int size() const {
    return std::visit([](const auto& own) { return own.size(); }, network);
  }
};

// With a diagonal tensor in each cell, the simplices of a grid link only neighbours along its axes.
template <int Dim>
std::unique_ptr<const FineNetwork> network_on_grid(const FlowProblem<Dim>& problem, const GridCorners& corners);
template <int Dim> std::unique_ptr<const FineNetwork> network_on_mesh(const FlowProblem<Dim>& problem);
// From the rows and columns of the free nodes alone. What a row sums to is its link to the others.
std::unique_ptr<const FineNetwork> network_of_matrix(const SparseMatrix& matrix);

} // namespace upscaling
