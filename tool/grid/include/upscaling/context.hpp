// How a call solves, and where its words go. The libraries print nothing.
#pragma once

#include "upscaling/errors.hpp"

#include <string_view>

namespace upscaling {

enum class Solver {
  automatic,
  multigrid, // ours, for grids; where it stagnates, one of the others takes over
  cholmod,   // direct
  petsc,     // conjugate gradients with hypre's BoomerAMG
};

struct Progress {
  std::string_view task; // what is counted, such as "solves"
  double done;           // with a fraction for the one under way
  double planned;
};

// The callbacks may be called on any thread, but on one at a time. What they throw ends the call.
struct Context {
  Solver solver = Solver::automatic;
  std::function<void(const Message&)> warn = [](const Message&) {};
  std::function<void(const Message&)> inform = [](const Message&) {}; // of what was read or chosen
  std::function<void(const Progress&)> progress = [](const Progress&) {};
  bool under_mpi = false; // all processes make the same call of `effective`, and share its work
};

struct Processes {
  int rank = 0;
  int size = 1;
  int on_this_machine = 1;
};
// Starts MPI and asks it, if a launcher's variables say that there are several processes.
Processes mpi_processes();
// Ends PETSc and MPI, if they were started. Leave it out after a failure, so that the launcher ends the other
// processes.
void finish_mpi();

} // namespace upscaling
