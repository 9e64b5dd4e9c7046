// Counted work for the heat equation, in floating-point operations. A count is the same on every machine.
// It covers factorisations, substitutions and products. Assembly is the same for all methods, and is left out.
#pragma once

#include "upscaling/evolution.hpp"

namespace upscaling {

struct Work {
  double set_up = 0;
  double step = 0;
  double reaction_step = 0; // a step that also needs u at the fine nodes

  double total(int steps) const { return set_up + step * steps; }
};

// Of a Cholesky factor in the order of least degree.
struct FactorWork {
  double factorisation;
  double solve;
};
FactorWork factor_work(const SparseMatrix& matrix);

class WorkCounter {
public:
  // The problem must outlive it. The load has so many shapes.
  WorkCounter(const FineProblem<2>& problem, int shapes);

  Work fine() const;
  // Galerkin's method in a basis that has cost a fine factorisation and so many solves. For FEM_ψ these are the two of
  // F.
  Work galerkin(const UpscaledOperator& upscaled, int fine_solves) const;
  // The same for a dense basis, which is also made orthogonal.
  Work krylov(const UpscaledOperator& upscaled) const;
  // One steady solve on the fine mesh.
  double steady() const { return fine_.factorisation + fine_.solve; }

private:
  const FineProblem<2>& problem_;
  int shapes_;
  FactorWork fine_;
};

// The fewest steps for which `method` takes less work than `fine`; infinite if there are none.
double steps_to_break_even(const Work& method, const Work& fine);

// Galerkin's method in the span of (A⁻¹M)^k shapes for k = 1 … blocks. Each of its unknowns costs one fine solve.
UpscaledOperator krylov_reduction(const FineProblem<2>& problem, const Matrix& shapes, int blocks);

} // namespace upscaling
