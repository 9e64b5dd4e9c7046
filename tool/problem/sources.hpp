// Point sources and wells, and the balance that a closed region needs.
#pragma once

#include "upscaling/flow.hpp"

namespace upscaling {

struct Well {
  std::vector<double> place; // with two coordinates in space, a vertical well
  double rate = 1;
  Vector unit_sources; // of the rate 1
};

// From each X,Y[,Z][=RATE]. A vertical well shares its rate among the layers by thickness times horizontal
// conductivity.
template <int Dim>
std::vector<Well> make_wells(const std::vector<std::string>& arguments, const FlowProblem<Dim>& problem);

// Says how many isolated regions there are, and what becomes of them.
template <int Dim> void announce_regions(const FlowProblem<Dim>& problem);

// Makes the sources of one load balance `inflows` in each closed region, and says what that took. A slight imbalance is
// spread evenly. Beyond that, an isolated region loses its sources, and a domain that is closed all round is refused.
// Returns the regions that lost theirs.
template <int Dim>
std::vector<int> make_steady(const FlowProblem<Dim>& problem, Vector& sources, const Vector& inflows, int load);

} // namespace upscaling
