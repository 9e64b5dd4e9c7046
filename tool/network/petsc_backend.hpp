// All that we ask of PETSc. It lives in a module, in petsc/, that is loaded on demand: PETSc and MPI take a third of a
// second to start, and most runs do not need them.
#pragma once

#include "network/communicator.hpp"

namespace upscaling {

struct BoomerAmg {
  std::function<Vector(const Vector&)> apply; // one cycle
  int most_steps;                             // of conjugate gradients, as PETSC_OPTIONS may set them
};

class PetscBackend {
public:
  virtual ~PetscBackend() = default;
  virtual Processes processes() const = 0;
  // For a positive definite matrix, which it empties. If `shared`, all processes call it with their own rows.
  virtual BoomerAmg boomer_amg(SparseMatrix& rows, bool shared) const = 0;
  // Null if the lattice is too small to give each process a part.
  virtual std::unique_ptr<Communicator> share(const LatticeShape& shape) const = 0;
  // Adds up the vectors of all processes, for each of them.
  virtual void add_up(std::vector<double>& values) const = 0;
  virtual void finish() const = 0;
};

// The module's one entry.
extern "C" const PetscBackend* start_petsc();

// Whether the module was built; and the module, which the first call loads.
bool has_petsc();
const PetscBackend& petsc();

} // namespace upscaling
