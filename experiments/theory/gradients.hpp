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
// The pairs are the same for every mesh, and lie within 0.95 of the origin.
struct Oscillation {
  std::vector<double> distances;
  std::vector<double> typical; // root mean square
  std::vector<double> extreme; // the 99.9th percentile: a maximum would rest on a single element
};
Oscillation oscillation(const Mesh<2>& mesh, const std::vector<Point<2>>& field);

// a, ∂F₁/∂x, and the first components of ∇u and (∇F)⁻¹∇u.
std::vector<Panel> gradient_panels(const Mesh<2>& mesh, const Coefficient<2>& a,
                                   const std::vector<Point<2>>& harmonic_coordinates, const Gradients& gradients);

} // namespace upscaling
