#include "theory/broken_energy.hpp"

#include "upscaling/cell_patch.hpp"
#include "upscaling/geometry.hpp"

namespace upscaling {

// In each cell, FEM_ξ's field is the affine function of F that has the solution's values at the corners.
double broken_energy_error(const CoarseLevel<2>& level, const Vector& load, const Vector& exact) {
  const FineProblem<2>& problem = level.problem();
  const Mesh<2>& fine = problem.mesh();
  const std::vector<Point<2>>& images = problem.harmonic_coordinates();
  const Vector at_nodes = upscale(level, Method::fem_xi).solve(load);
  double energy = 0;
  for (int cell = 0; cell < level.mesh().element_count(); ++cell) {
    const Element<2>& corners = level.mesh().elements[cell];
    const Point<2> metric_gradient = Simplex<2>(images, corners).gradients * CornerValues<2>(at_nodes(corners));
    const auto [first, end] = fine_elements(level, cell);
    for (int e = first; e < end; ++e) {
      const Simplex<2> triangle(fine.nodes, fine.elements[e]);
      const Point<2> error =
          jacobian(fine, images, e) * metric_gradient - triangle.gradients * CornerValues<2>(exact(fine.elements[e]));
      energy += triangle.volume * error.dot(problem.coefficient()[e] * error);
    }
  }
  return std::sqrt(energy / exact.dot(problem.stiffness() * exact));
}

// LFEM is Galerkin's method in a continuous space, so the energies of its solution and its error add up to the exact
// one.
double lfem_energy_error(const CoarseLevel<2>& level, const Vector& load, const Vector& exact) {
  const UpscaledOperator lfem = upscale(level, Method::lfem);
  const Vector coarse_load = lfem.restrict_load(load);
  const double captured = coarse_load.dot(lfem.solve_coarse(coarse_load));
  return std::sqrt(std::abs(1 - captured / exact.dot(level.problem().stiffness() * exact)));
}

} // namespace upscaling
