// From the inexact solutions of a network, one for each of some axes, to true bounds on its matrix of least energies.
#pragma once

#include "network/solver.hpp"
#include "upscaling/effective.hpp"

namespace upscaling {

// That of each solve, for a bound whose tensor has so many axes.
Tolerance tolerance_of_bound(std::size_t axes, double nodes, double contrast);

// `energies` has the bilinear form of the energy for each pair of the solutions. For every v, v · (result) v lies below
// or above the least energy under the mean gradient v.
Matrix bound_on_energies(Bound bound, Matrix energies, const std::vector<NetworkSolution>& solutions);

// For when no solver has met the tolerance.
Failure bound_not_proved(const SolverSettings& settings);

} // namespace upscaling
