// The fine problem −div(a∇u) = g, u = 0 on the boundary, in P1 elements, and its harmonic coordinates.
#pragma once

#include "upscaling/mesh.hpp"

#include <functional>
#include <vector>

namespace upscaling {

// The medium a: one scalar or one tensor per element. A tensor need not be symmetric.
template <int Dim> class Coefficient {
public:
  // All throw std::invalid_argument unless every value is finite; scalars and diagonals must also be positive.
  explicit Coefficient(std::vector<double> scalars);
  explicit Coefficient(std::vector<Tensor<Dim>> tensors);
  static Coefficient diagonal(std::vector<Point<Dim>> diagonals);

  Tensor<Dim> operator[](int element) const {
    if (!diagonals_.empty()) return diagonals_[element].asDiagonal();
    return tensors_.empty() ? Tensor<Dim>(scalars_[element] * Tensor<Dim>::Identity()) : tensors_[element];
  }
  int size() const { return static_cast<int>(scalars_.size() + diagonals_.size() + tensors_.size()); }
  bool symmetric() const { return symmetric_; }

private:
  std::vector<double> scalars_;
  std::vector<Point<Dim>> diagonals_;
  std::vector<Tensor<Dim>> tensors_;
  bool symmetric_ = true;
};

template <int Dim> using ScalarField = std::function<double(const Point<Dim>&)>;

// `field` is called in order of the elements or nodes, on the calling thread.
template <int Dim> Coefficient<Dim> sample_at_centroids(const Mesh<Dim>& mesh, const ScalarField<Dim>& field);
template <int Dim> Vector sample_at_nodes(const Mesh<Dim>& mesh, const ScalarField<Dim>& field);

// All that the methods know of a solver. A LinearSolver maps right-hand sides, one per column, to solutions;
// a Factoriser prepares one for a matrix. Both may be called from several threads at once.
using LinearSolver = std::function<Matrix(const Matrix&)>;
using Factoriser = std::function<LinearSolver(const SparseMatrix&)>;

// The type of `cholesky_solver`. That is an object, because two functions of one name could not be passed as a
// Factoriser. It can be called, passed and pointed to as either function could.
struct CholeskySolver {
  // CHOLMOD, for any symmetric positive definite matrix. Throws std::runtime_error if it is not that.
  LinearSolver operator()(const SparseMatrix& matrix) const;
  // The same, eliminating the rows in the given order. That keeps out METIS, which traps signals while it seeks one.
  LinearSolver operator()(const SparseMatrix& matrix, std::vector<int> order) const;

  using Function = LinearSolver (*)(const SparseMatrix&);
  using OrderedFunction = LinearSolver (*)(const SparseMatrix&, std::vector<int>);
  operator Function() const;
  operator OrderedFunction() const;
  CholeskySolver operator&() const { return *this; }
};
inline constexpr CholeskySolver cholesky_solver;

// What depends on the mesh alone and so serves any number of media: the sparsity pattern and the symbolic
// factorisation. `factoriser` replaces CHOLMOD; it is given the rows and columns of the interior nodes.
template <int Dim> class FineSpace {
public:
  explicit FineSpace(Hierarchy<Dim> hierarchy, Factoriser factoriser = {});

  const Hierarchy<Dim>& hierarchy() const { return hierarchy_; }
  const Mesh<Dim>& mesh() const { return hierarchy_.finest(); }
  // Loads are nodal values, integrated by the vertex rule: (v, g) = Σ weight_i v_i g_i.
  const Vector& weights() const { return weights_; }

private:
  template <int> friend class FineProblem;
  Hierarchy<Dim> hierarchy_;
  Vector weights_;
  Eigen::SparseMatrix<bool, Eigen::RowMajor> pattern_;
  std::vector<int> interior_;
  Factoriser factoriser_;
};

// One medium on a FineSpace, which must outlive it. The matrix is factorised once, for F and for every load.
template <int Dim> class FineProblem {
public:
  // F solves div(a∇F) = 0 with F(x) = boundary_values(x) on the boundary; by default F(x) = x there.
  FineProblem(const FineSpace<Dim>& space, Coefficient<Dim> coefficient, const PointMap<Dim>& boundary_values = {});
  FineProblem(FineSpace<Dim>&&, Coefficient<Dim>, const PointMap<Dim>& = {}) = delete;

  const FineSpace<Dim>& space() const { return *space_; }
  const Mesh<Dim>& mesh() const { return space_->mesh(); }
  const Coefficient<Dim>& coefficient() const { return coefficient_; }
  // Entry (i, j) is ∫ ∇φ_i · a∇φ_j, over all nodes.
  const SparseMatrix& stiffness() const { return stiffness_; }
  const std::vector<Point<Dim>>& harmonic_coordinates() const { return harmonic_coordinates_; }

  // From g at the nodes to u at the nodes.
  Vector solve(const Vector& load) const;

private:
  const FineSpace<Dim>* space_;
  Coefficient<Dim> coefficient_;
  SparseMatrix stiffness_;
  LinearSolver solver_;
  std::vector<Point<Dim>> harmonic_coordinates_;
};

} // namespace upscaling
