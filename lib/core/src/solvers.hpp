// Sparse direct solvers. All throw std::runtime_error if they cannot factorise.
#pragma once

#include "upscaling/problem.hpp"

namespace upscaling {

// Supernodal CHOLMOD for positive definite matrices with the pattern of `pattern`, which is analysed here, once.
// With no elimination `order`, CHOLMOD finds its own.
Factoriser cholmod_factoriser(const SparseMatrix& pattern, std::vector<int> order = {});

// For any regular matrix.
LinearSolver lu_solver(const SparseMatrix& matrix);

// For the Gram matrix of a basis that may be dependent: gives some solution of each consistent system.
struct SemidefiniteSolver {
  LinearSolver solve;
  bool singular = false;
};
SemidefiniteSolver semidefinite_solver(const SparseMatrix& matrix);

// While one exists, OpenBLAS keeps to one thread, and so does OpenMP on this thread. Their threads would fight ours,
// and would make the last digits depend on the number of cores.
class SerialBlas {
public:
  SerialBlas();
  ~SerialBlas();
  SerialBlas(const SerialBlas&) = delete;
  SerialBlas& operator=(const SerialBlas&) = delete;

private:
  int active_levels_;
  int team_;
};

} // namespace upscaling
