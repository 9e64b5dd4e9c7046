// The proof of a solver's error. By Thomson's principle, the excess of a potential is at most the energy Σ q²/c of any
// flow q that carries each node's residual to the held nodes. On a spanning tree that flow is known: a link carries the
// sum of the residuals of all nodes behind it. The tree takes the strongest links, to keep that energy low.
#pragma once

#include "network/network.hpp"

namespace upscaling {

// Slot is that of the network. No link may be negative.
template <class Slot> struct DrainageTree {
  std::vector<int> order{};          // of the own free nodes; parents come before their children
  std::vector<std::size_t> rounds{}; // where in that order the processes exchanged their rims, from 0 to its end
  SiteArray<Slot> parent_slots{};    // of the link from each node to its parent
};

// Throws Failure if some free node has no path to a held one.
template <class Network> DrainageTree<typename Network::Slot> grow_drainage_tree(const Network& network);

struct Drainage {
  double energy;      // of the potential, as computed
  double flow_energy; // at least that of the flow that drains the exact sums of the computed flows
};

// Allows for the rounding of each product and sum that it takes, but not for that of the drops.
template <class Network>
Drainage drain_residual(const Network& network, const DrainageTree<typename Network::Slot>& tree,
                        const NetworkLoad& load, const SiteArray<double>& potential);

} // namespace upscaling
