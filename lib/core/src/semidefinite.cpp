#include "solvers.hpp"

#include <Eigen/SparseCholesky>

#include <memory>
#include <stdexcept>

namespace upscaling {

SemidefiniteSolver semidefinite_solver(const SparseMatrix& matrix) {
  constexpr double smallest_pivot = 1e-11; // relative to the diagonal
  constexpr int corrections = 4;

  const auto factors = std::make_shared<Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>>>();
  factors->compute(Eigen::SparseMatrix<double>(matrix));
  const Vector diagonal = matrix.diagonal();
  if (factors->info() == Eigen::Success &&
      (factors->vectorD().array() > smallest_pivot * (factors->permutationP() * diagonal).array()).all())
    return {[factors](const Matrix& right_sides) -> Matrix { return factors->solve(right_sides); }, false};

  // Iterated Tikhonov regularisation: factorise A + εD and correct against A. What is left in the null space does no
  // harm, because it combines the basis to the zero function. A function with no support gets the coefficient 0.
  const Vector shift = (diagonal.array() > 0).select(smallest_pivot * diagonal, 1.0);
  Eigen::SparseMatrix<double> shifted(matrix);
  shifted += Eigen::SparseMatrix<double>(shift.asDiagonal());
  factors->compute(shifted);
  if (factors->info() != Eigen::Success) throw std::runtime_error("the up-scaled matrix is not semidefinite");
  return {[factors, matrix](const Matrix& right_sides) {
            Matrix solutions = factors->solve(right_sides);
            for (int step = 0; step < corrections; ++step)
              solutions += factors->solve(Matrix(right_sides - matrix * solutions));
            return solutions;
          },
          true};
}

} // namespace upscaling
