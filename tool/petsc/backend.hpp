// All that upscale asks of PETSc. It lives in a module that is loaded on demand, because PETSc and MPI take a third of
// a second to start, and small runs do not need them.
#pragma once

#include "upscaling/types.hpp"

#include <array>
#include <functional>
#include <memory>

namespace upscaling {

// CG stops when its error, in the energy norm, is about `tolerance` times the root of |energy − x · b|. For a plain
// solve that is the norm of x. For a correction to a field of the given energy, it is the norm of the corrected field.
struct Stopping {
  double tolerance;
  double energy = 0;
};

// Throws std::runtime_error if it does not converge. Calls are taken in turn.
using IterativeSolver = std::function<Vector(const Vector& right_side, const Stopping&)>;

// A box of a lattice of sites.
struct SiteBox {
  std::array<int, 3> first{};
  std::array<int, 3> count{};
};

struct LatticeShape {
  int dimension = 3;
  std::array<int, 3> sites{};
  bool periodic = false;
};

// The processes that share a lattice. All of them make each call together.
class Team {
public:
  virtual ~Team() = default;

  virtual SiteBox own() const = 0;
  // `field` covers the own box and one more site on each side, along the lattice's axes; x runs fastest. The rim is
  // filled from the neighbours. What lies beyond the lattice's ends is left as it is.
  virtual void fill_rim(std::vector<double>& field) const = 0;
  virtual double sum(double value) const = 0;
  virtual double sum_before(double value) const = 0; // over the processes of lower rank
  // For our own rows of a positive definite matrix, with columns numbered over all processes. It empties `rows`.
  virtual IterativeSolver solver(SparseMatrix& rows) const = 0;
};

class PetscBackend {
public:
  virtual ~PetscBackend() = default;

  // For a whole matrix, on this process alone.
  virtual IterativeSolver solver(const SparseMatrix& matrix) const = 0;
  // Null if the lattice is too small to give each process a part.
  virtual std::unique_ptr<Team> share(const LatticeShape& shape) const = 0;
  // Adds up the vectors of all processes, for each of them.
  virtual void add_up(std::vector<double>& values) const = 0;
  virtual void finish() const = 0;
};

extern "C" const PetscBackend* start_petsc();

} // namespace upscaling
