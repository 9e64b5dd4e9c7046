#include "theory/work.hpp"

#include "sparse.hpp"
#include "topology.hpp"

#include <Eigen/SparseCholesky>

namespace upscaling {
namespace {

// To find the coarse triangle that holds the image of a fine node, and its three weights there.
constexpr double work_to_locate_a_node = 50;

double entries(const SparseMatrix& matrix) { return static_cast<double>(matrix.nonZeros()); }

// Of aᵀb, row by row.
double work_of_transposed_product(const SparseMatrix& a, const SparseMatrix& b) {
  double work = 0;
  for (int row = 0; row < a.rows(); ++row)
    work += 2 * static_cast<double>(a.row(row).nonZeros()) * static_cast<double>(b.row(row).nonZeros());
  return work;
}

} // namespace

FactorWork factor_work(const SparseMatrix& matrix) {
  // Only the pattern counts, so it gets values that can surely be factorised.
  Eigen::SparseMatrix<double> pattern(matrix);
  pattern.coeffs() = -1;
  pattern += Eigen::SparseMatrix<double>(
      Vector::Constant(matrix.rows(), 2.0 * static_cast<double>(matrix.rows())).asDiagonal());
  const Eigen::SimplicialLLT<Eigen::SparseMatrix<double>> factors(pattern);
  const Eigen::SparseMatrix<double>& lower = factors.matrixL().nestedExpression();
  FactorWork work{.factorisation = 0, .solve = 4 * static_cast<double>(lower.nonZeros())};
  for (int column = 0; column < lower.cols(); ++column) work.factorisation += std::pow(lower.col(column).nonZeros(), 2);
  return work;
}

WorkCounter::WorkCounter(const FineProblem<2>& problem, int shapes)
    : problem_(problem), shapes_(shapes),
      fine_(factor_work(submatrix(problem.stiffness(), interior_nodes(problem.mesh())))) {}

Work WorkCounter::fine() const {
  const double nodes = problem_.mesh().node_count();
  const double step = fine_.solve + 2 * nodes * (1 + shapes_);
  return {.set_up = fine_.factorisation, .step = step, .reaction_step = step + 2 * nodes};
}

Work WorkCounter::galerkin(const UpscaledOperator& upscaled, int fine_solves) const {
  const SparseMatrix& basis = upscaled.trial();
  const SparseMatrix& stiffness = problem_.stiffness();
  const FactorWork coarse = factor_work(upscaled.matrix());
  const double transfer = 2 * entries(basis); // between the meshes, of one field
  Work work;
  work.set_up = fine_.factorisation + fine_solves * fine_.solve + work_to_locate_a_node * problem_.mesh().node_count();
  work.set_up += work_of_transposed_product(stiffness, basis) + work_of_transposed_product(basis, stiffness * basis);
  work.set_up += work_of_transposed_product(basis, basis) + coarse.factorisation + (shapes_ + 1) * transfer;
  work.step = coarse.solve + 2 * entries(upscaled.matrix()) + 2.0 * shapes_ * upscaled.unknowns();
  work.reaction_step = work.step + 2 * transfer;
  return work;
}

Work WorkCounter::krylov(const UpscaledOperator& upscaled) const {
  Work work = galerkin(upscaled, upscaled.unknowns());
  const double nodes = problem_.mesh().node_count();
  work.set_up += (4 * std::pow(upscaled.unknowns(), 2) - work_to_locate_a_node) * nodes;
  return work;
}

double steps_to_break_even(const Work& method, const Work& fine) {
  if (method.step >= fine.step) return HUGE_VAL;
  return std::max(1.0, std::floor((method.set_up - fine.set_up) / (fine.step - method.step)) + 1);
}

UpscaledOperator krylov_reduction(const FineProblem<2>& problem, const Matrix& shapes, int blocks) {
  const Vector& mass = problem.space().weights();
  Matrix basis(shapes.rows(), shapes.cols() * blocks);
  for (Eigen::Index k = 0; k < basis.cols(); ++k) {
    Vector next = problem.solve(k < shapes.cols() ? Vector(shapes.col(k)) : Vector(basis.col(k - shapes.cols())));
    for (int pass = 0; pass < 2; ++pass)
      next -= basis.leftCols(k) * (basis.leftCols(k).transpose() * mass.cwiseProduct(next));
    const double size = std::sqrt(next.dot(mass.cwiseProduct(next)));
    basis.col(k) = size > 0 ? Vector(next / size) : next;
  }
  return galerkin(problem, SparseMatrix(basis.sparseView()));
}

} // namespace upscaling
