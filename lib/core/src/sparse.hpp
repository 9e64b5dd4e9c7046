// Building and combining sparse matrices.
#pragma once

#include "upscaling/types.hpp"

#include <vector>

namespace upscaling {

// Fills a matrix row by row, in place. Entries of a row may come in any order; those in one column are summed.
class RowWriter {
public:
  RowWriter(SparseMatrix& matrix, Eigen::Index expected_entries) : matrix_(matrix) {
    matrix.setZero();
    matrix.reserve(expected_entries);
  }

  void add(int column, double value) {
    auto& entries = matrix_.data();
    const Eigen::Index begin = matrix_.outerIndexPtr()[row_];
    Eigen::Index slot = entries.size();
    while (slot > begin && entries.index(slot - 1) > column) --slot;
    if (slot > begin && entries.index(slot - 1) == column) {
      entries.value(slot - 1) += value;
      return;
    }
    entries.append(value, column);
    for (Eigen::Index k = entries.size() - 1; k > slot; --k) {
      std::swap(entries.index(k), entries.index(k - 1));
      std::swap(entries.value(k), entries.value(k - 1));
    }
  }

  // To be called once for every row.
  void end_row() { matrix_.outerIndexPtr()[++row_] = static_cast<int>(matrix_.data().size()); }

private:
  SparseMatrix& matrix_;
  int row_ = 0;
};

// The rows and columns listed in `chosen`, which is ascending.
SparseMatrix submatrix(const SparseMatrix& matrix, const std::vector<int>& chosen);

// testᵀ · matrix · basis.
SparseMatrix galerkin_product(const SparseMatrix& test, const SparseMatrix& matrix, const SparseMatrix& basis);

} // namespace upscaling
