// CEM-GMsFEM with exact constraints (Chung, Efendiev and Leung, CMAME 339, 2018). It uses public headers only, as an
// outside method would.
//   1. On each coarse cell, with no flow across its edges, find the lowest modes φ of a[φ, v] = λ s[φ, v]. Here
//      s[u, v] = ∫ ã u v, and ã = Σ ∇χ · a∇χ over the cell's three hats χ. A channel across the cell gives a low mode.
//   2. The basis function of a mode has the least energy among the fields on its patch with s[·, φ] = 1 for that mode
//      and 0 for every other.
#include "upscaling/benchmark.hpp"
#include "upscaling/cell_patch.hpp"
#include "upscaling/geometry.hpp"
#include "upscaling/parallel.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/SparseCholesky>

#include <algorithm>
#include <stdexcept>

namespace upscaling {
namespace {

// S^(−1/2) A S^(−1/2) on one cell, and the root of S, which is lumped.
struct ScaledProblem {
  Eigen::SparseMatrix<double> matrix;
  Vector root_of_mass;
};

ScaledProblem problem_on(const CoarseLevel<2>& level, int cell, const std::vector<int>& nodes) {
  const Mesh<2>& fine = level.problem().mesh();
  const Simplex<2> coarse(level.mesh().nodes, level.mesh().elements[cell]);
  std::vector<Eigen::Triplet<double>> entries;
  Vector mass = Vector::Zero(std::ssize(nodes));
  const auto [first, end] = fine_elements(level, cell);
  for (int e = first; e < end; ++e) {
    const Tensor<2> a = level.problem().coefficient()[e];
    const Simplex<2> triangle(fine.nodes, fine.elements[e]);
    const CornerMatrix<2> stiffness = triangle.stiffness(a);
    const double weight = (coarse.gradients.transpose() * a * coarse.gradients).trace();
    const auto place = [&](int corner) {
      return std::ranges::lower_bound(nodes, fine.elements[e][corner]) - nodes.begin();
    };
    for (int i = 0; i < 3; ++i) {
      mass[place(i)] += weight * triangle.volume / 3;
      for (int j = 0; j < 3; ++j) entries.emplace_back(place(i), place(j), stiffness(i, j));
    }
  }
  Eigen::SparseMatrix<double> matrix(mass.size(), mass.size());
  matrix.setFromTriplets(entries.begin(), entries.end());
  const Vector root = mass.cwiseSqrt();
  const Vector inverse = root.cwiseInverse();
  return {.matrix = inverse.asDiagonal() * matrix * inverse.asDiagonal(), .root_of_mass = root};
}

// By inverse iteration on a block, with Rayleigh and Ritz. The eigenvalues that count are of the order of 1.
Matrix lowest_eigenvectors(const Eigen::SparseMatrix<double>& matrix, Eigen::Index count) {
  constexpr Eigen::Index spare_vectors = 9;
  constexpr int most_iterations = 300;
  constexpr double enough = 1e-8; // of the residuals
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> shifted;
  shifted.setShift(1).compute(matrix);
  const Eigen::Index columns = std::min(matrix.rows(), count + spare_vectors);
  const auto start = [](Eigen::Index i, Eigen::Index j) {
    return std::sin(static_cast<double>((i + 1) * (i + 1) * (j + 1)));
  };
  Matrix block = Matrix::NullaryExpr(matrix.rows(), columns, start);
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const Eigen::HouseholderQR<Matrix> factors(Matrix(shifted.solve(block)));
    block = factors.householderQ() * Matrix::Identity(matrix.rows(), columns);
    const Eigen::SelfAdjointEigenSolver<Matrix> ritz(Matrix(block.transpose() * (matrix * block)));
    block *= ritz.eigenvectors();
    const Matrix residuals = matrix * block - block * ritz.eigenvalues().asDiagonal();
    if (residuals.leftCols(count).norm() < enough) break;
  }
  return block.leftCols(count); // where the iteration is slow the modes are nearly tied, and any of them serves
}

} // namespace

CellFunctionals cem_functionals(const CoarseLevel<2>& level, int cell, int modes) {
  if (modes < 1) throw std::invalid_argument("cem needs at least one mode for each cell");
  const std::vector<int> nodes = fine_nodes(level, cell);
  const ScaledProblem problem = problem_on(level, cell, nodes);
  const Matrix vectors = lowest_eigenvectors(problem.matrix, std::min<Eigen::Index>(modes, problem.matrix.rows()));
  return {.nodes = nodes, .weights = problem.root_of_mass.asDiagonal() * vectors};
}

UpscaledOperator cem(const CoarseLevel<2>& level, int rings, int modes) {
  if (!level.problem().coefficient().symmetric()) throw std::invalid_argument("cem needs a symmetric coefficient");
  std::vector<CellFunctionals> functionals(level.mesh().elements.size());
  parallel_for(level.mesh().element_count(),
               [&](int cell) { functionals[cell] = cem_functionals(level, cell, modes); });
  return galerkin(level.problem(), least_energy_basis(level, functionals, rings));
}

} // namespace upscaling
