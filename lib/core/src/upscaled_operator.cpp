#include "batch.hpp"
#include "solvers.hpp"
#include "upscaling/methods.hpp"

#include <mutex>
#include <stdexcept>
#include <string>

namespace upscaling {
namespace {

void check_length(const char* what, Eigen::Index found, Eigen::Index expected) {
  if (found != expected)
    throw std::invalid_argument(std::string(what) + " has size " + std::to_string(found) + ", but the operator needs " +
                                std::to_string(expected));
}

} // namespace

struct UpscaledOperator::State {
  SparseMatrix matrix;
  SparseMatrix test;
  SparseMatrix trial;
  Symmetry symmetry = Symmetry::general;
  LinearSolver solver;
  // testᵀ, made for the first batch: it is faster to gather a sum than to scatter its terms.
  mutable std::once_flag transposed;
  mutable SparseMatrix restriction;
};

UpscaledOperator::UpscaledOperator(SparseMatrix matrix, SparseMatrix test, SparseMatrix trial, Symmetry symmetry) {
  if (matrix.rows() == 0)
    throw std::invalid_argument("there are no unknowns: the basis is empty, or the coarse mesh has no interior node");
  check_length("a row of the matrix", matrix.cols(), matrix.rows());
  check_length("the test basis", test.cols(), matrix.rows());
  check_length("the trial basis", trial.cols(), matrix.rows());
  check_length("a trial function", trial.rows(), test.rows());
  const auto state = std::make_shared<State>();
  state->solver = symmetry == Symmetry::symmetric ? semidefinite_solver(matrix).solve : lu_solver(matrix);
  state->symmetry = symmetry;
  // Eigen 3.4 copies a sparse matrix when asked to move it.
  state->matrix.swap(matrix);
  state->test.swap(test);
  state->trial.swap(trial);
  for (SparseMatrix* part : {&state->matrix, &state->test, &state->trial}) part->makeCompressed();
  state_ = state;
}

const SparseMatrix& UpscaledOperator::matrix() const { return state_->matrix; }
const SparseMatrix& UpscaledOperator::test() const { return state_->test; }
const SparseMatrix& UpscaledOperator::trial() const { return state_->trial; }
Symmetry UpscaledOperator::symmetry() const { return state_->symmetry; }
int UpscaledOperator::unknowns() const { return static_cast<int>(matrix().rows()); }

Vector UpscaledOperator::restrict_load(const Vector& load) const {
  check_length("the load", load.size(), test().rows());
  return test().transpose() * load;
}

Vector UpscaledOperator::solve_coarse(const Vector& coarse_load) const {
  check_length("the coarse load", coarse_load.size(), unknowns());
  return state_->solver(coarse_load);
}

Vector UpscaledOperator::reconstruct(const Vector& coefficients) const {
  check_length("the vector of coefficients", coefficients.size(), unknowns());
  return trial() * coefficients;
}

Vector UpscaledOperator::solve(const Vector& load) const { return reconstruct(solve_coarse(restrict_load(load))); }

void UpscaledOperator::solve(const Batch& loads, Batch& solutions) const {
  check_length("each load", loads.rows(), test().rows());
  std::call_once(state_->transposed, [this] { state_->restriction = test().transpose(); });
  Batch coarse_loads;
  multiply(state_->restriction, loads, coarse_loads);
  multiply(trial(), state_->solver(coarse_loads), solutions);
}

} // namespace upscaling
