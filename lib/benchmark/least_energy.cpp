// The least x · Ax with Cᵀx = e solves the saddle point system [A C; Cᵀ 0] [x; λ] = [0; e]. That is sparse, since each
// constraint lies in one cell. It needs no pivoting if each multiplier is eliminated after the nodes of its constraint.
#include "upscaling/cell_patch.hpp"
#include "upscaling/parallel.hpp"

#include <Eigen/SparseCholesky>

#include <numeric>
#include <stdexcept>

namespace upscaling {
namespace {

using ByColumns = Eigen::SparseMatrix<double>;
using Order = Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, int>;

// In place of the zero block stands −softness · diag(Cᵀ diag(A)⁻¹ C), which lets constraints be dependent.
constexpr double softness = 1e-11;

// The nodes of the patch come first, and then the multipliers, cell by cell.
struct SaddlePoint {
  ByColumns matrix;
  int first_of_own_cell = 0;
};

SaddlePoint saddle_point(const CellPatch& patch, const std::vector<CellFunctionals>& functionals, int own_cell) {
  std::vector<Eigen::Triplet<double>> entries;
  for (int row = 0; row < patch.stiffness.rows(); ++row)
    for (SparseMatrix::InnerIterator entry(patch.stiffness, row); entry; ++entry)
      entries.emplace_back(row, entry.index(), entry.value());
  const Vector diagonal = patch.stiffness.diagonal();
  SaddlePoint system;
  auto multiplier = static_cast<int>(patch.nodes.size());
  for (const int cell : patch.cells) {
    if (cell == own_cell) system.first_of_own_cell = multiplier;
    const auto& [nodes, weights] = functionals[cell];
    for (int column = 0; column < weights.cols(); ++column) {
      double scale = 0;
      for (int k = 0; k < std::ssize(nodes); ++k) {
        const int place = patch.position[nodes[k]];
        if (place < 0) continue;
        entries.emplace_back(place, multiplier, weights(k, column));
        entries.emplace_back(multiplier, place, weights(k, column));
        scale += weights(k, column) * weights(k, column) / diagonal[place];
      }
      entries.emplace_back(multiplier, multiplier, scale > 0 ? -softness * scale : -1);
      ++multiplier;
    }
  }
  system.matrix.resize(multiplier, multiplier);
  system.matrix.setFromTriplets(entries.begin(), entries.end());
  return system;
}

// The place of each row in the order of least degree, but with each multiplier put off until its nodes are gone.
Order elimination_order(const ByColumns& matrix, int nodes) {
  Order by_degree;
  Eigen::AMDOrdering<int>()(matrix.selfadjointView<Eigen::Lower>(), by_degree);
  Eigen::VectorXi turns = Order(by_degree.inverse()).indices();
  for (int multiplier = nodes; multiplier < matrix.cols(); ++multiplier)
    for (ByColumns::InnerIterator entry(matrix, multiplier); entry; ++entry)
      turns[multiplier] = std::max(turns[multiplier], turns[entry.index()]);
  Order rows(matrix.cols());
  rows.setIdentity();
  std::stable_sort(rows.indices().begin(), rows.indices().end(), [&](int a, int b) { return turns[a] < turns[b]; });
  return rows.inverse();
}

// The functions of one cell, with a row for each node of its patch.
struct LocalFunctions {
  std::vector<int> nodes;
  Matrix values;
};

LocalFunctions functions_of(const CoarseLevel<2>& level, const std::vector<CellFunctionals>& functionals, int cell,
                            int rings) {
  const CellPatch patch = patch_around(level, cell, rings);
  const auto nodes = static_cast<int>(patch.nodes.size());
  const Eigen::Index count = functionals[cell].weights.cols();
  if (nodes == 0) return {.nodes = {}, .values = Matrix(0, count)};
  const SaddlePoint system = saddle_point(patch, functionals, cell);
  const Order order = elimination_order(system.matrix, nodes);
  ByColumns ordered(system.matrix.rows(), system.matrix.cols());
  ordered.selfadjointView<Eigen::Upper>() = system.matrix.selfadjointView<Eigen::Lower>().twistedBy(order);
  const Eigen::SimplicialLDLT<ByColumns, Eigen::Upper, Eigen::NaturalOrdering<int>> factors(ordered);
  if (factors.info() != Eigen::Success) throw std::runtime_error("the problem on a patch is singular");
  Matrix targets = Matrix::Zero(ordered.rows(), count);
  targets.middleRows(system.first_of_own_cell, count).setIdentity();
  const Matrix solutions = order.inverse() * Matrix(factors.solve(Matrix(order * targets)));
  return {.nodes = patch.nodes, .values = solutions.topRows(nodes)};
}

void check_functionals(const CoarseLevel<2>& level, const std::vector<CellFunctionals>& functionals) {
  if (!level.problem().coefficient().symmetric())
    throw std::invalid_argument("a basis of least energy needs a symmetric coefficient");
  const auto is_node = [&](int node) { return node >= 0 && node < level.problem().mesh().node_count(); };
  const auto fits = [&](const CellFunctionals& some) {
    return some.weights.rows() == std::ssize(some.nodes) && std::ranges::all_of(some.nodes, is_node);
  };
  if (std::ssize(functionals) != level.mesh().element_count() || !std::ranges::all_of(functionals, fits))
    throw std::invalid_argument(
        "each coarse cell needs its functionals, with a row of weights for each of their nodes");
}

} // namespace

SparseMatrix least_energy_basis(const CoarseLevel<2>& level, const std::vector<CellFunctionals>& functionals,
                                int rings) {
  check_functionals(level, functionals);
  std::vector<LocalFunctions> parts(functionals.size());
  parallel_for(level.mesh().element_count(),
               [&](int cell) { parts[cell] = functions_of(level, functionals, cell, rings); });

  Eigen::VectorXi entries_in_row = Eigen::VectorXi::Zero(level.problem().mesh().node_count());
  Eigen::Index unknowns = 0;
  for (const LocalFunctions& part : parts) {
    entries_in_row(part.nodes).array() += static_cast<int>(part.values.cols());
    unknowns += part.values.cols();
  }
  if (entries_in_row.cast<double>().sum() > std::numeric_limits<int>::max())
    throw std::invalid_argument("the basis would have more than 2³¹ entries; take fewer rings");
  SparseMatrix basis(entries_in_row.size(), unknowns);
  basis.reserve(entries_in_row);
  Eigen::Index first = 0;
  for (const LocalFunctions& part : parts) {
    for (int row = 0; row < part.values.rows(); ++row)
      for (int k = 0; k < part.values.cols(); ++k) basis.insert(part.nodes[row], first + k) = part.values(row, k);
    first += part.values.cols();
  }
  basis.makeCompressed();
  return basis;
}

} // namespace upscaling
