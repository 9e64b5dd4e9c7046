#include "petsc/calls.hpp"

#include <petscksp.h>

#include <cmath>
#include <mutex>

namespace upscaling {
namespace {

constexpr int most_iterations = 1000;

std::mutex one_at_a_time; // PETSc serves one thread

// BoomerAMG's own defaults suit the plane. One level of aggressive coarsening shortens the set-up, which is the part
// that gains least from more processes. PETSC_OPTIONS overrules these.
void set_defaults() {
  const std::initializer_list<std::array<const char*, 2>> settings{{"coarsen_type", "HMIS"},
                                                                   {"interp_type", "ext+i"},
                                                                   {"P_max", "4"},
                                                                   {"strong_threshold", "0.5"},
                                                                   {"agg_nl", "1"},
                                                                   {"relax_type_down", "l1-Gauss-Seidel"},
                                                                   {"relax_type_up", "backward-l1-Gauss-Seidel"},
                                                                   {"no_CF", "true"}};
  for (const auto& [name, value] : settings) {
    const std::string option = std::string("-pc_hypre_boomeramg_") + name;
    PetscBool given = PETSC_FALSE;
    check(PetscOptionsHasName(nullptr, nullptr, option.c_str(), &given));
    if (given == PETSC_FALSE) check(PetscOptionsSetValue(nullptr, option.c_str(), value));
  }
}

class Multigrid {
public:
  Multigrid() = default;
  ~Multigrid() {
    if (std::uncaught_exceptions() > 0) return; // these calls would wait for processes that have not failed
    KSPDestroy(&solver_);
    VecDestroy(&right_side_);
    VecDestroy(&solution_);
    MatDestroy(&matrix_);
  }
  Multigrid(const Multigrid&) = delete;
  Multigrid& operator=(const Multigrid&) = delete;

  void copy(MPI_Comm team, const SparseMatrix& rows) {
    const auto count = static_cast<PetscInt>(rows.rows());
    const std::vector<PetscInt> starts(rows.outerIndexPtr(), rows.outerIndexPtr() + count + 1);
    const std::vector<PetscInt> columns(rows.innerIndexPtr(), rows.innerIndexPtr() + rows.nonZeros());
    check(MatCreate(team, &matrix_));
    check(MatSetSizes(matrix_, count, count, PETSC_DETERMINE, PETSC_DETERMINE));
    check(MatSetType(matrix_, MATAIJ));
    // Only the one for the number of processes acts.
    check(MatSeqAIJSetPreallocationCSR(matrix_, starts.data(), columns.data(), rows.valuePtr()));
    check(MatMPIAIJSetPreallocationCSR(matrix_, starts.data(), columns.data(), rows.valuePtr()));
  }

  void set_up(MPI_Comm team) {
    set_defaults();
    check(MatCreateVecs(matrix_, &solution_, &right_side_));
    check(KSPCreate(team, &solver_));
    check(KSPSetOperators(solver_, matrix_, matrix_));
    check(KSPSetType(solver_, KSPCG));
    check(KSPSetNormType(solver_, KSP_NORM_NATURAL)); // √(r · M⁻¹r), which is near the energy norm of the error
    check(KSPSetTolerances(solver_, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT, most_iterations));
    check(KSPSetConvergenceTest(solver_, has_converged, this, nullptr));
    PC preconditioner = nullptr;
    check(KSPGetPC(solver_, &preconditioner));
    check(PCSetType(preconditioner, PCHYPRE));
    check(KSPSetFromOptions(solver_));
    check(KSPSetUp(solver_));
  }

  Vector solve(const Vector& right_side, const Stopping& stopping) {
    stopping_ = stopping;
    Vector solution = Vector::Zero(right_side.size());
    check(VecPlaceArray(right_side_, right_side.data()));
    check(VecPlaceArray(solution_, solution.data()));
    check(KSPSolve(solver_, right_side_, solution_));
    check(VecResetArray(right_side_));
    check(VecResetArray(solution_));
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    check(KSPGetConvergedReason(solver_, &reason));
    if (reason <= 0 || !solution.allFinite())
      throw std::runtime_error(std::string("the fine solve did not converge (") + KSPConvergedReasons[reason] +
                               "). The contrast may be too high: --inactive takes out cells that barely conduct, and "
                               "--solver cholmod is direct");
    return solution;
  }

private:
  static PetscErrorCode has_converged(KSP /*solver*/, PetscInt /*iteration*/, PetscReal error,
                                      KSPConvergedReason* reason, void* context) {
    const auto& self = *static_cast<const Multigrid*>(context);
    PetscScalar gained = 0;
    const PetscErrorCode code = VecDot(self.solution_, self.right_side_, &gained);
    const double energy = std::max(std::abs(self.stopping_.energy - gained), 1e-15 * self.stopping_.energy);
    *reason = error <= self.stopping_.tolerance * std::sqrt(energy) ? KSP_CONVERGED_RTOL : KSP_CONVERGED_ITERATING;
    if (!std::isfinite(error)) *reason = KSP_DIVERGED_NANORINF;
    return code;
  }

  Mat matrix_ = nullptr;
  Vec right_side_ = nullptr;
  Vec solution_ = nullptr;
  KSP solver_ = nullptr;
  Stopping stopping_{};
};

} // namespace

IterativeSolver multigrid_solver(MPI_Comm team, const SparseMatrix& rows, const std::function<void()>& release) {
  const std::scoped_lock lock(one_at_a_time);
  const auto multigrid = std::make_shared<Multigrid>();
  multigrid->copy(team, rows);
  release();
  multigrid->set_up(team);
  return [multigrid](const Vector& right_side, const Stopping& stopping) {
    const std::scoped_lock turn(one_at_a_time);
    return multigrid->solve(right_side, stopping);
  };
}

} // namespace upscaling
