#include "sparse.hpp"

#include "topology.hpp"

#include <utility>

namespace upscaling {
namespace {

// A sum of sparse rows.
class Accumulator {
public:
  explicit Accumulator(Eigen::Index size) : sums_(size), present_(size) {}

  void add(double factor, const SparseMatrix& matrix, int row) {
    for (SparseMatrix::InnerIterator entry(matrix, row); entry; ++entry) {
      if (std::exchange(present_[entry.index()], 1) == 0) columns_.push_back(entry.index());
      sums_[entry.index()] += factor * entry.value();
    }
  }

  // Calls use(column, sum) for each entry, and starts again.
  template <class Use> void drain(const Use& use) {
    for (const int column : columns_) {
      use(column, std::exchange(sums_[column], 0));
      present_[column] = 0;
    }
    columns_.clear();
  }

private:
  std::vector<double> sums_;
  std::vector<int> present_;
  std::vector<int> columns_;
};

} // namespace

SparseMatrix submatrix(const SparseMatrix& matrix, const std::vector<int>& chosen) {
  const std::vector<int> position = positions_in(chosen, static_cast<int>(matrix.cols()));
  SparseMatrix block(std::ssize(chosen), std::ssize(chosen));
  RowWriter writer(block, matrix.nonZeros());
  for (const int row : chosen) {
    for (SparseMatrix::InnerIterator entry(matrix, row); entry; ++entry)
      if (position[entry.index()] >= 0) writer.add(position[entry.index()], entry.value());
    writer.end_row();
  }
  return block;
}

SparseMatrix galerkin_product(const SparseMatrix& test, const SparseMatrix& matrix, const SparseMatrix& basis) {
  // Row by row, so that AR, which is larger than A, is never stored.
  const SparseMatrix functions = test.transpose();
  SparseMatrix product(basis.cols(), basis.cols());
  RowWriter writer(product, 16 * basis.cols());
  Accumulator at_nodes(matrix.cols());
  Accumulator at_unknowns(basis.cols());
  for (int row = 0; row < functions.rows(); ++row, writer.end_row()) {
    for (SparseMatrix::InnerIterator entry(functions, row); entry; ++entry)
      at_nodes.add(entry.value(), matrix, entry.index());
    at_nodes.drain([&](int node, double value) { at_unknowns.add(value, basis, node); });
    at_unknowns.drain([&](int column, double value) { writer.add(column, value); });
  }
  return product;
}

} // namespace upscaling
