// What the harmonic coordinates do to the fine elements and to the coarse ones.
#include "upscaling/geometry.hpp"
#include "upscaling/measures.hpp"

#include <Eigen/Eigenvalues>

namespace upscaling {
namespace {

// 1 / sin of each angle of a triangle.
Eigen::Array3d inverse_sines(const std::vector<Point<2>>& nodes, const Element<2>& triangle) {
  Eigen::Array3d sides;
  for (int k = 0; k < 3; ++k) sides[k] = (nodes[triangle[(k + 1) % 3]] - nodes[triangle[(k + 2) % 3]]).norm();
  return sides.prod() / sides / (2 * std::abs(signed_volume(nodes, triangle)));
}

} // namespace

template <int Dim> MetricStability metric_stability(const FineProblem<Dim>& problem) {
  return metric_stability(problem.mesh(), problem.coefficient(), problem.harmonic_coordinates());
}

template <int Dim>
MetricStability metric_stability(const Mesh<Dim>& mesh, const Coefficient<Dim>& medium,
                                 const std::vector<Point<Dim>>& coordinates) {
  MetricStability result;
  double whole_volume = 0;
  for (int e = 0; e < mesh.element_count(); ++e) {
    const Tensor<Dim> a = medium[e];
    const Tensor<Dim> gradient = jacobian(mesh, coordinates, e);
    const Tensor<Dim> sigma = gradient.transpose() * a * gradient;
    const double volume = std::abs(signed_volume(mesh.nodes, mesh.elements[e]));
    const double determinant = gradient.determinant();
    // λ_min from the determinant keeps its digits where σ is almost singular.
    const Point<Dim> eigenvalues =
        Eigen::SelfAdjointEigenSolver<Tensor<Dim>>().computeDirect(sigma, Eigen::EigenvaluesOnly).eigenvalues();
    const double smallest = a.determinant() * determinant * determinant / eigenvalues.template tail<Dim - 1>().prod();
    result.anisotropy = std::max(result.anisotropy, eigenvalues[Dim - 1] / smallest);
    result.cordes = std::max(result.cordes, Dim - sigma.trace() * sigma.trace() / sigma.squaredNorm());
    result.mean_inverse_trace += volume / sigma.trace();
    whole_volume += volume;
    if (determinant < 0) result.negative_jacobian_volume += volume;
  }
  result.mean_inverse_trace /= whole_volume;
  return result;
}

Distortion distortion(const CoarseLevel<2>& level) {
  const Mesh<2>& coarse = level.mesh();
  const Mesh<2>& fine = level.problem().mesh();
  const std::vector<Point<2>>& images = level.problem().harmonic_coordinates();
  const int children = fine.element_count() / coarse.element_count();
  Distortion result;
  for (int cell = 0; cell < coarse.element_count(); ++cell) {
    const Element<2>& corners = coarse.elements[cell];
    const Eigen::Array3d deformed = inverse_sines(images, corners);
    double image_area = 0;
    for (int e = cell * children; e < (cell + 1) * children; ++e)
      image_area += std::abs(signed_volume(images, fine.elements[e]));
    result.weak_aspect_ratio = std::max(result.weak_aspect_ratio, deformed.minCoeff());
    result.aspect_ratio = std::max(result.aspect_ratio, inverse_sines(coarse.nodes, corners).maxCoeff());
    result.deformed_aspect_ratio = std::max(result.deformed_aspect_ratio, deformed.maxCoeff());
    result.volume_ratio = std::max(result.volume_ratio, std::abs(signed_volume(images, corners)) / image_area);
    if (jacobian(coarse, images, cell).determinant() <= 0) ++result.inverted_triangles;
  }
  return result;
}

template MetricStability metric_stability(const Mesh<2>&, const Coefficient<2>&, const std::vector<Point<2>>&);
template MetricStability metric_stability(const Mesh<3>&, const Coefficient<3>&, const std::vector<Point<3>>&);
template MetricStability metric_stability(const FineProblem<2>&);
template MetricStability metric_stability(const FineProblem<3>&);

} // namespace upscaling
