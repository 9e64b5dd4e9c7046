// Up-scaling. A method is a pair of bases, test and trial; each ends in an UpscaledOperator.
#pragma once

#include "upscaling/problem.hpp"

#include <memory>
#include <string_view>

namespace upscaling {

// φ_i is the hat function of coarse node i; ξ_i is, in each coarse cell, the affine function of F with the same
// corner values; J_h is the hat functions of the deformed mesh T^F, composed with F.
enum class Method {
  fem_psi,      // Galerkin with ψ_i = φ_i∘F
  fem_xi,       // Galerkin with ξ_i, cell by cell
  mbfem,        // test φ_i, trial ξ_i
  fvm,          // test the indicator χ_i of a control volume, trial ξ_i
  lfem,         // as fem_xi, with an F of each cell's own that equals x on the cell's boundary
  fem_deformed, // Galerkin in the range of J_h
  spline,       // Galerkin with weighted cubic B-splines of F; rectangles only
  p1,           // Galerkin with φ_i, blind to F: the baseline
};

// The enumerator's name, as used in result keys.
std::string_view key(Method method);

enum class Symmetry { symmetric, general };

// A compressed solution operator: built once, then applied to any load, from any thread. Copies are cheap.
class UpscaledOperator {
public:
  // `test` and `trial` have a row per fine node and a column per unknown; `test` includes the quadrature weights.
  // A symmetric matrix may be singular, if its basis is dependent. Throws std::runtime_error if a general one is.
  UpscaledOperator(SparseMatrix matrix, SparseMatrix test, SparseMatrix trial, Symmetry symmetry);

  const SparseMatrix& matrix() const;
  const SparseMatrix& test() const;
  const SparseMatrix& trial() const;
  Symmetry symmetry() const;
  int unknowns() const;

  Vector restrict_load(const Vector& load) const;       // testᵀ g
  Vector solve_coarse(const Vector& coarse_load) const; // matrix⁻¹ b
  Vector reconstruct(const Vector& coefficients) const; // trial c

  // All three steps, from g at the fine nodes to u there. The first entries are the values at the coarse nodes.
  Vector solve(const Vector& load) const;
  // The same for a load in each column, and much faster per load. Reuses the storage of `solutions`.
  void solve(const Batch& loads, Batch& solutions) const;

private:
  struct State;
  std::shared_ptr<const State> state_;
};

template <int Dim> class Cells;

// One level of a problem's hierarchy, chosen as the coarse mesh. The problem must outlive it.
template <int Dim> class CoarseLevel {
public:
  CoarseLevel(const FineProblem<Dim>& problem, int level);
  CoarseLevel(FineProblem<Dim>&&, int) = delete;

  const FineProblem<Dim>& problem() const { return *problem_; }
  const Mesh<Dim>& mesh() const { return problem_->space().hierarchy().levels[level_]; }
  // T^F: the coarse mesh with each node x moved to F(x). Some of its elements may be inverted.
  Mesh<Dim> deformed_mesh() const;
  // J_h, fine nodes × interior coarse nodes; zero where F(x) is outside T^F. Where elements of T^F overlap, x takes
  // the image of its own cell if that holds F(x), and otherwise the one with the lowest number.
  const SparseMatrix& interpolation() const;
  // For the library's own use.
  const Cells<Dim>& cells() const;

private:
  struct State;
  const FineProblem<Dim>* problem_;
  int level_;
  std::shared_ptr<State> state_;
};

template <int Dim> bool applies(const CoarseLevel<Dim>& level, Method method);

// Unknowns belong to the interior coarse nodes in order, except those of the splines. Throws std::invalid_argument
// if the method does not apply, and std::runtime_error if F flattens a cell whose ξ_i are needed.
template <int Dim> UpscaledOperator upscale(const CoarseLevel<Dim>& level, Method method);

// Galerkin's method, RᵀAR, for any basis R: a row per fine node and a column per unknown. The columns may be dependent.
// Throws std::invalid_argument unless R has that shape, is finite, and is zero at the boundary nodes.
template <int Dim> UpscaledOperator galerkin(const FineProblem<Dim>& problem, const SparseMatrix& basis);
// The same with other functions to test with: testᵀ A trial.
template <int Dim>
UpscaledOperator galerkin(const FineProblem<Dim>& problem, const SparseMatrix& test, const SparseMatrix& trial);

// The tensor on each coarse element whose P1 matrix is the method's matrix; for fem_xi, mbfem, fvm and lfem.
// For mbfem it is ⟨a∇F⟩_K (∇F(K))⁻¹, where column j of ∇F is ∇F_j.
template <int Dim> Coefficient<Dim> upscaled_tensors(const CoarseLevel<Dim>& level, Method method);

} // namespace upscaling
