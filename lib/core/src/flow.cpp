#include "upscaling/flow.hpp"

#include "assembly.hpp"
#include "dissection.hpp"
#include "solvers.hpp"
#include "sparse.hpp"
#include "topology.hpp"

#include <map>
#include <mutex>
#include <stdexcept>

namespace upscaling {
namespace {

// The connected parts of a pattern's graph in which `anchors` is zero throughout.
std::vector<std::vector<int>> unanchored_parts(const SparseMatrix& pattern, const Vector& anchors) {
  std::vector<std::vector<int>> parts;
  std::vector<bool> seen(pattern.rows());
  for (int start = 0; start < pattern.rows(); ++start) {
    if (seen[start]) continue;
    seen[start] = true;
    std::vector<int> part{start};
    for (std::size_t next = 0; next < part.size(); ++next)
      for (SparseMatrix::InnerIterator entry(pattern, part[next]); entry; ++entry)
        if (!seen[entry.index()]) {
          seen[entry.index()] = true;
          part.push_back(entry.index());
        }
    if (std::ranges::any_of(part, [&](int node) { return anchors[node] > 0; })) continue;
    std::ranges::sort(part);
    parts.push_back(std::move(part));
  }
  std::ranges::stable_sort(parts, std::greater(), &std::vector<int>::size);
  return parts;
}

// ∫ data · φ_i over one side. The rule's points lie inside the facets, so data that jump at a corner do no harm.
template <int Dim> Vector side_sources(const Mesh<Dim>& mesh, const Side<Dim>& side, const ScalarField<Dim>& data) {
  Vector sources = Vector::Zero(mesh.node_count());
  const double near = Dim == 2 ? 0.5 + std::sqrt(3.0) / 6 : 2.0 / 3; // Gauss's, exact for linear data
  for (const Facet<Dim>& facet : side.facets) {
    Eigen::Matrix<double, Dim, Dim - 1> edges;
    for (int k = 1; k < Dim; ++k) edges.col(k - 1) = mesh.nodes[facet[k]] - mesh.nodes[facet[0]];
    const double size = std::sqrt((edges.transpose() * edges).determinant()) / (Dim - 1);
    for (int corner = 0; corner < Dim; ++corner) {
      Point<Dim> weights = Point<Dim>::Constant((1 - near) / (Dim - 1));
      weights[corner] = near;
      sources(facet) += size / Dim * data(mesh.nodes[facet[0]] + edges * weights.template tail<Dim - 1>()) * weights;
    }
  }
  return sources;
}

} // namespace

template <int Dim> struct FlowProblem<Dim>::State {
  Mesh<Dim> mesh;
  Coefficient<Dim> coefficient;
  std::vector<Side<Dim>> sides;
  Factoriser factoriser;
  SparseMatrix stiffness{};
  Vector weights{};
  Vector diagonal{};
  std::vector<std::vector<int>> given_nodes{}; // of each side
  Vector givers{};                             // how many sides give a node's value
  std::vector<std::vector<int>> closed_regions{};
  std::once_flag factorised{};
  std::vector<int> free{}; // the nodes that are neither given nor pinned
  LinearSolver solver{};

  void find_free_nodes() {
    Vector held = givers;
    for (const std::vector<int>& region : closed_regions) // one node fixes the constant, best where it conducts well
      held[std::ranges::max(region, {}, [&](int node) { return diagonal[node]; })] = 1;

    for (int node = 0; node < mesh.node_count(); ++node)
      if (held[node] == 0) free.push_back(node);
  }

  void factorise() {
    if (free.empty()) return;
    const SparseMatrix matrix = submatrix(stiffness, free);
    solver = (factoriser ? factoriser : cholmod_factoriser(matrix, dissection_order<Dim>({&mesh, 1}, free)))(matrix);
  }
};

template <int Dim>
FlowProblem<Dim>::FlowProblem(Mesh<Dim> mesh, Coefficient<Dim> coefficient, std::vector<Side<Dim>> sides,
                              Factoriser factoriser)
    : state_(new State{std::move(mesh), std::move(coefficient), std::move(sides), std::move(factoriser)}) {
  State& state = *state_;
  const int nodes = state.mesh.node_count();
  if (state.coefficient.size() != state.mesh.element_count() || !state.coefficient.symmetric())
    throw std::invalid_argument("the coefficient must be symmetric, with a value for each element");
  state.givers = Vector::Zero(nodes);
  for (const Side<Dim>& side : state.sides) {
    std::vector<int>& given = state.given_nodes.emplace_back();
    for (const Facet<Dim>& facet : side.facets) {
      if (std::ranges::min(facet) < 0 || std::ranges::max(facet) >= nodes)
        throw std::invalid_argument("the side " + side.name + " has an unknown node");
      if (side.condition == Condition::value) given.insert(given.end(), facet.begin(), facet.end());
    }
    std::ranges::sort(given);
    given.erase(std::unique(given.begin(), given.end()), given.end());
    for (const int node : given) ++state.givers[node];
  }
  SparseMatrix pattern = sparsity_pattern(state.mesh);
  state.closed_regions = unanchored_parts(pattern, state.givers);
  add_stiffness(pattern, state.mesh, state.coefficient);
  pattern.prune([](Eigen::Index, Eigen::Index, double value) { return value != 0; }); // on a grid, the diagonals
  pattern.data().squeeze();
  state.stiffness.swap(pattern);
  state.diagonal = state.stiffness.diagonal();
  state.weights = nodal_weights(state.mesh);
  state.find_free_nodes();
}

template <int Dim> const Mesh<Dim>& FlowProblem<Dim>::mesh() const { return state_->mesh; }
template <int Dim> const Coefficient<Dim>& FlowProblem<Dim>::coefficient() const { return state_->coefficient; }
template <int Dim> const std::vector<Side<Dim>>& FlowProblem<Dim>::sides() const { return state_->sides; }
template <int Dim> const SparseMatrix& FlowProblem<Dim>::stiffness() const { return state_->stiffness; }
template <int Dim> const Vector& FlowProblem<Dim>::weights() const { return state_->weights; }
template <int Dim> const std::vector<int>& FlowProblem<Dim>::free_nodes() const { return state_->free; }
template <int Dim> bool FlowProblem<Dim>::is_given(int node) const { return state_->givers[node] > 0; }
template <int Dim> const std::vector<std::vector<int>>& FlowProblem<Dim>::closed_regions() const {
  return state_->closed_regions;
}

template <int Dim> Vector FlowProblem<Dim>::point_source(const Point<Dim>& point) const {
  for (const Element<Dim>& element : mesh().elements) {
    const CornerValues<Dim> shares = Simplex<Dim>(mesh().nodes, element).barycentric(point);
    if (!(shares.array() >= -1e-7).all()) continue; // wide enough for round-off at map coordinates
    Vector sources = Vector::Zero(mesh().node_count());
    sources(element) = shares;
    return sources;
  }
  throw std::invalid_argument("the point lies outside the domain");
}

template <int Dim> Vector FlowProblem<Dim>::inflow_sources(const BoundaryData<Dim>& data) const {
  if (!data.empty() && data.size() != sides().size())
    throw std::invalid_argument("the boundary data need a field for each side");
  Vector sources = Vector::Zero(mesh().node_count());
  for (std::size_t k = 0; k < data.size(); ++k)
    if (data[k] && sides()[k].condition == Condition::inflow) sources += side_sources(mesh(), sides()[k], data[k]);
  return sources;
}

template <int Dim> Vector FlowProblem<Dim>::given_values(const BoundaryData<Dim>& data) const {
  Vector values = Vector::Zero(mesh().node_count());
  for (std::size_t k = 0; k < data.size(); ++k)
    for (const int node : state_->given_nodes.at(k))
      if (data[k]) values[node] += data[k](mesh().nodes[node]) / state_->givers[node];
  return values;
}

template <int Dim> double FlowProblem<Dim>::imbalance(const Vector& sources, int region) const {
  const Vector inside = sources(closed_regions().at(region));
  return std::abs(inside.sum()) > 1e-9 * inside.lpNorm<1>() ? inside.sum() : 0;
}

template <int Dim> void FlowProblem<Dim>::balance(Eigen::Ref<Matrix> sources) const {
  for (const std::vector<int>& region : closed_regions()) {
    const Vector drain = state_->diagonal(region) / state_->diagonal(region).sum();
    for (auto column : sources.colwise()) column(region) -= column(region).sum() * drain;
  }
}

template <int Dim> void FlowProblem<Dim>::centre(Eigen::Ref<Matrix> solutions) const {
  for (const std::vector<int>& region : closed_regions()) {
    const Vector shares = weights()(region) / weights()(region).sum();
    for (auto column : solutions.colwise()) column(region).array() -= shares.dot(column(region));
  }
}

template <int Dim> Matrix FlowProblem<Dim>::solve_homogeneous(Matrix sources) const {
  if (sources.rows() != mesh().node_count()) throw std::invalid_argument("the sources need a value for each node");
  std::call_once(state_->factorised, [this] { state_->factorise(); });
  balance(sources);
  const std::vector<int>& free = state_->free;
  const auto columns = Eigen::seqN(0, sources.cols());
  const Matrix values = free.empty() ? Matrix(0, sources.cols()) : state_->solver(sources(free, columns));
  if (!values.allFinite()) throw std::runtime_error("the fine solution is not finite");
  sources.setZero();
  sources(free, columns) = values;
  centre(sources);
  return sources;
}

template <int Dim> Vector FlowProblem<Dim>::solve_boundary(const BoundaryData<Dim>& data) const {
  const Vector values = given_values(data);
  return values + solve_homogeneous(inflow_sources(data) - outflows(values));
}

template <int Dim> Vector FlowProblem<Dim>::solve(const Vector& sources, const BoundaryData<Dim>& data) const {
  if (sources.size() != mesh().node_count()) throw std::invalid_argument("the sources need a value for each node");
  const Vector total = sources + inflow_sources(data);
  for (int region = 0; region < std::ssize(closed_regions()); ++region)
    if (imbalance(total, region) != 0)
      throw std::invalid_argument("the sources of a closed region do not balance, so there is no steady state");
  const Vector values = given_values(data);
  return values + solve_homogeneous(total - outflows(values));
}

template <int Dim>
std::vector<double> FlowProblem<Dim>::inflows(const Vector& solution, const Vector& sources,
                                              const BoundaryData<Dim>& data) const {
  // What a given node needs beyond its own sources must come through the boundary.
  const Vector reactions = outflows(solution) - sources - inflow_sources(data);
  std::vector<double> totals = corner_inflows(solution);
  for (std::size_t k = 0; k < totals.size(); ++k) {
    for (const int node : state_->given_nodes[k]) totals[k] += reactions[node] / state_->givers[node];
    if (sides()[k].condition == Condition::inflow && !data.empty() && data[k])
      totals[k] = side_sources(mesh(), sides()[k], data[k]).sum();
  }
  return totals;
}

template <int Dim> Vector FlowProblem<Dim>::outflows(const Vector& field) const {
  if (field.size() != mesh().node_count()) throw std::invalid_argument("the field needs a value for each node");
  Vector sums = Vector::Zero(field.size());
  for (int node = 0; node < field.size(); ++node)
    for (SparseMatrix::InnerIterator entry(stiffness(), node); entry; ++entry)
      sums[node] += entry.value() * (field[entry.index()] - field[node]);
  return sums;
}

// At a shared node each side takes the flux through its own facets there, and only what is left is split equally.
template <int Dim> std::vector<double> FlowProblem<Dim>::corner_inflows(const Vector& solution) const {
  std::vector<double> shifts(sides().size());
  const auto is_shared = [&](int node) { return state_->givers[node] > 1; };
  std::multimap<Facet<Dim>, std::size_t> side_of;
  for (std::size_t k = 0; k < sides().size(); ++k)
    for (const Facet<Dim>& facet : sides()[k].facets)
      if (sides()[k].condition == Condition::value && std::ranges::any_of(facet, is_shared)) side_of.emplace(facet, k);
  if (side_of.empty()) return shifts;

  // `inflow` at each node of the facet goes to its own side, in place of equal shares to all sides at the node.
  const auto credit = [&](const Facet<Dim>& facet, std::size_t side, double inflow) {
    for (const int node : facet) {
      shifts[side] += inflow;
      for (std::size_t k = 0; k < shifts.size(); ++k)
        if (std::ranges::binary_search(state_->given_nodes[k], node)) shifts[k] -= inflow / state_->givers[node];
    }
  };
  for (int e = 0; e < mesh().element_count(); ++e) {
    if (std::ranges::none_of(mesh().elements[e], is_shared)) continue;
    const Simplex<Dim> simplex(mesh().nodes, mesh().elements[e]);
    for (int opposite = 0; opposite <= Dim; ++opposite) {
      const double inflow = simplex.volume * simplex.gradients.col(opposite).dot(flux(solution, e));
      const auto [first, end] = side_of.equal_range(facet_of<Dim>(mesh().elements[e], opposite));
      for (auto found = first; found != end; ++found) credit(found->first, found->second, inflow);
    }
  }
  return shifts;
}

template <int Dim> Point<Dim> FlowProblem<Dim>::flux(const Vector& solution, int element) const {
  const Element<Dim>& corners = mesh().elements[element];
  return -coefficient()[element] * (Simplex<Dim>(mesh().nodes, corners).gradients *
                                    (CornerValues<Dim>(solution(corners)).array() - solution[corners[0]]).matrix());
}

template class FlowProblem<2>;
template class FlowProblem<3>;

} // namespace upscaling
