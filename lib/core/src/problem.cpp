#include "upscaling/problem.hpp"

#include "assembly.hpp"
#include "dissection.hpp"
#include "solvers.hpp"
#include "sparse.hpp"
#include "topology.hpp"

#include <stdexcept>
#include <string>

namespace upscaling {

template <int Dim> Coefficient<Dim>::Coefficient(std::vector<double> scalars) : scalars_(std::move(scalars)) {
  for (int e = 0; e < size(); ++e)
    if (!std::isfinite(scalars_[e]) || scalars_[e] <= 0)
      throw std::invalid_argument("the coefficient of element " + std::to_string(e) + " is " +
                                  std::to_string(scalars_[e]) + "; it must be positive and finite");
}

template <int Dim> Coefficient<Dim>::Coefficient(std::vector<Tensor<Dim>> tensors) : tensors_(std::move(tensors)) {
  for (int e = 0; e < size(); ++e) {
    if (!tensors_[e].allFinite())
      throw std::invalid_argument("the coefficient of element " + std::to_string(e) + " is not finite");
    symmetric_ = symmetric_ && tensors_[e].isApprox(tensors_[e].transpose(), 1e-14);
  }
}

template <int Dim> Coefficient<Dim> Coefficient<Dim>::diagonal(std::vector<Point<Dim>> diagonals) {
  Coefficient result(std::vector<double>{});
  result.diagonals_ = std::move(diagonals);
  for (int e = 0; e < result.size(); ++e)
    if (!result.diagonals_[e].allFinite() || result.diagonals_[e].minCoeff() <= 0)
      throw std::invalid_argument("the coefficient of element " + std::to_string(e) + " must be positive and finite");
  return result;
}

LinearSolver CholeskySolver::operator()(const SparseMatrix& matrix) const {
  SparseMatrix compressed = matrix;
  compressed.makeCompressed();
  return cholmod_factoriser(compressed)(compressed);
}

LinearSolver CholeskySolver::operator()(const SparseMatrix& matrix, std::vector<int> order) const {
  if (std::ssize(order) != matrix.rows() || !matrix.isCompressed())
    throw std::invalid_argument("the matrix must be compressed, and the order must name each of its rows");
  return cholmod_factoriser(matrix, std::move(order))(matrix);
}

CholeskySolver::operator Function() const {
  return [](const SparseMatrix& matrix) { return cholesky_solver(matrix); };
}

CholeskySolver::operator OrderedFunction() const {
  return [](const SparseMatrix& matrix, std::vector<int> order) { return cholesky_solver(matrix, std::move(order)); };
}

template <int Dim> Coefficient<Dim> sample_at_centroids(const Mesh<Dim>& mesh, const ScalarField<Dim>& field) {
  std::vector<double> values(mesh.elements.size());
  for (int e = 0; e < mesh.element_count(); ++e) values[e] = field(centroid(mesh.nodes, mesh.elements[e]));
  return Coefficient<Dim>(std::move(values));
}

template <int Dim> Vector sample_at_nodes(const Mesh<Dim>& mesh, const ScalarField<Dim>& field) {
  Vector values(mesh.node_count());
  for (int node = 0; node < mesh.node_count(); ++node) values[node] = field(mesh.nodes[node]);
  return values;
}

template <int Dim>
FineSpace<Dim>::FineSpace(Hierarchy<Dim> hierarchy, Factoriser factoriser)
    : hierarchy_(std::move(hierarchy)), weights_(nodal_weights(mesh())), interior_(interior_nodes(mesh())),
      factoriser_(std::move(factoriser)) {
  if (interior_.empty()) throw std::invalid_argument("the fine mesh has no interior node");
  const SparseMatrix pattern = sparsity_pattern(mesh());
  pattern_ = pattern.cast<bool>();
  if (factoriser_) return;
  // Between tetrahedra the hierarchy's separators are too jagged, and a search for better ones repays its cost.
  factoriser_ = cholmod_factoriser(submatrix(pattern, interior_),
                                   Dim == 2 ? dissection_order<Dim>(hierarchy_.levels, interior_) : std::vector<int>{});
}

template <int Dim>
FineProblem<Dim>::FineProblem(const FineSpace<Dim>& space, Coefficient<Dim> coefficient,
                              const PointMap<Dim>& boundary_values)
    : space_(&space), coefficient_(std::move(coefficient)), stiffness_(space.pattern_.template cast<double>()),
      harmonic_coordinates_(mesh().nodes) {
  if (coefficient_.size() != mesh().element_count())
    throw std::invalid_argument("the coefficient has " + std::to_string(coefficient_.size()) + " values for " +
                                std::to_string(mesh().element_count()) + " elements");
  add_stiffness(stiffness_, mesh(), coefficient_);
  const std::vector<int>& interior = space.interior_;
  const Factoriser factorise = coefficient_.symmetric() ? space.factoriser_ : lu_solver;
  solver_ = factorise(submatrix(stiffness_, interior));

  // Solve for the correction to a first guess. Rows sum to zero, so the residual can be taken from differences,
  // which keeps its digits on a mesh far from the origin.
  std::vector<Point<Dim>>& images = harmonic_coordinates_;
  if (boundary_values)
    for (int node = 0; node < mesh().node_count(); ++node)
      if (mesh().on_boundary[node]) images[node] = boundary_values(images[node]);
  Matrix residuals(std::ssize(interior), Dim);
  for (int k = 0; k < std::ssize(interior); ++k) {
    Point<Dim> residual = Point<Dim>::Zero();
    for (SparseMatrix::InnerIterator entry(stiffness_, interior[k]); entry; ++entry)
      residual -= entry.value() * (images[entry.index()] - images[interior[k]]);
    residuals.row(k) = residual;
  }
  const Matrix corrections = solver_(residuals);
  if (!corrections.allFinite()) throw std::runtime_error("the harmonic coordinates are not finite");
  for (int k = 0; k < std::ssize(interior); ++k) images[interior[k]] += corrections.row(k);
}

template <int Dim> Vector FineProblem<Dim>::solve(const Vector& load) const {
  if (load.size() != mesh().node_count())
    throw std::invalid_argument("the load has " + std::to_string(load.size()) + " values for " +
                                std::to_string(mesh().node_count()) + " nodes");
  const std::vector<int>& interior = space_->interior_;
  Matrix integrals(std::ssize(interior), 1);
  for (int k = 0; k < std::ssize(interior); ++k) integrals(k) = space_->weights_[interior[k]] * load[interior[k]];
  const Matrix values = solver_(integrals);
  Vector solution = Vector::Zero(load.size());
  for (int k = 0; k < std::ssize(interior); ++k) solution[interior[k]] = values(k);
  return solution;
}

template class Coefficient<2>;
template class Coefficient<3>;
template class FineSpace<2>;
template class FineSpace<3>;
template class FineProblem<2>;
template class FineProblem<3>;
template Coefficient<2> sample_at_centroids(const Mesh<2>&, const ScalarField<2>&);
template Coefficient<3> sample_at_centroids(const Mesh<3>&, const ScalarField<3>&);
template Vector sample_at_nodes(const Mesh<2>&, const ScalarField<2>&);
template Vector sample_at_nodes(const Mesh<3>&, const ScalarField<3>&);

} // namespace upscaling
