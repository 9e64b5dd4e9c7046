// The preconditioners that need a network's matrix.
#include "darcy/lattice/preconditioners.hpp"
#include "petsc/backend.hpp"
#include "upscaling/problem.hpp"

#include <Eigen/SparseCholesky>

#include <utility>

namespace upscaling {
namespace {

struct Assembled {
  std::vector<int> nodes; // the own free ones
  SparseMatrix rows;      // theirs, with columns numbered over all processes
};

template <class Real> void assemble(const Network<Real>& network, Assembled& result) {
  network.for_free_nodes([&](int node) { result.nodes.push_back(node); });
  const auto count = static_cast<double>(result.nodes.size());
  const double total = network.team->sum(count);
  if (total > 2e9)
    throw std::invalid_argument("there are more than 2e9 unknowns, which is beyond PETSc's 32-bit indices");
  std::vector<int> number(network.size(), -1);
  for (int next = static_cast<int>(network.team->sum_before(count)); const int node : result.nodes)
    number[node] = next++;
  network.halo.fill(number.data());

  result.rows.resize(std::ssize(result.nodes), static_cast<Eigen::Index>(total));
  result.rows.reserve(7 * result.rows.rows());
  std::vector<std::pair<int, double>> entries;
  for (int row = 0; const int node : result.nodes) {
    entries.assign(1, {number[node], network.ground.size() > 0 ? network.ground[node] : 0});
    network.for_links(node, [&](int other, double conductance) {
      if (number[other] == number[node]) return; // round a periodic lattice that is one site thick
      entries[0].second += conductance;
      if (number[other] >= 0) entries.emplace_back(number[other], -conductance);
    });
    std::ranges::sort(entries);
    result.rows.startVec(row);
    double* last = nullptr;
    for (int previous = -1; const auto& [column, value] : entries) {
      if (std::exchange(previous, column) != column) *(last = &result.rows.insertBack(row, column)) = 0;
      *last += value;
    }
    ++row;
  }
  result.rows.finalize();
}

// Nested dissection: the two halves of a box, and then the plane between them.
void dissect(std::span<int> rows, const std::vector<Cell3>& sites) {
  if (rows.size() < 32) return;
  int axis = 0;
  std::array<int, 2> widest{};
  for (int along = 0; along < 3; ++along) {
    const auto [low, high] = std::ranges::minmax(rows, {}, [&](int row) { return sites[row][along]; });
    if (sites[high][along] - sites[low][along] <= widest[1] - widest[0]) continue;
    axis = along;
    widest = {sites[low][along], sites[high][along]};
  }
  if (widest[1] - widest[0] < 2) return;
  const int middle = (widest[0] + widest[1]) / 2;
  const auto second = std::partition(rows.begin(), rows.end(), [&](int row) { return sites[row][axis] < middle; });
  const auto between = std::partition(second, rows.end(), [&](int row) { return sites[row][axis] > middle; });
  dissect({rows.begin(), second}, sites);
  dissect({second, between}, sites);
}

template <class Real> Preconditioner<Real> on_nodes(std::vector<int> nodes, MatrixPreconditioner inverse) {
  const int most_steps = inverse.most_steps;
  return {[nodes = std::move(nodes), solve = std::move(inverse.apply)](SiteArray<Real>& load, SiteArray<Real>& result) {
            Vector values(nodes.size());
            for (int k = 0; k < values.size(); ++k) values[k] = load[nodes[k]];
            values = solve(values);
            for (int k = 0; k < values.size(); ++k) result[nodes[k]] = static_cast<Real>(values[k]);
          },
          most_steps};
}

std::function<Vector(const Vector&)> cholesky(const SparseMatrix& matrix, const std::vector<int>& order) {
  if (!order.empty())
    return [solve = cholesky_solver(matrix, order)](const Vector& load) -> Vector { return solve(load); };
  const auto factors =
      std::make_shared<Eigen::SimplicialLLT<Eigen::SparseMatrix<double>>>(Eigen::SparseMatrix<double>(matrix));
  if (factors->info() != Eigen::Success) throw std::runtime_error("the matrix is not positive definite");
  return [factors](const Vector& load) -> Vector { return factors->solve(load); };
}

} // namespace

template <class Real> Preconditioner<Real> factorised(const Network<Real>& network) {
  constexpr std::size_t most_without_cholmod = 1500; // whose supernodes do not pay below this
  Assembled matrix;
  assemble(network, matrix);
  if (matrix.nodes.empty()) return {[](SiteArray<Real>&, SiteArray<Real>&) {}};
  std::vector<int> order(matrix.nodes.size() > most_without_cholmod ? matrix.nodes.size() : 0);
  std::vector<Cell3> sites(order.size());
  for (int row = 0; row < std::ssize(order); ++row)
    sites[order[row] = row] = network.layout.site(network.site_of(matrix.nodes[row]));
  // On a periodic lattice the first planes separate too.
  const auto inner = std::partition(order.begin(), order.end(), [&](int row) {
    return !network.team->shape().periodic ||
           (sites[row][0] > 0 && sites[row][2] > 0 && (sites[row][1] > 0 || network.layout.count[1] == 1));
  });
  dissect({order.begin(), inner}, sites);
  // At a high contrast, rounding can make a pivot negative. The iteration makes up for a slightly larger diagonal.
  for (double shift = 1e-15;; shift *= 100) {
    try {
      return on_nodes<Real>(matrix.nodes, {cholesky(matrix.rows, order), 200});
    } catch (const std::runtime_error&) {
      if (shift > 1e-10) throw;
      matrix.rows.diagonal() *= 1 + shift;
    }
  }
}

template <class Real> Preconditioner<Real> boomer_amg(const Network<Real>& network) {
  Assembled matrix;
  assemble(network, matrix);
  if (matrix.rows.cols() == 0) return {[](SiteArray<Real>&, SiteArray<Real>&) {}};
  return on_nodes<Real>(matrix.nodes, petsc().boomer_amg(matrix.rows, !network.team->is_alone()));
}

template Preconditioner<float> factorised(const Network<float>&);
template Preconditioner<double> factorised(const Network<double>&);
template Preconditioner<float> boomer_amg(const Network<float>&);
template Preconditioner<double> boomer_amg(const Network<double>&);

} // namespace upscaling
