#include "enriched/blocks.hpp"

#include "solvers.hpp"
#include "upscaling/parallel.hpp"

#include <map>
#include <stdexcept>

extern "C" void dgemm_(const char*, const char*, const int*, const int*, const int*, const double*, const double*,
                       const int*, const double*, const int*, const double*, double*, const int*);
extern "C" void dgemv_(const char*, const int*, const int*, const double*, const double*, const int*, const double*,
                       const int*, const double*, double*, const int*);

namespace upscaling {
namespace {

constexpr Eigen::Index chunk = 512; // rows that are gathered at a time, so that they stay in the cache

// BLAS reads by columns, and so sees each of the three matrices transposed.
Batch blas_product(const Rows& a, bool transposed, const Rows& b) {
  if (a.size() == 0 || b.size() == 0) return Batch::Zero(transposed ? a.cols() : a.rows(), b.cols());
  const SerialBlas serial;
  Batch result(transposed ? a.cols() : a.rows(), b.cols());
  const auto [m, n, k, a_rows, a_columns, a_step, b_step, one] =
      std::array{static_cast<int>(b.cols()),        static_cast<int>(result.rows()),
                 static_cast<int>(b.rows()),        static_cast<int>(a.rows()),
                 static_cast<int>(a.cols()),        static_cast<int>(a.outerStride()),
                 static_cast<int>(b.outerStride()), 1};
  const double unit = 1;
  const double zero = 0;
  if (m == 1)
    dgemv_(transposed ? "N" : "T", &a_columns, &a_rows, &unit, a.data(), &a_step, b.data(), &b_step, &zero,
           result.data(), &one);
  else
    dgemm_("N", transposed ? "T" : "N", &m, &n, &k, &unit, b.data(), &b_step, a.data(), &a_step, &zero, result.data(),
           &m);
  return result;
}

} // namespace

Batch transposed_product(const Rows& a, const Rows& b) { return blas_product(a, true, b); }
Batch product(const Rows& a, const Rows& b) { return blas_product(a, false, b); }

Batch restrict_fields(const std::vector<BasisBlock>& basis, int unknowns, const Batch& fields) {
  std::vector<Batch> parts(basis.size());
  parallel_for(static_cast<int>(basis.size()), [&](int k) {
    const BasisBlock& block = basis[k];
    parts[k] = Batch::Zero(block.values.cols(), fields.cols());
    for (Eigen::Index first = 0; first < block.values.rows(); first += chunk) {
      Batch gathered(std::min(chunk, block.values.rows() - first), fields.cols());
      for (Eigen::Index row = 0; row < gathered.rows(); ++row) gathered.row(row) = fields.row(block.nodes[first + row]);
      parts[k] += transposed_product(block.values.middleRows(first, gathered.rows()), gathered);
    }
  });
  Batch sums = Batch::Zero(unknowns, fields.cols());
  for (std::size_t k = 0; k < basis.size(); ++k) sums(basis[k].unknowns, Eigen::seqN(0, fields.cols())) += parts[k];
  return sums;
}

void reconstruct_fields(const std::vector<BasisBlock>& basis, const Batch& coefficients, Batch& fields) {
  parallel_for(static_cast<int>(basis.size()), [&](int k) {
    const BasisBlock& block = basis[k];
    const Batch own = coefficients(block.unknowns, Eigen::seqN(0, coefficients.cols()));
    for (Eigen::Index first = 0; first < block.values.rows(); first += chunk) {
      const Batch part = product(block.values.middleRows(first, std::min(chunk, block.values.rows() - first)), own);
      for (Eigen::Index row = 0; row < part.rows(); ++row) fields.row(block.nodes[first + row]) = part.row(row);
    }
  });
}

SparseMatrix galerkin_product(const SparseMatrix& matrix, const std::vector<BasisBlock>& basis, int unknowns) {
  std::vector<int> block_of(matrix.rows(), -1);
  std::vector<int> row_of(matrix.rows());
  for (int k = 0; k < std::ssize(basis); ++k)
    for (int row = 0; const int node : basis[k].nodes) {
      block_of[node] = k;
      row_of[node] = row++;
    }
  // Each block meets itself and the later ones that A links it to.
  std::vector<SparseMatrix> parts(basis.size());
  parallel_for(static_cast<int>(basis.size()), [&](int k) {
    const BasisBlock& block = basis[k];
    std::map<int, std::vector<int>> linked_rows;
    for (const int node : block.nodes)
      for (SparseMatrix::InnerIterator entry(matrix, node); entry; ++entry)
        if (const int other = block_of[entry.index()]; other >= k)
          if (std::vector<int>& rows = linked_rows[other]; rows.empty() || rows.back() != row_of[node])
            rows.push_back(row_of[node]);
    std::vector<Eigen::Triplet<double>> entries;
    for (const auto& [other, rows] : linked_rows) {
      Batch images = Batch::Zero(std::ssize(rows), basis[other].values.cols());
      for (int row = 0; row < images.rows(); ++row)
        for (SparseMatrix::InnerIterator entry(matrix, block.nodes[rows[row]]); entry; ++entry)
          if (block_of[entry.index()] == other)
            images.row(row) += entry.value() * basis[other].values.row(row_of[entry.index()]);
      const Batch sums =
          other == k ? Batch(transposed_product(block.values, images) / 2) // the transpose is added below
                     : transposed_product(Batch(block.values(rows, Eigen::seqN(0, block.values.cols()))), images);
      for (int i = 0; i < sums.rows(); ++i)
        for (int j = 0; j < sums.cols(); ++j)
          entries.emplace_back(block.unknowns[i], basis[other].unknowns[j], sums(i, j));
    }
    parts[k].resize(unknowns, unknowns);
    parts[k].setFromTriplets(entries.begin(), entries.end());
  });
  for (std::size_t step = 1; step < parts.size(); step *= 2)
    for (std::size_t k = 0; k + step < parts.size(); k += 2 * step) parts[k] += parts[k + step];
  return parts.front() + SparseMatrix(parts.front().transpose());
}

LinearSolver gram_solver(const SparseMatrix& matrix) {
  SparseMatrix identity(matrix.rows(), matrix.rows());
  identity.setIdentity();
  const Factoriser factorise = cholmod_factoriser(matrix + identity);
  for (double shift = 1e-13;; shift *= 100) {
    try {
      return factorise(matrix + shift * identity);
    } catch (const std::runtime_error&) {
      if (shift > 1e-8) throw;
    }
  }
}

} // namespace upscaling
