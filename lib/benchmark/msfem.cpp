// Multiscale finite elements with one ring of oversampling. It uses public headers only, as an outside method would.
#include "upscaling/benchmark.hpp"
#include "upscaling/cell_patch.hpp"
#include "upscaling/geometry.hpp"
#include "upscaling/parallel.hpp"

#include <Eigen/SparseCholesky>

#include <set>
#include <stdexcept>

namespace upscaling {
namespace {

using Entries = std::vector<Eigen::Triplet<double>>;

struct CellShare {
  Entries matrix;
  Entries test;
  Entries trial;
  std::set<int> nodes;
};

// F − x at the nodes of the patch, where div(a∇F) = 0 inside it and F = x on its boundary.
Matrix displacements(const FineProblem<2>& problem, const CellPatch& patch) {
  const std::vector<Point<2>>& x = problem.mesh().nodes;
  Matrix residuals = Matrix::Zero(std::ssize(patch.nodes), 2);
  if (patch.nodes.empty()) return residuals;
  for (const int node : patch.nodes)
    for (SparseMatrix::InnerIterator entry(problem.stiffness(), node); entry; ++entry)
      residuals.row(patch.position[node]) -= entry.value() * (x[entry.index()] - x[node]);
  return Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>>(Eigen::SparseMatrix<double>(patch.stiffness))
      .solve(residuals);
}

// `unknown` is −1 for the coarse nodes on the boundary.
CellShare share_of(const CoarseLevel<2>& level, int cell, const std::vector<int>& unknown) {
  const Mesh<2>& fine = level.problem().mesh();
  const CellPatch patch = patch_around(level, cell, 1);
  const Matrix moves = displacements(level.problem(), patch);
  const auto image = [&](int node) -> Point<2> {
    return patch.position[node] < 0 ? fine.nodes[node] : fine.nodes[node] + moves.row(patch.position[node]).transpose();
  };
  const Element<2>& corners = level.mesh().elements[cell];
  const std::vector<Point<2>> images{image(corners[0]), image(corners[1]), image(corners[2])};
  if (is_degenerate<2>(images, {0, 1, 2}))
    throw std::runtime_error("the local F flattens coarse element " + std::to_string(cell));
  const Simplex<2> deformed(images, {0, 1, 2});

  CornerMatrix<2> matrix = CornerMatrix<2>::Zero();
  std::map<int, double> weights; // of the vertex rule within the cell
  for (auto [e, end] = fine_elements(level, cell); e < end; ++e) {
    const Simplex<2> triangle(fine.nodes, fine.elements[e]);
    CornerMatrix<2> values; // a row for each of the triangle's nodes, and a column for each ξ
    for (int k = 0; k < 3; ++k) {
      values.row(k) = deformed.barycentric(image(fine.elements[e][k]));
      weights[fine.elements[e][k]] += triangle.volume / 3;
    }
    matrix += values.transpose() * triangle.stiffness(level.problem().coefficient()[e]) * values;
  }

  CellShare share;
  for (int i = 0; i < 3; ++i) {
    const int column = unknown[corners[i]];
    for (int j = 0; j < 3 && column >= 0; ++j)
      if (unknown[corners[j]] >= 0) share.matrix.emplace_back(column, unknown[corners[j]], matrix(i, j));
    for (const auto& [node, weight] : weights) {
      share.nodes.insert(node);
      if (column < 0) continue;
      const double xi = deformed.barycentric(image(node))[i];
      share.test.emplace_back(node, column, weight * xi);
      if (!fine.on_boundary[node]) share.trial.emplace_back(node, column, xi);
    }
  }
  return share;
}

} // namespace

UpscaledOperator msfem(const CoarseLevel<2>& level) {
  if (!level.problem().coefficient().symmetric()) throw std::invalid_argument("msfem needs a symmetric coefficient");
  std::vector<int> unknown;
  int unknowns = 0;
  for (const bool on_boundary : level.mesh().on_boundary) unknown.push_back(on_boundary ? -1 : unknowns++);
  std::vector<CellShare> shares(level.mesh().elements.size());
  parallel_for(level.mesh().element_count(), [&](int cell) { shares[cell] = share_of(level, cell, unknown); });

  const auto sum = [&](Entries CellShare::*part, int rows) {
    Entries entries;
    for (const CellShare& share : shares) entries.insert(entries.end(), (share.*part).begin(), (share.*part).end());
    SparseMatrix matrix(rows, unknowns);
    matrix.setFromTriplets(entries.begin(), entries.end());
    return matrix;
  };
  const int nodes = level.problem().mesh().node_count();
  Vector cells_at = Vector::Zero(nodes);
  for (const CellShare& share : shares)
    for (const int node : share.nodes) ++cells_at[node];
  return {sum(&CellShare::matrix, unknowns), sum(&CellShare::test, nodes),
          cells_at.cwiseInverse().asDiagonal() * sum(&CellShare::trial, nodes), Symmetry::symmetric};
}

} // namespace upscaling
