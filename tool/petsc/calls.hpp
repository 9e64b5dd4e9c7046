// Shared by the files of the PETSc module.
#pragma once

#include "petsc/backend.hpp"

#include <petscsys.h>

#include <stdexcept>
#include <string>

namespace upscaling {

inline void check(PetscErrorCode code) {
  if (code == PETSC_ERR_MEM) throw std::bad_alloc();
  const char* text = nullptr;
  if (code != 0 && PetscErrorMessage(code, &text, nullptr) == 0)
    throw std::runtime_error(std::string("PETSc failed: ") + (text == nullptr ? "?" : text));
}

// For the rows that each process of `team` has, which it empties.
MatrixPreconditioner boomer_cycle(MPI_Comm team, SparseMatrix& rows);

} // namespace upscaling
