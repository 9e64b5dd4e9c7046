// The choice between CHOLMOD and PETSc.
#pragma once

#include "petsc/backend.hpp"
#include "problem/options.hpp"
#include "upscaling/problem.hpp"

namespace upscaling {

// Loads the module that links PETSc, the first time it is called. It lies beside the program, or in its installation.
const PetscBackend& petsc();
// Ends PETSc and MPI, if they were started. After a failure it is not called, so that mpirun ends the other processes.
void finish_petsc();

// As the launcher's environment tells, without starting MPI.
struct Launch {
  int rank = 0;
  int size = 1;
  int on_this_machine = 1;
};
Launch launch();

// Copies share their tolerance.
class FineSolver {
public:
  FineSolver(Solver asked, int dimension, double unknowns);

  bool is_iterative() const { return iterative_; }
  const char* name() const { return iterative_ ? "CG with BoomerAMG" : "CHOLMOD"; }
  // Empty for CHOLMOD, which the library sets up itself.
  Factoriser factoriser() const;
  // Of the relative error in the energy norm, for the iterative solves from now on.
  void set_tolerance(double tolerance) const { *tolerance_ = tolerance; }

  static constexpr double full_accuracy = 1e-9;

private:
  bool iterative_;
  std::shared_ptr<double> tolerance_ = std::make_shared<double>(full_accuracy);
};

} // namespace upscaling
