// A *network* is nodes, and links between them that each have a conductance c. A node is *free*, or else it is *held*
// at a given potential. The *drop* d over a link is the difference of the potentials w at its ends, plus a *step* if
// a mean gradient drives the flow. The flow along a link is c·d, and the *energy* is Σ c·d² over the links.
//
// To solve a network is to balance the flows and the source at each free node. What a potential leaves unbalanced is
// its *residual* r. Its *excess* is the energy of its error, r · A⁻¹r, where A is the matrix of the free nodes.
//
// There are two kinds, Lattice and Graph. Both have the members that the solvers use: size, free, halo, communicator,
// for_links, link_of, prefetch, for_free_nodes, multiply, find_residual and longest_sum.
#pragma once

#include "network/halo.hpp"

namespace upscaling {

struct GivenPotential {
  int node; // a held one
  double value;
};

// What drives the flow. A network and its preconditioner serve any number of these.
struct NetworkLoad {
  std::optional<int> axis{};           // of a mean gradient of 1, on a lattice that has steps
  SiteArray<double> sources{};         // the right-hand side: one for each node, or none at all
  std::vector<GivenPotential> given{}; // the other held nodes have the potential 0; none may be given with an axis
};

// A link, as seen from one of its ends.
template <class Real> struct Link {
  int to;
  Real conductance;
};

struct Products {
  double energy;     // x · Ax
  double with_other; // x · other
};

// No operation on doubles errs by more than this share of its result.
inline constexpr double unit_round_off = std::numeric_limits<double>::epsilon() / 2;

} // namespace upscaling
