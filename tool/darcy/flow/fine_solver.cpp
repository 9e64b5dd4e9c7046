#include "darcy/flow/fine_solver.hpp"

#include "darcy/lattice/descent.hpp"
#include "petsc/backend.hpp"

#include <utility>

namespace upscaling {
namespace {

// Beyond these a direct solve is the slower, or no longer fits CHOLMOD's indices.
constexpr int most_direct_in_3d = 50'000;
constexpr int most_direct_in_2d = 10'000'000;

// A problem's matrix as a network.
struct MeshLattice {
  std::unique_ptr<Team> team;
  std::unique_ptr<Network<float>> network;
  std::vector<int> entries; // of the free nodes
  double unit = 0;          // of conductance
};

// Nothing unless the nodes lie on a lattice, and the matrix links only neighbours along its axes.
template <int Dim> std::optional<MeshLattice> lattice_of(const FlowProblem<Dim>& problem) {
  const std::vector<Point<Dim>>& nodes = problem.mesh().nodes;
  std::vector<Cell3> sites(nodes.size());
  LatticeShape shape{{1, 1, 1}, Dim == 2};
  for (int axis = 0; axis < Dim; ++axis) {
    const int along = Dim == 2 ? 2 * axis : axis;
    std::map<double, int> index;
    for (const Point<Dim>& node : nodes)
      if (index.try_emplace(node[axis]).second &&
          shape.size() * static_cast<double>(index.size()) > 30.0 * static_cast<double>(nodes.size()))
        return std::nullopt;
    shape.sites[along] = 0;
    for (auto& [place, number] : index) number = shape.sites[along]++;
    for (std::size_t node = 0; node < nodes.size(); ++node) sites[node][along] = index.at(nodes[node][axis]);
  }
  // Nodes at one place follow each other, and all but the first are extra.
  const Layout layout(shape.sites, shape);
  std::vector<int> entries(nodes.size());
  std::vector<int> extra_sites;
  for (int node = 0, last = -1; node < std::ssize(nodes); ++node) {
    entries[node] = layout.entry(sites[node]);
    if (entries[node] < last) return std::nullopt;
    if (std::exchange(last, entries[node]) != entries[node]) continue;
    extra_sites.push_back(last);
    entries[node] = layout.size + static_cast<int>(extra_sites.size()) - 1;
  }

  MeshLattice lattice{std::make_unique<Team>(shape), {}, {}, problem.stiffness().coeffs().maxCoeff()};
  Network<float>& network =
      *(lattice.network = std::make_unique<Network<float>>(*lattice.team, shape.sites, extra_sites));
  for (const int node : problem.free_nodes()) network.free[lattice.entries.emplace_back(entries[node])] = 1;
  std::vector<ExtraLink> extra_links;
  for (int node = 0; node < std::ssize(nodes); ++node)
    for (SparseMatrix::InnerIterator entry(problem.stiffness(), node); entry; ++entry) {
      const int other = entry.index();
      const int offset = layout.entry(sites[other]) - layout.entry(sites[node]);
      const int axis = static_cast<int>(std::ranges::find(layout.stride, std::abs(offset)) - layout.stride.begin());
      if (other == node || (axis == 3 && std::abs(entry.value()) < 1e-9 * problem.stiffness().coeff(node, node)))
        continue; // round-off
      if (axis == 3 || entry.value() > 0) return std::nullopt;
      if (std::max(entries[node], entries[other]) >= layout.size)
        extra_links.push_back({entries[node], entries[other], axis, 1.0 * offset, -entry.value() / lattice.unit});
      else if (offset < 0)
        network.links[axis][entries[node]] = static_cast<float>(-entry.value() / lattice.unit);
    }
  network.set_extra_links(std::move(extra_links));
  return lattice;
}

MatrixPreconditioner lattice_cycle(const std::shared_ptr<const MeshLattice>& lattice, bool aggregates) {
  const int size = lattice->network->size();
  return {[lattice, cycle = aggregates ? aggregation(*lattice->network) : multigrid(*lattice->network),
           load = zeros<float>(size), result = zeros<float>(size)](const Vector& values) mutable {
            const double scale = std::max(values.lpNorm<Eigen::Infinity>(), 1e-300);
            for (int k = 0; k < values.size(); ++k) load[lattice->entries[k]] = static_cast<float>(values[k] / scale);
            cycle.apply(load, result);
            Vector found(values.size());
            for (int k = 0; k < values.size(); ++k) found[k] = result[lattice->entries[k]] * (scale / lattice->unit);
            return found;
          },
          aggregates ? 150 : 60};
}

// Flexible conjugate gradients, until the steps to come would gain less than tolerance² of the energy.
std::optional<Vector> conjugate_gradients(const SparseMatrix& matrix, Vector residual,
                                          const MatrixPreconditioner& inverse, double tolerance,
                                          const std::function<void(double)>& on_step) {
  Vector solution = Vector::Zero(residual.size());
  const double scale = residual.lpNorm<Eigen::Infinity>(); // keeps the squares in range
  if (scale == 0) return solution;
  residual /= scale;
  Vector direction = solution;
  Vector product = solution;
  std::vector<double> gains;
  for (double energy = 0, stiffness = 1; std::ssize(gains) < inverse.most_steps;) {
    const Vector proposal = inverse.apply(residual);
    direction = proposal - proposal.dot(product) / stiffness * direction;
    share_out(static_cast<int>(matrix.rows()), matrix.rows(), [&](int begin, int end) {
      product.segment(begin, end - begin).noalias() = matrix.middleRows(begin, end - begin) * direction;
    });
    stiffness = direction.dot(product);
    const double length = direction.dot(residual) / stiffness;
    if (!(stiffness > 0) || !std::isfinite(length)) break;
    solution += length * direction;
    residual -= length * product;
    energy += gains.emplace_back(length * length * stiffness);
    if (remaining_gain(gains) <= tolerance * tolerance * energy || residual.isZero(0)) return scale * solution;
    if (on_step) on_step(std::clamp(std::log(gains.back() / energy) / (2 * std::log(tolerance)), 0.0, 1.0));
  }
  return std::nullopt;
}

} // namespace

struct FineSolver::State {
  Solver asked;
  bool iterative;
  std::shared_ptr<const MeshLattice> lattice{}; // while our multigrid serves
  bool aggregates = false;
  double tolerance = full_accuracy;
  std::function<void(double)> on_step{};
  std::mutex turns{};
  std::mutex solving{}; // a preconditioner serves one thread
  SparseMatrix matrix{};
  MatrixPreconditioner inverse{};
  LinearSolver direct{};

  void prepare() {
    if (lattice) {
      inverse = lattice_cycle(lattice, aggregates);
    } else if (asked == Solver::petsc || has_petsc()) {
      SparseMatrix rows = matrix;
      inverse = petsc().boomer_amg(rows, false);
    } else {
      direct = cholesky_solver(matrix);
    }
  }

  Vector solve(const Vector& load) {
    const std::scoped_lock turn(solving);
    while (!direct) {
      if (std::optional<Vector> found = conjugate_gradients(matrix, load, inverse, tolerance, on_step)) return *found;
      if (!lattice)
        throw Failure(std::string("the fine solve did not converge. The contrast may be too high: ⟦inactive⟧ takes out "
                                  "cells that barely conduct, and ⟦solver cholmod⟧ is direct"));
      if (std::exchange(aggregates, true)) lattice = nullptr;
      prepare();
    }
    return direct(load);
  }
};

FineSolver::FineSolver(Solver asked, int dimension, int nodes)
    : state_(new State{asked, asked == Solver::automatic
                                  ? nodes > (dimension == 2 ? most_direct_in_2d : most_direct_in_3d)
                                  : asked != Solver::cholmod}) {}

Factoriser FineSolver::factoriser() const {
  if (!is_iterative()) return {};
  return [state = state_](const SparseMatrix& matrix) -> LinearSolver {
    state->matrix = matrix;
    state->prepare();
    return [state](const Matrix& loads) {
      Matrix solutions(loads.rows(), loads.cols());
      for (int k = 0; k < solutions.cols(); ++k) solutions.col(k) = state->solve(loads.col(k));
      return solutions;
    };
  };
}

template <int Dim> void FineSolver::serve(const FlowProblem<Dim>& problem) const {
  if (!is_iterative() || state_->asked == Solver::petsc) return;
  const Vector diagonal = problem.stiffness().diagonal();
  state_->aggregates = diagonal.maxCoeff() > 3e3 * diagonal.minCoeff();
  if (std::optional<MeshLattice> found = lattice_of(problem))
    state_->lattice = std::make_shared<const MeshLattice>(std::move(*found));
}

bool FineSolver::is_iterative() const { return state_->iterative; }

const char* FineSolver::name() const {
  if (state_->lattice) return "CG with our multigrid";
  return is_iterative() && (state_->asked == Solver::petsc || has_petsc()) ? "CG with BoomerAMG" : "CHOLMOD";
}

FineSolver::Turn::Turn(const FineSolver& solver, double tolerance, std::function<void(double)> on_step)
    : solver_(solver) {
  if (!solver.is_iterative()) return;
  lock_ = std::unique_lock(solver.state_->turns);
  solver.state_->tolerance = tolerance;
  solver.state_->on_step = std::move(on_step);
}

FineSolver::Turn::~Turn() {
  if (!lock_) return;
  solver_.state_->tolerance = full_accuracy;
  solver_.state_->on_step = {};
}

template void FineSolver::serve(const FlowProblem<2>&) const;
template void FineSolver::serve(const FlowProblem<3>&) const;

} // namespace upscaling
