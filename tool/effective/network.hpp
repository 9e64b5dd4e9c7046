// Both schemes are networks of conductances. A potential is x along one axis plus a correction w, and its energy is the
// sum over the links of conductance · (step in x + step in w)².
#pragma once

#include "effective/part.hpp"

namespace upscaling {

enum class Bound {
  lower, // a node in each cell, joined by two-point fluxes with harmonic means
  upper, // a node at each corner: P1 elements, averaged over the ways to cut a cell into simplices
};

// Where w is 0.
struct Held {
  std::array<bool, 3> ends{}; // both ends of these axes
  Field roots{};              // these cells, if the field is not empty
};

// The least mean energy, as a tensor, of the potentials along `axes`; zero in the other rows and columns. Only the
// cells where `kept` is 1 take part, and each of their clusters must be held somewhere.
Tensor<3> least_energy(const Part& part, Bound bound, const Field& kept, const Held& held, const std::vector<int>& axes,
                       const std::function<void()>& after_each_solve);

} // namespace upscaling
