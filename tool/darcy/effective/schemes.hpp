// The two networks whose least energies bracket the effective tensor. Their potentials are what is added to the mean
// gradient, so those of the held nodes are 0.
#pragma once

#include "darcy/effective/clusters.hpp"
#include "network/lattice.hpp"

namespace upscaling {

// So that single precision will do in any units, the networks have lengths and conductances in these.
struct Units {
  double length;
  double conductance; // about that of the strongest link

  explicit Units(const Part& part) : length(std::ranges::max(part.lengths)), conductance(part.most) {
    double thinnest = HUGE_VAL;
    for (int axis = 0; axis < 3; ++axis) {
      const double mean_width = part.lengths[axis] / part.cells[axis];
      conductance *= mean_width;
      if (part.shape().uses(axis)) thinnest = std::min(thinnest, mean_width);
    }
    conductance /= thinnest * thinnest;
  }
};

// For the lower bound: a node in each cell, joined by two-point fluxes with harmonic means.
template <class Real> Lattice<Real> two_point_network(const Part& part, const Carriers& carriers);
// For the upper bound: a node at each corner. These are P1 elements, averaged over the ways to cut a cell into
// simplices.
template <class Real> Lattice<Real> corner_network(const Part& part, const Carriers& carriers);

} // namespace upscaling
