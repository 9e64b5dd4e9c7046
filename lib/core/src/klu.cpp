#include "solvers.hpp"

#include <klu.h>

#include <memory>
#include <stdexcept>

namespace upscaling {
namespace {

// Row p_k of A, over its scale and with the columns in the order q, is row k of LU. The factors are copied out of
// KLU, because its own solver keeps scratch space inside them and so cannot serve two threads.
struct Factors {
  Eigen::SparseMatrix<double> lower;
  Eigen::SparseMatrix<double> upper;
  Eigen::VectorXi p;
  Eigen::VectorXi q;
  Vector scales;
};

void factorise(Eigen::SparseMatrix<double> matrix, Factors& factors) {
  const int size = static_cast<int>(matrix.rows());
  klu_common common;
  klu_defaults(&common);
  common.btf = 0;
  // After each call, because the next one would overwrite the status.
  const auto check_memory = [&] {
    if (common.status == KLU_OUT_OF_MEMORY) throw std::bad_alloc();
    if (common.status == KLU_TOO_LARGE)
      throw std::runtime_error("the matrix is too large: its factors would overflow KLU's 32-bit indices");
  };
  klu_symbolic* symbolic = klu_analyze(size, matrix.outerIndexPtr(), matrix.innerIndexPtr(), &common);
  check_memory();
  const auto free = [&](klu_numeric* numeric) { klu_free_numeric(&numeric, &common); };
  const std::unique_ptr<klu_numeric, decltype(free)> numeric(
      klu_factor(matrix.outerIndexPtr(), matrix.innerIndexPtr(), matrix.valuePtr(), symbolic, &common), free);
  const std::shared_ptr<void> free_symbolic(nullptr, [&](void*) { klu_free_symbolic(&symbolic, &common); });
  check_memory();
  if (!numeric) throw std::runtime_error("the up-scaled matrix is singular");

  klu_sort(symbolic, numeric.get(), &common);
  check_memory();
  auto& [lower, upper, p, q, scales] = factors;
  lower.resize(size, size);
  upper.resize(size, size);
  lower.resizeNonZeros(numeric->lnz);
  upper.resizeNonZeros(numeric->unz);
  p.resize(size);
  q.resize(size);
  scales.resize(size);
  klu_extract(numeric.get(), symbolic, lower.outerIndexPtr(), lower.innerIndexPtr(), lower.valuePtr(),
              upper.outerIndexPtr(), upper.innerIndexPtr(), upper.valuePtr(), nullptr, nullptr, nullptr, p.data(),
              q.data(), scales.data(), nullptr, &common);
}

} // namespace

LinearSolver lu_solver(const SparseMatrix& matrix) {
  const auto factors = std::make_shared<Factors>();
  factorise(matrix, *factors);
  return [factors](const Matrix& right_sides) {
    Matrix steps = right_sides(factors->p, Eigen::indexing::all).array().colwise() / factors->scales.array();
    factors->lower.triangularView<Eigen::UnitLower>().solveInPlace(steps);
    factors->upper.triangularView<Eigen::Upper>().solveInPlace(steps);
    Matrix solutions(steps.rows(), steps.cols());
    solutions(factors->q, Eigen::indexing::all) = steps;
    return solutions;
  };
}

} // namespace upscaling
