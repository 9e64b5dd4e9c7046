// The preconditioners that need a network's matrix.
#include "network/petsc_backend.hpp"
#include "network/preconditioners.hpp"
#include "upscaling/problem.hpp"

#include <Eigen/SparseCholesky>

#include <utility>

namespace upscaling {
namespace {

constexpr double most_unknowns = 2e9; // indices have 32 bits
// CHOLMOD's supernodes do not pay below this.
constexpr std::size_t most_rows_without_cholmod = 1500;
// Nested dissection leaves fewer rows than this in the order in which they come.
constexpr std::size_t least_rows_to_dissect = 32;
// At a high contrast, rounding can make a pivot negative. Then the diagonal is enlarged by these shares in turn, for
// which the iteration makes up.
constexpr std::array diagonal_shifts{1e-15, 1e-13, 1e-11};

struct NetworkMatrix {
  std::vector<int> nodes; // the own free ones
  SparseMatrix rows;      // theirs, with columns numbered over all processes
};

struct MatrixEntry {
  int column;
  double value;
};

// Entries in one column are added up.
void append_row(SparseMatrix& matrix, int row, std::vector<MatrixEntry>& entries) {
  std::ranges::sort(entries, {}, &MatrixEntry::column);
  matrix.startVec(row);
  auto entry = entries.begin();
  while (entry != entries.end()) {
    const int column = entry->column;
    double sum = 0;
    for (; entry != entries.end() && entry->column == column; ++entry) sum += entry->value;
    matrix.insertBack(row, column) = sum;
  }
}

double ground_at(const Graph& /*graph*/, int /*node*/) { return 0; }
template <class Real> double ground_at(const Lattice<Real>& lattice, int node) {
  return lattice.ground.size() > 0 ? lattice.ground[node] : 0;
}

// Eigen's sparse matrices are copied where others would be moved, so this fills one.
template <class Network> void assemble(const Network& network, NetworkMatrix& matrix) {
  network.for_free_nodes([&](int node) { matrix.nodes.push_back(node); });
  const auto count = static_cast<int>(matrix.nodes.size());
  const double total = network.communicator->sum(count);
  if (total > most_unknowns)
    throw Error(std::string("there are more than 2e9 unknowns, which is beyond 32-bit indices"));

  constexpr int held = -1;
  std::vector<int> column_of(network.size(), held);
  const auto first_column = static_cast<int>(network.communicator->sum_before(count));
  for (int row = 0; row < count; ++row) column_of[matrix.nodes[row]] = first_column + row;
  network.halo.fill(column_of.data());

  matrix.rows.resize(count, static_cast<Eigen::Index>(total));
  matrix.rows.reserve(7 * matrix.rows.rows());
  std::vector<MatrixEntry> entries;
  for (int row = 0; row < count; ++row) {
    const int node = matrix.nodes[row];
    double diagonal = ground_at(network, node);
    entries.clear();
    network.for_links(node, [&](int other, double conductance, int) {
      if (column_of[other] == column_of[node]) return; // round a periodic lattice that is one site thick
      diagonal += conductance;
      if (column_of[other] != held) entries.push_back({.column = column_of[other], .value = -conductance});
    });
    entries.push_back({.column = column_of[node], .value = diagonal});
    append_row(matrix.rows, row, entries);
  }
  matrix.rows.finalize();
}

// Nested dissection (George, 1973): first the two halves of a box, and then the plane between them.
void dissect(std::span<int> rows, const std::vector<Cell3>& sites) {
  if (rows.size() < least_rows_to_dissect) return;
  Cell3 low = sites[rows.front()];
  Cell3 high = low;
  for (const int row : rows)
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], sites[row][axis]);
      high[axis] = std::max(high[axis], sites[row][axis]);
    }
  const int axis = std::ranges::max({0, 1, 2}, {}, [&](int along) { return high[along] - low[along]; });
  if (high[axis] - low[axis] < 2) return;
  const int middle = (low[axis] + high[axis]) / 2;
  const auto second = std::partition(rows.begin(), rows.end(), [&](int row) { return sites[row][axis] < middle; });
  const auto between = std::partition(second, rows.end(), [&](int row) { return sites[row][axis] > middle; });
  dissect({rows.begin(), second}, sites);
  dissect({second, between}, sites);
}

template <class Real> std::vector<int> elimination_order(const Lattice<Real>& lattice, const std::vector<int>& nodes) {
  std::vector<int> order(nodes.size());
  std::iota(order.begin(), order.end(), 0);
  std::vector<Cell3> sites(nodes.size());
  for (const int row : order) sites[row] = lattice.layout.site(lattice.site_of(nodes[row]));
  // On a periodic lattice the first planes are needed to cut it open, and so come last.
  const auto is_inner = [&](int row) {
    if (!lattice.communicator->shape().periodic) return true;
    const bool on_first_y_plane = sites[row][1] == 0 && lattice.layout.count[1] > 1;
    return sites[row][0] > 0 && sites[row][2] > 0 && !on_first_y_plane;
  };
  const auto inner_end = std::partition(order.begin(), order.end(), is_inner);
  dissect({order.begin(), inner_end}, sites);
  return order;
}

// CHOLMOD finds one.
std::vector<int> elimination_order(const Graph& /*graph*/, const std::vector<int>& /*nodes*/) { return {}; }

using VectorMap = std::function<Vector(const Vector&)>;

// Throws std::runtime_error if a pivot is not positive.
VectorMap factorise(const SparseMatrix& matrix, const std::vector<int>& order) {
  if (std::cmp_greater(matrix.rows(), most_rows_without_cholmod)) {
    const LinearSolver solve = order.empty() ? cholesky_solver(matrix) : cholesky_solver(matrix, order);
    return [solve](const Vector& load) -> Vector { return solve(load); };
  }
  using ByColumns = Eigen::SparseMatrix<double>;
  const auto factors = std::make_shared<Eigen::SimplicialLLT<ByColumns>>(ByColumns(matrix));
  if (factors->info() != Eigen::Success) throw std::runtime_error("the matrix is not positive definite");
  return [factors](const Vector& load) -> Vector { return factors->solve(load); };
}

VectorMap factorise_with_shifts(SparseMatrix& matrix, const std::vector<int>& order) {
  for (const double shift : diagonal_shifts) {
    try {
      return factorise(matrix, order);
    } catch (const std::runtime_error&) {
      matrix.diagonal() *= 1 + shift;
    }
  }
  return factorise(matrix, order);
}

// From a map on the free nodes to one on all entries.
template <class Real> Preconditioner<Real> on_nodes(std::vector<int> nodes, VectorMap solve) {
  return {
      .apply = [nodes = std::move(nodes), solve = std::move(solve)](SiteArray<Real>& load, SiteArray<Real>& result) {
        Vector values(nodes.size());
        for (int k = 0; k < values.size(); ++k) values[k] = load[nodes[k]];
        values = solve(values);
        for (int k = 0; k < values.size(); ++k) result[nodes[k]] = static_cast<Real>(values[k]);
      }};
}

template <class Real> Preconditioner<Real> without_free_nodes() {
  return {.apply = [](SiteArray<Real>&, SiteArray<Real>&) {}};
}

} // namespace

template <class Network> Preconditioner<typename Network::Real> cholesky(const Network& network) {
  using Real = typename Network::Real;
  assert(network.communicator->is_alone());
  NetworkMatrix matrix;
  assemble(network, matrix);
  if (matrix.nodes.empty()) return without_free_nodes<Real>();
  std::vector<int> order;
  if (matrix.nodes.size() > most_rows_without_cholmod) order = elimination_order(network, matrix.nodes);
  return on_nodes<Real>(std::move(matrix.nodes), factorise_with_shifts(matrix.rows, order));
}

template <class Network> Preconditioner<typename Network::Real> boomer_amg(const Network& network) {
  using Real = typename Network::Real;
  NetworkMatrix matrix;
  assemble(network, matrix);
  if (matrix.rows.cols() == 0) return without_free_nodes<Real>();
  const BoomerAmg cycle = petsc().boomer_amg(matrix.rows, !network.communicator->is_alone());
  Preconditioner<Real> result = on_nodes<Real>(std::move(matrix.nodes), cycle.apply);
  result.most_steps = cycle.most_steps;
  return result;
}

template Preconditioner<float> cholesky(const Lattice<float>&);
template Preconditioner<double> cholesky(const Lattice<double>&);
template Preconditioner<double> cholesky(const Graph&);
template Preconditioner<float> boomer_amg(const Lattice<float>&);
template Preconditioner<double> boomer_amg(const Lattice<double>&);
template Preconditioner<double> boomer_amg(const Graph&);

} // namespace upscaling
