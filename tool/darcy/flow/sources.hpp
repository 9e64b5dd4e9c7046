// From loads and wells to sources: their integrals against the hat functions of the fine nodes.
#pragma once

#include "darcy/flow/fine_problem.hpp"

namespace upscaling {

// A row for each fine node. It is a type of its own, so that it cannot be taken for the nodal values of g.
struct Sources {
  Batch integrals;
};

// A column for each load of each entry in turn.
template <int Dim> Sources integrate(const std::vector<Load>& loads, const FineFlow<Dim>& flow);
// A column for each well, at the rate 1.
template <int Dim> Sources unit_sources(const std::vector<Well>& wells, const FlowProblem<Dim>& problem);

// The data as fields that refuse to be infinite or NaN.
template <int Dim> BoundaryData<Dim> boundary_data(const std::vector<Boundary>& boundary);

// Says how many isolated regions there are, and what becomes of them.
template <int Dim> void announce_regions(const FlowProblem<Dim>& problem, const Context& context);

// All that drives the solutions of one call.
struct Drive {
  std::vector<Boundary> boundary;
  Sources sources; // a column for each load, with the wells
  Sources wells;
  std::vector<std::vector<int>> emptied; // for each load, the closed regions that lost their sources
};

// In each closed region the sources are made to balance the inflows. A slight imbalance is spread evenly. Beyond that,
// an isolated region loses its sources, and a domain that is closed all round is refused.
template <int Dim>
Drive drive_of(const Forcing& forcing, const ProblemDescription& description, const FineFlow<Dim>& flow,
               const Context& context);

} // namespace upscaling
