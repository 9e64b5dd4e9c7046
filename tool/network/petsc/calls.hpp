// Shared by the files of the PETSc module.
#pragma once

#include "network/petsc_backend.hpp"

#include <petscsys.h>

#include <stdexcept>
#include <string>

namespace upscaling {

inline void check(PetscErrorCode code) {
  if (code == PETSC_ERR_MEM) throw std::bad_alloc();
  if (code == 0) return;
  const char* text = nullptr;
  PetscErrorMessage(code, &text, nullptr);
  throw std::runtime_error(std::string("PETSc failed: ") + (text == nullptr ? "?" : text));
}

// For the rows that each process of `communicator` has, which it empties.
BoomerAmg boomer_cycle(MPI_Comm communicator, SparseMatrix& rows);

} // namespace upscaling
