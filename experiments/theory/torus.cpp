#include "theory/torus.hpp"

#include "assembly.hpp"
#include "sparse.hpp"

namespace upscaling {

Torus::Torus(int cells, const std::function<Coefficient<2>(const Mesh<2>&)>& medium)
    : mesh_(box_mesh<2>({-1, -1}, {1, 1}, {cells, cells})), coefficient_(medium(mesh_)),
      periodic_(mesh_.node_count(), Eigen::Index{cells} * cells - 1), harmonic_coordinates_(mesh_.nodes) {
  RowWriter writer(periodic_, mesh_.node_count());
  for (int row = 0; row <= cells; ++row)
    for (int column = 0; column <= cells; ++column, writer.end_row())
      if (const int site = row % cells * cells + column % cells; site > 0) writer.add(site - 1, 1);
  const SparseMatrix stiffness = stiffness_matrix(mesh_, coefficient_);
  const SparseMatrix matrix = galerkin_product(periodic_, stiffness, periodic_);
  solver_ = cholesky_solver(matrix);

  Matrix images(mesh_.node_count(), 2);
  for (int node = 0; node < mesh_.node_count(); ++node) images.row(node) = mesh_.nodes[node];
  images -= periodic_ * solver_(periodic_.transpose() * Matrix(stiffness * images));
  for (int node = 0; node < mesh_.node_count(); ++node) harmonic_coordinates_[node] = images.row(node);
}

Tensor<2> Torus::effective_conductivity() const {
  Tensor<2> sum = Tensor<2>::Zero();
  for (int e = 0; e < mesh_.element_count(); ++e) sum += coefficient_[e] * jacobian(mesh_, harmonic_coordinates_, e);
  return sum / mesh_.element_count();
}

Vector Torus::solve(const Vector& load) const {
  const Vector weights = nodal_weights(mesh_);
  if (std::abs(weights.dot(load)) > 1e-10 * weights.dot(load.cwiseAbs()))
    throw std::invalid_argument("a load on the torus must have mean zero");
  const Vector u = periodic_ * solver_(periodic_.transpose() * Vector(weights.cwiseProduct(load)));
  return u.array() - weights.dot(u) / weights.sum();
}

Coefficient<2> laminate(const Mesh<2>& mesh, double contrast) {
  return sample_at_centroids<2>(mesh, [=](const Point<2>& p) { return p.x() > 0 ? contrast : 1; });
}

Coefficient<2> checkerboard(const Mesh<2>& mesh, double contrast) {
  return sample_at_centroids<2>(mesh, [=](const Point<2>& p) { return p.prod() > 0 ? contrast : 1; });
}

Coefficient<2> square_inclusion(const Mesh<2>& mesh, double contrast) {
  return sample_at_centroids<2>(mesh, [=](const Point<2>& p) { return p.cwiseAbs().maxCoeff() < 0.5 ? contrast : 1; });
}

} // namespace upscaling
