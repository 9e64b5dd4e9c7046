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
  const Eigen::Index rows = transposed ? a.cols() : a.rows();
  if (a.size() == 0 || b.size() == 0) return Batch::Zero(rows, b.cols());
  const SerialBlas serial;
  Batch result(rows, b.cols());
  const auto result_rows = static_cast<int>(rows);
  const auto a_rows = static_cast<int>(a.rows());
  const auto a_columns = static_cast<int>(a.cols());
  const auto a_step = static_cast<int>(a.outerStride());
  const auto b_rows = static_cast<int>(b.rows());
  const auto b_columns = static_cast<int>(b.cols());
  const auto b_step = static_cast<int>(b.outerStride());
  const double one = 1;
  const double zero = 0;
  if (b_columns == 1)
    dgemv_(transposed ? "N" : "T", &a_columns, &a_rows, &one, a.data(), &a_step, b.data(), &b_step, &zero,
           result.data(), &b_columns);
  else
    dgemm_("N", transposed ? "T" : "N", &b_columns, &result_rows, &b_rows, &one, b.data(), &b_step, a.data(), &a_step,
           &zero, result.data(), &b_columns);
  return result;
}

// Bᵀ A B, for a basis B in blocks of rows. It is the sum, over the pairs of blocks k ≤ l that A links, of B_kᵀ A_kl B_l
// and its transpose. A block with itself counts half.
class GalerkinProduct {
public:
  GalerkinProduct(const SparseMatrix& matrix, const std::vector<BasisBlock>& basis)
      : matrix_(matrix), basis_(basis), block_of_(matrix.rows(), no_block), row_of_(matrix.rows()) {
    for (int block = 0; block < std::ssize(basis); ++block)
      for (int row = 0; row < std::ssize(basis[block].nodes); ++row) {
        const int node = basis[block].nodes[row];
        block_of_[node] = block;
        row_of_[node] = row;
      }
  }

  // The terms of this block with itself and with the later ones, without their transposes.
  SparseMatrix terms_of(int block, int unknowns) const {
    const BasisBlock& own = basis_[block];
    std::vector<Eigen::Triplet<double>> entries;
    for (const auto& [other, rows] : linked_rows(block)) {
      const Batch images = images_at(own, rows, other);
      Batch term;
      if (other == block)
        term = transposed_product(own.values, images) / 2;
      else
        term = transposed_product(Batch(own.values(rows, Eigen::seqN(0, own.values.cols()))), images);
      for (int i = 0; i < term.rows(); ++i)
        for (int j = 0; j < term.cols(); ++j)
          entries.emplace_back(own.unknowns[i], basis_[other].unknowns[j], term(i, j));
    }
    SparseMatrix sum(unknowns, unknowns);
    sum.setFromTriplets(entries.begin(), entries.end());
    return sum;
  }

private:
  static constexpr int no_block = -1;

  // For this block and each later one: the rows of this block that A links to it.
  std::map<int, std::vector<int>> linked_rows(int block) const {
    std::map<int, std::vector<int>> result;
    for (const int node : basis_[block].nodes)
      for (SparseMatrix::InnerIterator entry(matrix_, node); entry; ++entry) {
        const int other = block_of_[entry.index()];
        if (other < block) continue;
        std::vector<int>& rows = result[other];
        if (rows.empty() || rows.back() != row_of_[node]) rows.push_back(row_of_[node]);
      }
    return result;
  }

  // These rows of A_kl B_l, where k is `own` and l is `other`.
  Batch images_at(const BasisBlock& own, const std::vector<int>& rows, int other) const {
    const Batch& values = basis_[other].values;
    Batch images = Batch::Zero(std::ssize(rows), values.cols());
    for (int k = 0; k < images.rows(); ++k)
      for (SparseMatrix::InnerIterator entry(matrix_, own.nodes[rows[k]]); entry; ++entry)
        if (block_of_[entry.index()] == other) images.row(k) += entry.value() * values.row(row_of_[entry.index()]);
    return images;
  }

  const SparseMatrix& matrix_;
  const std::vector<BasisBlock>& basis_;
  std::vector<int> block_of_; // of each fine node
  std::vector<int> row_of_;   // in its block
};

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
  const GalerkinProduct galerkin(matrix, basis);
  std::vector<SparseMatrix> parts(basis.size());
  parallel_for(static_cast<int>(basis.size()), [&](int block) { parts[block] = galerkin.terms_of(block, unknowns); });
  // Added in pairs, since a sparse sum costs as much as its result is long.
  for (std::size_t step = 1; step < parts.size(); step *= 2)
    for (std::size_t k = 0; k + step < parts.size(); k += 2 * step) parts[k] += parts[k + step];
  return parts.front() + SparseMatrix(parts.front().transpose());
}

LinearSolver gram_solver(const SparseMatrix& matrix) {
  // Modes of neighbouring patches can be dependent. They have unit energy, so the shifts are absolute.
  constexpr double first_shift = 1e-13;
  constexpr double last_shift = 1e-8;
  SparseMatrix identity(matrix.rows(), matrix.rows());
  identity.setIdentity();
  const Factoriser factorise = cholmod_factoriser(matrix + identity);
  for (double shift = first_shift;; shift *= 100) {
    try {
      return factorise(matrix + shift * identity);
    } catch (const std::runtime_error&) {
      if (shift > last_shift) throw;
    }
  }
}

} // namespace upscaling
