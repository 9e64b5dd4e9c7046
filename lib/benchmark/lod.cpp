// Localised orthogonal decomposition. It uses public headers only, as an outside method would.
// The fine scales are the functions whose quasi-interpolant is zero. Each hat function loses its energy projection
// onto them, which is summed from a *corrector* for each of its cells, solved on a patch around that cell.
#include "upscaling/benchmark.hpp"
#include "upscaling/cell_patch.hpp"
#include "upscaling/geometry.hpp"
#include "upscaling/parallel.hpp"

#include <Eigen/Cholesky>
#include <Eigen/SparseCholesky>

#include <stdexcept>
#include <utility>

namespace upscaling {
namespace {

using Entries = std::vector<Eigen::Triplet<double>>;

// Fine nodes × unknowns. A column is the mean, over the cells at a coarse node, of the value there of the L2 projection
// onto the cell's linear functions. It is left unscaled, since only its null space counts.
SparseMatrix quasi_interpolation(const CoarseLevel<2>& level, const std::vector<int>& unknown, Eigen::Index unknowns) {
  const Mesh<2>& fine = level.problem().mesh();
  Entries entries;
  for (int cell = 0; cell < level.mesh().element_count(); ++cell) {
    const Element<2>& corners = level.mesh().elements[cell];
    const Simplex<2> triangle(fine.nodes, corners);
    CornerMatrix<2> gram = CornerMatrix<2>::Zero();
    std::vector<CornerMatrix<2>> moments; // for each fine element, ∫ linear function · fine hat
    const auto [first, end] = fine_elements(level, cell);
    for (int e = first; e < end; ++e) {
      CornerMatrix<2> values;
      for (int k = 0; k < 3; ++k) values.col(k) = triangle.barycentric(fine.nodes[fine.elements[e][k]]);
      const double area = std::abs(signed_volume(fine.nodes, fine.elements[e]));
      gram += moments.emplace_back(area / 12 * values * (CornerMatrix<2>::Ones() + CornerMatrix<2>::Identity())) *
              values.transpose();
    }
    for (int e = first; e < end; ++e) {
      const CornerMatrix<2> projection = gram.inverse() * moments[e - first];
      for (int i = 0; i < 3; ++i)
        for (int k = 0; k < 3 && unknown[corners[i]] >= 0; ++k)
          entries.emplace_back(fine.elements[e][k], unknown[corners[i]], projection(i, k));
    }
  }
  SparseMatrix functionals(fine.node_count(), unknowns);
  functionals.setFromTriplets(entries.begin(), entries.end());
  return functionals;
}

// The x of Ax + Cλ = b with Cᵀx = 0, where `columns` is [C b] and b has three columns.
Matrix constrained_solve(const SparseMatrix& stiffness, const Batch& columns) {
  const Eigen::SimplicialLLT<Eigen::SparseMatrix<double>> factors{Eigen::SparseMatrix<double>(stiffness)};
  // Y = L⁻¹[C b] by whole rows, which is several times faster than by columns.
  Batch y = factors.permutationP() * columns;
  const Eigen::SparseMatrix<double>& lower = factors.matrixL().nestedExpression();
  for (int k = 0; k < lower.cols(); ++k) {
    Eigen::SparseMatrix<double>::InnerIterator entry(lower, k);
    y.row(k) /= entry.value();
    while (++entry) y.row(entry.index()) -= entry.value() * y.row(k);
  }
  const Eigen::Index count = columns.cols() - 3;
  Matrix gram = y.leftCols(count).transpose() * y;
  gram.diagonal() *= 1 + 1e-12; // where a patch has few fine nodes, its constraints are dependent
  const Matrix multipliers = gram.leftCols(count).ldlt().solve(gram.rightCols(3));
  const Matrix half = y.rightCols(3) - y.leftCols(count) * multipliers;
  return factors.permutationPinv() * Matrix(factors.matrixU().solve(half));
}

// Minus the correctors of one cell, as entries of the basis.
Entries corrections(const CoarseLevel<2>& level, int cell, int rings, const std::vector<int>& unknown,
                    const SparseMatrix& hats, const SparseMatrix& functionals) {
  const Mesh<2>& fine = level.problem().mesh();
  const CellPatch patch = patch_around(level, cell, rings);
  std::vector<int> constraint(hats.cols(), -1);
  int count = 0;
  for (const int member : patch.cells)
    for (const int node : level.mesh().elements[member])
      if (unknown[node] >= 0 && constraint[unknown[node]] < 0) constraint[unknown[node]] = count++;
  if (patch.nodes.empty() || count == 0) return {};

  Batch columns = Batch::Zero(std::ssize(patch.nodes), count + 3);
  for (const int node : patch.nodes)
    for (SparseMatrix::InnerIterator entry(functionals, node); entry; ++entry)
      columns(patch.position[node], constraint[entry.index()]) = entry.value();
  const Element<2>& corners = level.mesh().elements[cell];
  for (auto [e, end] = fine_elements(level, cell); e < end; ++e) {
    const Element<2>& nodes = fine.elements[e];
    const CornerMatrix<2> values = CornerMatrix<2>::NullaryExpr([&](Eigen::Index k, Eigen::Index i) {
      return unknown[corners[i]] < 0 ? 0 : hats.coeff(nodes[k], unknown[corners[i]]);
    });
    const CornerMatrix<2> loads = Simplex<2>(fine.nodes, nodes).stiffness(level.problem().coefficient()[e]) * values;
    for (int k = 0; k < 3; ++k)
      if (patch.position[nodes[k]] >= 0) columns.row(patch.position[nodes[k]]).tail<3>() += loads.row(k);
  }

  const Matrix correctors = constrained_solve(patch.stiffness, columns);
  Entries entries;
  for (int i = 0; i < 3; ++i)
    for (int k = 0; k < correctors.rows() && unknown[corners[i]] >= 0; ++k)
      entries.emplace_back(patch.nodes[k], unknown[corners[i]], -correctors(k, i));
  return entries;
}

} // namespace

UpscaledOperator lod(const CoarseLevel<2>& level, int rings) {
  if (!level.problem().coefficient().symmetric()) throw std::invalid_argument("lod needs a symmetric coefficient");
  std::vector<int> unknown;
  for (int count = 0; const bool on_boundary : level.mesh().on_boundary) unknown.push_back(on_boundary ? -1 : count++);
  const SparseMatrix hats = upscale(level, Method::p1).trial();
  const SparseMatrix functionals = quasi_interpolation(level, unknown, hats.cols());
  std::vector<Entries> parts(level.mesh().elements.size());
  parallel_for(level.mesh().element_count(),
               [&](int cell) { parts[cell] = corrections(level, cell, rings, unknown, hats, functionals); });
  Entries entries;
  for (Entries& part : parts) std::ranges::copy(std::exchange(part, {}), std::back_inserter(entries));
  SparseMatrix correction(hats.rows(), hats.cols());
  correction.setFromTriplets(entries.begin(), entries.end());
  return galerkin(level.problem(), SparseMatrix(hats + correction));
}

} // namespace upscaling
