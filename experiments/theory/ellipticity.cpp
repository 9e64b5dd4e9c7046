#include "theory/ellipticity.hpp"

#include <Eigen/Cholesky>
#include <Eigen/SparseCholesky>

namespace upscaling {

Ellipticity ellipticity(const CoarseLevel<3>& level) {
  const Coefficient<3> tensors = upscaled_tensors(level, Method::mbfem);
  Ellipticity result{tensors.size()};
  for (int cell = 0; cell < tensors.size(); ++cell)
    if (Tensor<3>(tensors[cell] + tensors[cell].transpose()).llt().info() != Eigen::Success) ++result.indefinite_cells;
  // By Sylvester's law of inertia, the pivots have the signs of the eigenvalues.
  const Eigen::SparseMatrix<double> matrix = upscale(level, Method::mbfem).matrix();
  const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors(matrix +
                                                                   Eigen::SparseMatrix<double>(matrix.transpose()));
  result.negative_directions = static_cast<int>((factors.vectorD().array() < 0).count());
  return result;
}

} // namespace upscaling
