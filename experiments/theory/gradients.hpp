// The gradient of a solution in the plain metric and in that of F, and how rough each is.
#pragma once

#include "report/figure.hpp"
#include "upscaling/problem.hpp"

namespace upscaling {

// One of each per element.
struct Gradients {
  std::vector<Point<2>> plain;  // ∇u
  std::vector<Point<2>> metric; // (∇F)⁻¹∇u
};
Gradients gradients_of(const Mesh<2>& mesh, const std::vector<Point<2>>& harmonic_coordinates, const Vector& u);

// |v(x) − v(y)| over 20,000 pairs of points at each distance, in units of the root mean square of |v|.
// The first point of a pair lies in a disk. A pair that leaves the mesh is drawn again.
struct SampledDisk {
  Point<2> centre{0, 0};
  double radius = 0.7; // so that on the unit disk and the torus, all meshes get the same pairs
};
struct Oscillation {
  std::vector<double> distances;
  std::vector<double> typical; // root mean square
  std::vector<double> extreme; // the 99.9th percentile: a maximum would rest on a single element
};
Oscillation oscillation(const Mesh<2>& mesh, const std::vector<Point<2>>& field, const SampledDisk& disk = {});

// a, ∂F₁/∂x, and the first components of ∇u and (∇F)⁻¹∇u.
std::vector<Panel> gradient_panels(const Mesh<2>& mesh, const Coefficient<2>& a,
                                   const std::vector<Point<2>>& harmonic_coordinates, const Gradients& gradients);

} // namespace upscaling
