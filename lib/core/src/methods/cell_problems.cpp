// The local problems of LFEM. They share one sparsity pattern, and their rows are rows of the fine matrix.
#include "assembly.hpp"
#include "methods/cellwise.hpp"
#include "sparse.hpp"
#include "upscaling/parallel.hpp"

#include <Eigen/SparseCholesky>

#include <stdexcept>

namespace upscaling {

template <int Dim> CellBasis<Dim> cell_harmonic_basis(const CoarseLevel<Dim>& level) {
  const Cells<Dim>& cells = level.cells();
  const SparseMatrix& stiffness = level.problem().stiffness();
  CellBasis<Dim> basis = affine_basis(level, level.problem().mesh().nodes);
  const std::vector<int> inner = interior_nodes(cells.reference());
  if (inner.empty()) return basis;
  const std::vector<int> position = positions_in(inner, cells.reference().node_count());
  const Eigen::SparseMatrix<double> pattern = submatrix(sparsity_pattern(cells.reference()), inner);

  parallel_ranges(level.mesh().element_count(), [&](int begin, int end) {
    Eigen::SparseMatrix<double> matrix = pattern;
    Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors;
    factors.analyzePattern(matrix);
    std::vector<int> local_number(stiffness.rows());
    Matrix residuals(matrix.rows(), Dim);
    for (int cell = begin; cell < end; ++cell) {
      const std::span<const int> nodes = cells.nodes(cell);
      CornerValues<Dim>* const values = &basis[cell * nodes.size()];
      for (int local = 0; local < std::ssize(nodes); ++local) local_number[nodes[local]] = local;
      for (int k = 0; k < std::ssize(inner); ++k) {
        Point<Dim> residual = Point<Dim>::Zero();
        for (SparseMatrix::InnerIterator entry(stiffness, nodes[inner[k]]); entry; ++entry) {
          const int local = local_number[entry.index()];
          residual -= entry.value() * values[local].template tail<Dim>();
          if (position[local] >= k) matrix.coeffRef(position[local], k) = entry.value();
        }
        residuals.row(k) = residual;
      }
      factors.factorize(matrix);
      if (factors.info() != Eigen::Success) throw std::runtime_error("a cell problem of LFEM is singular");
      const Matrix corrections = factors.solve(residuals);
      for (int k = 0; k < std::ssize(inner); ++k) {
        values[inner[k]].template tail<Dim>() += corrections.row(k);
        values[inner[k]][0] -= corrections.row(k).sum();
      }
    }
  });
  return basis;
}

template CellBasis<2> cell_harmonic_basis(const CoarseLevel<2>&);
template CellBasis<3> cell_harmonic_basis(const CoarseLevel<3>&);

} // namespace upscaling
