#include "network/solver.hpp"

#include "network/conjugate_gradients.hpp"

namespace upscaling {
namespace {

bool forms_matrix(NetworkMethod method) {
  return method == NetworkMethod::cholesky || method == NetworkMethod::boomer_amg;
}

template <class Real> Preconditioner<Real> multigrid_of(const Lattice<Real>& lattice, NetworkMethod method) {
  return method == NetworkMethod::multigrid ? multigrid(lattice) : aggregation(lattice);
}

// A cycle need not be exact, so it can run on a rounded copy of the lattice, which halves its traffic with the memory.
class SinglePrecisionCycle {
public:
  SinglePrecisionCycle(const Lattice<double>& lattice, NetworkMethod method)
      : unit_(std::max({lattice.links[0].maxCoeff(), lattice.links[1].maxCoeff(), lattice.links[2].maxCoeff()})),
        copy_(lattice, 1 / unit_), cycle_(multigrid_of(copy_, method)), load_(zeros<float>(lattice.size())),
        result_(zeros<float>(lattice.size())) {
    assert(lattice.communicator->is_alone());
  }

  void apply(const SiteArray<double>& load, SiteArray<double>& result) {
    // What the held nodes have is no residual, and may be far larger.
    const auto free_load = (copy_.free != Lattice<float>::held).select(load, 0);
    const double scale = std::max(free_load.abs().maxCoeff(), std::numeric_limits<double>::min());
    load_ = (free_load / scale).cast<float>();
    cycle_.apply(load_, result_);
    result = result_.cast<double>() * (scale / unit_);
  }

private:
  double unit_;
  Lattice<float> copy_;
  Preconditioner<float> cycle_;
  SiteArray<float> load_;
  SiteArray<float> result_;
};

Preconditioner<double> in_single_precision(const Lattice<double>& lattice, NetworkMethod method) {
  const auto cycle = std::make_shared<SinglePrecisionCycle>(lattice, method);
  return {.apply = [cycle](SiteArray<double>& load, SiteArray<double>& result) { cycle->apply(load, result); }};
}

template <class Network> Preconditioner<double> matrix_preconditioner(const Network& network, NetworkMethod method) {
  return method == NetworkMethod::cholesky ? cholesky(network) : boomer_amg(network);
}

NetworkFacts facts_of(const Graph& graph) {
  return {.communicator = graph.communicator,
          .lattice = std::nullopt,
          .nodes = 1.0 * graph.size(),
          .has_negative_links = graph.has_negative_links()};
}

template <class Real> NetworkFacts facts_of(const Lattice<Real>& lattice) {
  return NetworkFacts::of_lattice(*lattice.communicator);
}

template <class Network> SiteArray<double> first_potential(const Network& network, const NetworkLoad& load) {
  assert(load.given.empty() || !load.axis);
  assert(load.sources.size() == 0 || load.sources.size() == network.size());
  SiteArray<double> potential = zeros<double>(network.size());
  for (const GivenPotential& given : load.given) {
    assert(network.free[given.node] == 0);
    potential[given.node] = given.value;
  }
  network.halo.fill(potential.data());
  return potential;
}

} // namespace

class NetworkSolver::State {
public:
  State(AnyNetwork network, SolverSettings settings)
      : network_(network), settings_(std::move(settings)),
        facts_(std::visit([](const auto* own) { return facts_of(*own); }, network)),
        methods_(methods_in_order(facts_, settings_)) {}

  NetworkMethod method() const { return methods_.front(); }

  std::optional<NetworkSolution> solve(const NetworkLoad& load, const Tolerance& tolerance,
                                       const StepCallback& on_step) {
    SolveTask task{.load = load, .tolerance = tolerance, .on_step = on_step};
    task.solution.potential = std::visit([&](const auto* own) { return first_potential(*own, load); }, network_);
    do { // each method goes on from where the last has left off
      if (!iteration_) std::visit([&](const auto* own) { set_up(*own); }, network_);
      task.solution.method = method();
      const Patience patience = patience_for(methods_, facts_, settings_);
      if (std::visit([&](const auto& own) { return own.iterate(task, patience); }, *iteration_))
        return std::move(task.solution);
    } while (hand_over());
    // Rounding may keep the estimate from its aim, although the tolerance is met.
    if (std::visit([&](const auto& own) { return own.prove(task); }, *iteration_)) return std::move(task.solution);
    return std::nullopt;
  }

private:
  template <class Network>
  void start(const Network& network, Preconditioner<typename Network::Real> preconditioner,
             std::optional<DrainageTree<typename Network::Slot>>& tree) {
    iteration_.emplace(
        ConjugateGradients<Network>{.network = network, .preconditioner = std::move(preconditioner), .tree = tree});
  }

  void set_up(const Lattice<float>& lattice) {
    if (!forms_matrix(method())) {
      start(lattice, multigrid_of(lattice, method()), lattice_tree_);
      return;
    }
    // Single precision may be why multigrid has stagnated. The copy has exactly the same conductances.
    if (!in_double_precision_) in_double_precision_.emplace(lattice, 1);
    set_up(*in_double_precision_);
  }

  void set_up(const Lattice<double>& lattice) {
    if (forms_matrix(method()))
      start(lattice, matrix_preconditioner(lattice, method()), lattice_tree_);
    else if (lattice.communicator->is_alone() && suits_single_precision(facts_.nodes, settings_))
      start(lattice, in_single_precision(lattice, method()), lattice_tree_);
    else
      start(lattice, multigrid_of(lattice, method()), lattice_tree_);
  }

  void set_up(const Graph& graph) {
    start(graph, forms_matrix(method()) ? matrix_preconditioner(graph, method()) : aggregation(graph), graph_tree_);
  }

  // Returns false, and keeps the method, if there is no other.
  bool hand_over() {
    const auto next = std::find_if(methods_.begin() + 1, methods_.end(), [&](NetworkMethod candidate) {
      return candidate == NetworkMethod::aggregation || can_run(candidate, facts_); // that one was checked at the start
    });
    if (next == methods_.end()) return false;
    methods_.erase(methods_.begin(), next);
    iteration_.reset();
    if (settings_.on_hand_over) settings_.on_hand_over(method());
    return true;
  }

  using AnyIteration =
      std::variant<ConjugateGradients<Lattice<float>>, ConjugateGradients<Lattice<double>>, ConjugateGradients<Graph>>;

  AnyNetwork network_;
  SolverSettings settings_;
  NetworkFacts facts_;
  std::vector<NetworkMethod> methods_; // those that are left
  std::optional<Lattice<double>> in_double_precision_;
  std::optional<DrainageTree<Lattice<double>::Slot>> lattice_tree_;
  std::optional<DrainageTree<Graph::Slot>> graph_tree_;
  std::optional<AnyIteration> iteration_; // with the first of the methods, once that is set up
};

NetworkSolver::NetworkSolver(AnyNetwork network, SolverSettings settings)
    : state_(std::make_unique<State>(network, std::move(settings))) {}

NetworkSolver::~NetworkSolver() = default;

NetworkMethod NetworkSolver::method() const { return state_->method(); }

std::optional<NetworkSolution> NetworkSolver::solve(const NetworkLoad& load, const Tolerance& tolerance,
                                                    const StepCallback& on_step) {
  return state_->solve(load, tolerance, on_step);
}

} // namespace upscaling
