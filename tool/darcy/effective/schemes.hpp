// The two networks whose least energies bracket the effective tensor.
#pragma once

#include "darcy/effective/clusters.hpp"
#include "darcy/lattice/network.hpp"

namespace upscaling {

// So that single precision will do in any units, the networks have lengths and conductances in these.
struct Units {
  double length;
  double conductance;

  explicit Units(const Part& part);
};

// For the lower bound: a node in each cell, joined by two-point fluxes with harmonic means.
template <class Real> Network<Real> two_point_network(const Part& part, const Carriers& carriers);
// For the upper bound: a node at each corner. These are P1 elements, averaged over the ways to cut a cell into
// simplices.
template <class Real> Network<Real> corner_network(const Part& part, const Carriers& carriers);

} // namespace upscaling
