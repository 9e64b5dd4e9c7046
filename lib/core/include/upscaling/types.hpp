// The vocabulary of the library, and its one global setting.
#pragma once

#include <Eigen/Core>
#include <Eigen/SparseCore>

namespace upscaling {

using Vector = Eigen::VectorXd;
using Matrix = Eigen::MatrixXd;
using SparseMatrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;

// Several nodal fields side by side: a row per node, a column per field.
using Batch = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

template <int Dim> using Point = Eigen::Matrix<double, Dim, 1>;
template <int Dim> using Tensor = Eigen::Matrix<double, Dim, Dim>;

// How many threads share independent work; 0, the default, means one per core. Results do not depend on it.
void set_thread_count(int count);
int thread_count();

} // namespace upscaling
