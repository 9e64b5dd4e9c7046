#include "batch.hpp"

#include <array>

// The build stays portable: the kernel is compiled for several instruction sets, and one is chosen at start-up.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define UPSCALING_WIDEST_VECTORS [[gnu::target_clones("avx512f", "avx2", "default"), gnu::flatten]]
#else
#define UPSCALING_WIDEST_VECTORS
#endif

namespace upscaling {
namespace {

// Fills the columns from `first` on in groups of Count, whose sums stay in registers. Returns the first one left.
template <int Count>
Eigen::Index multiply_columns(const SparseMatrix& matrix, const Batch& fields, Batch& product, Eigen::Index first) {
  const Eigen::Index width = fields.cols();
  const Eigen::Index end = first + (width - first) / Count * Count;
  const int* const starts = matrix.outerIndexPtr();
  const int* const sources = matrix.innerIndexPtr();
  const double* const weights = matrix.valuePtr();
  const double* const in = fields.data();
  double* const out = product.data();
  for (Eigen::Index row = 0, rows = first < end ? matrix.rows() : 0; row < rows; ++row)
    for (Eigen::Index column = first; column < end; column += Count) {
      std::array<double, Count> sums{};
      for (int entry = starts[row]; entry < starts[row + 1]; ++entry)
        for (int k = 0; k < Count; ++k) sums[k] += weights[entry] * in[sources[entry] * width + column + k];
      for (int k = 0; k < Count; ++k) out[row * width + column + k] = sums[k];
    }
  return end;
}

} // namespace

UPSCALING_WIDEST_VECTORS void multiply(const SparseMatrix& matrix, const Batch& fields, Batch& product) {
  product.resize(matrix.rows(), fields.cols());
  Eigen::Index column = multiply_columns<16>(matrix, fields, product, 0);
  column = multiply_columns<8>(matrix, fields, product, column);
  column = multiply_columns<2>(matrix, fields, product, column);
  multiply_columns<1>(matrix, fields, product, column);
}

} // namespace upscaling
