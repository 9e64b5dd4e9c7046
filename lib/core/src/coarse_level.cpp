#include "cells.hpp"
#include "methods/galerkin.hpp"
#include "upscaling/methods.hpp"

#include <mutex>
#include <stdexcept>
#include <string>

namespace upscaling {

template <int Dim> struct CoarseLevel<Dim>::State {
  State(const Hierarchy<Dim>& hierarchy, int level) : cells(hierarchy, level) {}

  Cells<Dim> cells;
  std::once_flag interpolation_built; // five methods share J_h, and the others should not pay for it
  SparseMatrix interpolation;
};

template <int Dim>
CoarseLevel<Dim>::CoarseLevel(const FineProblem<Dim>& problem, int level) : problem_(&problem), level_(level) {
  const Hierarchy<Dim>& hierarchy = problem.space().hierarchy();
  if (level < 0 || level > hierarchy.finest_level())
    throw std::invalid_argument("there is no level " + std::to_string(level) + " in a hierarchy of levels 0 to " +
                                std::to_string(hierarchy.finest_level()));
  state_ = std::make_shared<State>(hierarchy, level);
}

template <int Dim> Mesh<Dim> CoarseLevel<Dim>::deformed_mesh() const {
  Mesh<Dim> deformed = mesh();
  std::copy_n(problem_->harmonic_coordinates().begin(), deformed.nodes.size(), deformed.nodes.begin());
  return deformed;
}

template <int Dim> const SparseMatrix& CoarseLevel<Dim>::interpolation() const {
  std::call_once(state_->interpolation_built, [this] {
    composed_hats(*this, deformed_mesh(), problem_->harmonic_coordinates()).swap(state_->interpolation);
  });
  return state_->interpolation;
}

template <int Dim> const Cells<Dim>& CoarseLevel<Dim>::cells() const { return state_->cells; }

template class CoarseLevel<2>;
template class CoarseLevel<3>;

} // namespace upscaling
