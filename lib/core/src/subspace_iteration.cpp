// Q ← an orthonormal basis of TQ, until the eigenvalues of T within it settle (Saad, Numerical Methods for Large
// Eigenvalue Problems, 2011, chapter 5). The k-th gains a factor of |μ_(m+1) / μ_k| in each step, where Q has m
// columns.
#include "subspace_iteration.hpp"

#include "random.hpp"

#include <Eigen/Eigenvalues>

#include <algorithm>
#include <stdexcept>

namespace upscaling {
namespace {

constexpr int spare_vectors = 10;
constexpr int most_iterations = 2000;
// The changes of the eigenvalues in one step, as shares of them. At a high contrast, the round-off of the map keeps
// them above the first. Then the second will do, once they have stopped falling.
constexpr double settled = 1e-12;
constexpr double noisy = 1e-6;
constexpr int steps_without_headway = 5;
constexpr double round_off = 1e-13; // an eigenvalue below this share of the largest is zero

// Gram and Schmidt, twice over. A column that depends on those before it is dropped.
Matrix orthonormal_basis(const Matrix& vectors, const SparseMatrix& metric) {
  constexpr double least_new_share = 1e-13; // of a column's square
  Matrix basis(vectors.rows(), vectors.cols());
  Eigen::Index count = 0;
  for (Eigen::Index k = 0; k < vectors.cols(); ++k) {
    Vector next = vectors.col(k);
    const double whole = next.dot(metric * next);
    for (int pass = 0; pass < 2; ++pass)
      next -= basis.leftCols(count) * (basis.leftCols(count).transpose() * (metric * next));
    const double square = next.dot(metric * next);
    if (!(square > least_new_share * whole)) continue;
    basis.col(count) = next / std::sqrt(square);
    ++count;
  }
  return basis.leftCols(count);
}

Eigen::VectorXcd largest_of(const Matrix& projected, Eigen::Index count) {
  Eigen::VectorXcd values = Eigen::EigenSolver<Matrix>(projected, false).eigenvalues();
  std::sort(values.begin(), values.end(), [](const auto& a, const auto& b) { return std::abs(a) > std::abs(b); });
  const Eigen::Index nonzero = (values.array().abs() > round_off * std::abs(values[0])).count();
  return values.head(std::min(count, nonzero));
}

} // namespace

Eigen::VectorXcd dominant_eigenvalues(const std::function<Matrix(const Matrix&)>& map, const SparseMatrix& metric,
                                      int count) {
  const Eigen::Index size = metric.rows();
  Random random(1);
  const Eigen::Index columns = std::min(size, Eigen::Index{2} * count + spare_vectors);
  Matrix images = Matrix::NullaryExpr(size, columns, [&] { return random.normal(); });
  Eigen::ArrayXd last_sizes;
  double least_change = HUGE_VAL;
  int last_headway = 0;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const Matrix basis = orthonormal_basis(images, metric);
    if (basis.cols() == 0) return {};
    images = map(basis);
    Eigen::VectorXcd values = largest_of(basis.transpose() * (metric * images), count);
    if (values.size() == 0) return {};
    const Eigen::ArrayXd sizes = values.array().abs();
    const double change =
        sizes.size() == last_sizes.size() ? ((sizes - last_sizes).abs() / sizes).maxCoeff() : HUGE_VAL;
    last_sizes = sizes;
    if (change < least_change) {
      least_change = change;
      last_headway = iteration;
    }
    const bool is_noise = change < noisy && iteration - last_headway >= steps_without_headway;
    if (change < settled || is_noise) return values;
  }
  throw std::runtime_error("the eigenvalues did not converge");
}

} // namespace upscaling
