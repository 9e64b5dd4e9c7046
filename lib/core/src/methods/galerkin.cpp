#include "methods/galerkin.hpp"

#include "cells.hpp"
#include "locator.hpp"
#include "sparse.hpp"

#include <stdexcept>
#include <string>

namespace upscaling {
namespace {

void check_basis(const SparseMatrix& basis, const std::vector<bool>& on_boundary) {
  if (basis.rows() != std::ssize(on_boundary) || basis.cols() == 0)
    throw std::invalid_argument("the basis is " + std::to_string(basis.rows()) + " by " + std::to_string(basis.cols()) +
                                ", but needs a row for each of the " + std::to_string(on_boundary.size()) +
                                " fine nodes, and a column for each unknown");
  for (int node = 0; node < basis.rows(); ++node)
    for (SparseMatrix::InnerIterator entry(basis, node); entry; ++entry)
      if (!std::isfinite(entry.value()) || (on_boundary[node] && entry.value() != 0))
        throw std::invalid_argument(
            "basis function " + std::to_string(entry.index()) + " is " +
            (std::isfinite(entry.value()) ? "not zero at the boundary node " : "not finite at the node ") +
            std::to_string(node));
}

} // namespace

template <int Dim>
UpscaledOperator galerkin(const FineProblem<Dim>& problem, const SparseMatrix& test, const SparseMatrix& trial) {
  for (const SparseMatrix* basis : {&test, &trial}) check_basis(*basis, problem.mesh().on_boundary);
  if (test.cols() != trial.cols())
    throw std::invalid_argument("there must be as many test functions as trial functions");
  return {galerkin_product(test, problem.stiffness(), trial), problem.space().weights().asDiagonal() * test, trial,
          Symmetry::general};
}

template <int Dim> UpscaledOperator galerkin(const FineProblem<Dim>& problem, const SparseMatrix& basis) {
  if (basis.cols() > 0) check_basis(basis, problem.mesh().on_boundary); // with none, the operator names the cause
  return {galerkin_product(basis, problem.stiffness(), basis), problem.space().weights().asDiagonal() * basis, basis,
          problem.coefficient().symmetric() ? Symmetry::symmetric : Symmetry::general};
}

template <int Dim>
SparseMatrix composed_hats(const CoarseLevel<Dim>& level, const Mesh<Dim>& target,
                           const std::vector<Point<Dim>>& points) {
  const Cells<Dim>& cells = level.cells();
  const Mesh<Dim>& fine = level.problem().mesh();
  const Locator<Dim> locator(target);
  SparseMatrix basis(fine.node_count(), std::ssize(cells.interior()));
  RowWriter writer(basis, (Dim + 1) * basis.rows());
  for (int node = 0; node < fine.node_count(); ++node, writer.end_row()) {
    if (fine.on_boundary[node]) continue;
    if (node < target.node_count() && points[node] == target.nodes[node]) {
      writer.add(cells.unknown(node), 1); // exact even where the elements around it are flat
    } else if (const auto location = locator.find(points[node], cells.first_cell(node))) {
      for (int corner = 0; corner <= Dim; ++corner) {
        const int unknown = cells.unknown(target.elements[location->element][corner]);
        if (unknown >= 0 && location->weights[corner] > weight_tolerance)
          writer.add(unknown, location->weights[corner]);
      }
    }
  }
  return basis;
}

template UpscaledOperator galerkin(const FineProblem<2>&, const SparseMatrix&, const SparseMatrix&);
template UpscaledOperator galerkin(const FineProblem<3>&, const SparseMatrix&, const SparseMatrix&);
template UpscaledOperator galerkin(const FineProblem<2>&, const SparseMatrix&);
template UpscaledOperator galerkin(const FineProblem<3>&, const SparseMatrix&);
template SparseMatrix composed_hats(const CoarseLevel<2>&, const Mesh<2>&, const std::vector<Point<2>>&);
template SparseMatrix composed_hats(const CoarseLevel<3>&, const Mesh<3>&, const std::vector<Point<3>>&);

} // namespace upscaling
