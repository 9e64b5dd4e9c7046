// Condition numbers, stability constants and worst cases: each is the largest eigenvalue of a product.
#include "assembly.hpp"
#include "solvers.hpp"
#include "sparse.hpp"
#include "topology.hpp"
#include "upscaling/measures.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/SparseCholesky>
#include <Spectra/SymEigsSolver.h>

#include <limits>
#include <stdexcept>

namespace upscaling {
namespace {

// A symmetric operator in the form that Spectra takes.
struct SymmetricMap {
  using Scalar = double;
  Eigen::Index size;
  std::function<Vector(const Vector&)> apply;

  Eigen::Index rows() const { return size; }
  Eigen::Index cols() const { return size; }
  void perform_op(const double* in, double* out) const { Vector::Map(out, size) = apply(Vector::Map(in, size)); }
};

constexpr Eigen::Index krylov_size = 24;
// No pair passes whose true residual is above this share of its value. It leaves room for the round-off of the map.
constexpr double most_residual = 1e-3;

struct Eigenpair {
  double value;
  Vector vector;
};

// A symmetric map has an eigenvalue within this share of the pair's value.
double relative_residual(const SymmetricMap& map, const Eigenpair& pair) {
  const Vector unit = pair.vector / pair.vector.norm();
  return (map.apply(unit) - pair.value * unit).norm() / std::abs(pair.value);
}

// The largest Ritz pair in the Krylov space of `start`. It stops early where that space is invariant.
Eigenpair largest_ritz_pair(const SymmetricMap& map, const Vector& start) {
  constexpr double least_new_part = 1e-10;
  Matrix basis(map.size, krylov_size);
  Matrix images(map.size, krylov_size);
  Eigen::Index count = 0;
  Vector next = start;
  while (count < krylov_size) {
    const double length = next.norm();
    for (int pass = 0; pass < 2; ++pass) next -= basis.leftCols(count) * (basis.leftCols(count).transpose() * next);
    if (!(next.norm() > least_new_part * length)) break;
    basis.col(count) = next.normalized();
    next = map.apply(basis.col(count));
    images.col(count) = next;
    ++count;
  }
  const Eigen::SelfAdjointEigenSolver<Matrix> ritz(basis.leftCols(count).transpose() * images.leftCols(count));
  return {.value = ritz.eigenvalues()[count - 1], .vector = basis.leftCols(count) * ritz.eigenvectors().col(count - 1)};
}

// Spectra 1.0.1 reports success with garbage for a map of nearly rank one (its issue 159). So its answer counts only
// if it solves the equation. Otherwise plain restarted Lanczos takes over, which such a map suits well.
double checked_largest_eigenvalue(SymmetricMap map, const Vector& start, double residual) {
  constexpr int most_restarts = 5000;
  constexpr int most_plain_restarts = 100;
  Spectra::SymEigsSolver<SymmetricMap> lanczos(map, 1, krylov_size);
  lanczos.init();
  try {
    lanczos.compute(Spectra::SortRule::LargestAlge, most_restarts, residual);
  } catch (const std::runtime_error&) { // NOLINT(bugprone-empty-catch): garbage can end this way too, as info() shows
  }
  if (lanczos.info() == Spectra::CompInfo::Successful) {
    const Eigenpair pair{.value = lanczos.eigenvalues()[0], .vector = lanczos.eigenvectors().col(0)};
    if (relative_residual(map, pair) <= most_residual) return pair.value;
  }
  Eigenpair pair{.value = 0, .vector = start};
  for (int restart = 0; restart < most_plain_restarts; ++restart) {
    pair = largest_ritz_pair(map, pair.vector);
    if (relative_residual(map, pair) <= residual) return pair.value;
  }
  if (relative_residual(map, pair) <= most_residual) return pair.value;
  throw std::runtime_error("Lanczos' iteration did not converge");
}

// The error of the eigenvalue is about the square of `residual`.
double largest_eigenvalue(const SymmetricMap& map, double residual = 1e-9) {
  if (map.size <= 2 * krylov_size) {
    Matrix dense(map.size, map.size);
    for (Eigen::Index k = 0; k < map.size; ++k) dense.col(k) = map.apply(Vector::Unit(map.size, k));
    return Eigen::SelfAdjointEigenSolver<Matrix>(dense, Eigen::EigenvaluesOnly).eigenvalues().maxCoeff();
  }
  // Spectra's tests for breakdown are absolute, so the operator is brought to size one.
  const Vector start = Vector::LinSpaced(map.size, 1, 2).normalized();
  const double scale = map.apply(start).norm();
  if (scale == 0) return 0;
  const SymmetricMap scaled{map.size, [&](const Vector& x) -> Vector { return map.apply(x) / scale; }};
  return scale * checked_largest_eigenvalue(scaled, start, residual);
}

// The smallest singular value of L⁻¹ A L⁻ᵀ.
double smallest_singular_value(const UpscaledOperator& upscaled, const SparseMatrix& root) {
  LinearSolver solve_transposed;
  if (upscaled.symmetry() == Symmetry::symmetric) {
    const SemidefiniteSolver solver = semidefinite_solver(upscaled.matrix());
    if (solver.singular) return 0;
    solve_transposed = solver.solve;
  } else {
    solve_transposed = lu_solver(upscaled.matrix().transpose());
  }
  const auto inverse_squared = [&](const Vector& x) -> Vector {
    const Vector half = root.transpose() * upscaled.solve_coarse(root * x);
    return root.transpose() * solve_transposed(root * half);
  };
  return 1 / std::sqrt(largest_eigenvalue({upscaled.unknowns(), inverse_squared}));
}

} // namespace

double condition_number(const UpscaledOperator& upscaled) {
  const SparseMatrix& matrix = upscaled.matrix();
  SparseMatrix identity(matrix.rows(), matrix.rows());
  identity.setIdentity();
  const double smallest = smallest_singular_value(upscaled, identity);
  if (smallest == 0) return std::numeric_limits<double>::infinity();
  const auto squared = [&](const Vector& x) -> Vector { return matrix.transpose() * Vector(matrix * x); };
  return std::sqrt(largest_eigenvalue({matrix.rows(), squared})) / smallest;
}

template <int Dim> double stability_constant(const UpscaledOperator& upscaled, const Mesh<Dim>& coarse) {
  SparseMatrix graph = sparsity_pattern(coarse);
  for (int node = 0; node < coarse.node_count(); ++node)
    for (SparseMatrix::InnerIterator entry(graph, node); entry; ++entry)
      entry.valueRef() = entry.index() == node ? static_cast<double>(graph.row(node).nonZeros() - 1) : -1.0;
  const Eigen::SparseMatrix<double> laplacian = submatrix(graph, interior_nodes(coarse));
  if (laplacian.rows() != upscaled.unknowns())
    throw std::invalid_argument("the stability constant needs one unknown per interior coarse node");
  const Eigen::SimplicialLLT<Eigen::SparseMatrix<double>> factors(laplacian);
  return smallest_singular_value(upscaled, factors.permutationPinv() * SparseMatrix(factors.matrixL()));
}

// With E = A⁻¹M − U, which maps a load to its error, this is the root of the largest eigenvalue of M^−½ EᵀAE M^−½.
template <int Dim> double worst_case_error(const FineProblem<Dim>& problem, const UpscaledOperator& upscaled) {
  if (!problem.coefficient().symmetric()) throw std::invalid_argument("the worst case needs a symmetric coefficient");
  const Vector& mass = problem.space().weights();
  const Vector root = mass.cwiseSqrt();
  const UpscaledOperator adjoint(upscaled.matrix().transpose(), upscaled.trial(), upscaled.test(), upscaled.symmetry());
  const auto squared = [&](const Vector& x) -> Vector {
    const Vector load = x.cwiseQuotient(root);
    const Vector error = problem.solve(load) - upscaled.solve(load);
    const Vector residual = problem.stiffness() * error;
    bool conforming = true; // then A⁻¹ residual is the error itself, which saves a solve
    for (int node = 0; node < error.size(); ++node)
      conforming = conforming && (error[node] == 0 || !problem.mesh().on_boundary[node]);
    const Vector again = conforming ? error : problem.solve(residual.cwiseQuotient(mass));
    return (mass.cwiseProduct(again) - adjoint.solve(residual)).cwiseQuotient(root);
  };
  // An exact method leaves only round-off, on which the iteration would never settle.
  const Vector probe = Vector::LinSpaced(mass.size(), 1, 1e4).array().sin();
  const Vector response = problem.solve(probe);
  if ((upscaled.solve(probe) - response).norm() < 1e-10 * response.norm()) return 0;
  return std::sqrt(std::max(largest_eigenvalue({mass.size(), squared}, 1e-5), 0.0));
}

// By Sylvester's law of inertia, A − σM has as many negative pivots as there are eigenvalues below σ. Once that count
// is `unknowns`, the next eigenvalue is the one that (A − σM)⁻¹M magnifies most.
template <int Dim> double kolmogorov_width(const FineProblem<Dim>& problem, int unknowns) {
  if (!problem.coefficient().symmetric() || unknowns < 0)
    throw std::invalid_argument(
        "the width needs a symmetric coefficient, and a number of unknowns that is not negative");
  const std::vector<int> interior = interior_nodes(problem.mesh());
  if (unknowns >= std::ssize(interior)) return 0;
  const Vector scale = Vector(problem.space().weights()(interior)).cwiseSqrt().cwiseInverse();
  const Eigen::SparseMatrix<double> matrix =
      SparseMatrix(scale.asDiagonal() * submatrix(problem.stiffness(), interior) * scale.asDiagonal());
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors;
  factors.analyzePattern(matrix);
  struct Count {
    double shift;
    double below;
  };
  Count low{0, 0};
  Count high{(matrix.cwiseAbs() * Vector::Ones(matrix.cols())).maxCoeff() * 1.01, static_cast<double>(matrix.rows())};
  for (int step = 0; high.shift - low.shift > 1e-10 * high.shift; ++step) {
    // Counts grow nearly in proportion to the shift. Where they do not, halving takes over.
    const double share = step < 12 || step % 2 == 0 ? (unknowns + 0.4 - low.below) / (high.below - low.below) : 0.5;
    const double shift = std::lerp(low.shift, high.shift, share);
    factors.setShift(-shift).factorize(matrix);
    if (factors.info() != Eigen::Success) throw std::runtime_error("a shifted stiffness matrix is singular");
    const auto below = static_cast<double>((factors.vectorD().array() < 0).count());
    if (below == unknowns)
      return 1 / std::sqrt(shift +
                           1 / largest_eigenvalue(
                                   {matrix.rows(), [&](const Vector& x) -> Vector { return factors.solve(x); }}, 1e-6));
    (below < unknowns ? low : high) = {shift, below};
  }
  return 1 / std::sqrt(high.shift); // the eigenvalue is a multiple one
}

template double worst_case_error(const FineProblem<2>&, const UpscaledOperator&);
template double worst_case_error(const FineProblem<3>&, const UpscaledOperator&);
template double kolmogorov_width(const FineProblem<2>&, int);
template double kolmogorov_width(const FineProblem<3>&, int);
template double stability_constant(const UpscaledOperator&, const Mesh<2>&);
template double stability_constant(const UpscaledOperator&, const Mesh<3>&);

} // namespace upscaling
