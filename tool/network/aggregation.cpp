// Multigrid by links, for any graph. Its cycle is that of multigrid.cpp, but its groups are those of pairing.hpp, so it
// copes with barriers and high contrasts. Its levels are graphs, smoothed by plain Gauss–Seidel. Only the finest level
// of a lattice stays what it is, and needs no indices.
#include "network/k_cycle.hpp"
#include "network/pairing.hpp"
#include "network/preconditioners.hpp"
#include "network/smoother.hpp"

#include <deque>

namespace upscaling {
namespace {

// These were chosen on SPE10 and on random voxels. None changes the time by much.
constexpr double first_least_strength = 1.0 / 8;
constexpr int rounds_at_first_strength = 2; // after these pairing has stalled, and each round halves that strength
constexpr int level_shrinking = 5;          // from one level to the next, at least
constexpr double over_correction_of_groups = 1.35; // a correction that is constant on each group is too stiff
// So many halvings take the least strength below the smallest double.
constexpr int most_rounds = 2000;

// A Lattice or a Graph, as the `Nodes` of pairing.hpp.
template <class Network> struct FinestNodes {
  using Real = typename Network::Real;
  const Network& network;
  const Real* inverse;         // of the diagonal; 0 at nodes that are held
  std::vector<int> own_node{}; // that which each entry stands for, if there is a periodic rim

  int size() const { return network.size(); }
  bool is_free(int node) const { return inverse[node] > 0; }
  Real ground_of(int /*node*/) const { return 0; }
  template <class Visit> void for_links(int node, const Visit& visit) const {
    network.for_links(node, [&](int other, auto conductance, int) {
      visit(own_node.empty() ? other : own_node[other], static_cast<Real>(conductance));
    });
  }
};

template <class Real> struct Grouping {
  GroupGraph<Real> graph;
  std::vector<int> group_of; // for each node of the level above
};

// Pairs are paired again, until there are few enough for a level.
template <class Real, class Nodes> Grouping<Real> group_nodes(const Nodes& nodes, const Real* inverse, int free_nodes) {
  double least_strength = first_least_strength;
  const auto diagonal = [&](int node) { return 1.0 / inverse[node]; };
  Groups groups = pair_up(nodes, diagonal, least_strength);
  Grouping<Real> result{.graph = merge_groups<Real>(nodes, groups), .group_of = std::move(groups.of_node)};
  for (int round = 1; result.graph.size() > free_nodes / level_shrinking; ++round) {
    if (round > rounds_at_first_strength) least_strength /= 2;
    if (round > most_rounds)
      throw Failure(std::string("the contrast is beyond double precision: some links vanish beside the others"));
    const std::vector<double> weights = std::move(groups.weights);
    const auto weight = [&](int node) { return weights[node]; };
    groups = pair_up(result.graph, weight, least_strength);
    result.graph = merge_groups<Real>(result.graph, groups);
    for (int& group : result.group_of)
      if (group != Groups::none) group = groups.of_node[group];
  }
  return result;
}

template <class Real> struct GraphLevel {
  GroupGraph<Real> graph;
  std::vector<int> group_of;    // for each node of the level above
  std::vector<int> later_links; // where those of each node that lead to later nodes start
  std::vector<Real> inverse;    // of the diagonal
  CoarseProblem<Real> problem{};

  explicit GraphLevel(Grouping<Real> grouping)
      : graph(std::move(grouping.graph)), group_of(std::move(grouping.group_of)) {
    const auto begin = graph.links.begin();
    for (int node = 0; node < graph.size(); ++node) {
      const auto leads_back = [&](const Link<Real>& link) { return link.to < node; };
      const auto later = std::partition(begin + graph.starts[node], begin + graph.starts[node + 1], leads_back);
      later_links.push_back(static_cast<int>(later - begin));
      Real diagonal = graph.ground[node];
      graph.for_links(node, [&](int, Real conductance) { diagonal += conductance; });
      inverse.push_back(diagonal > 0 ? 1 / diagonal : 0);
    }
  }

  // Σ conductance · u at the far end, over the links from `first` to `end` − 1.
  Real neighbour_sum(int first, int end, const SiteArray<Real>& u) const {
    Real sum = 0;
    for (int k = first; k < end; ++k) sum += graph.links[k].conductance * u[graph.links[k].to];
    return sum;
  }

  Products multiply(const SiteArray<Real>& x, SiteArray<Real>& product) const {
    Products sums{};
    for (int node = 0; node < graph.size(); ++node) {
      Real outflow = graph.ground[node] * x[node];
      graph.for_links(node, [&](int other, Real conductance) { outflow += conductance * (x[node] - x[other]); });
      product[node] = outflow;
      sums.energy += x[node] * outflow;
      sums.with_other += x[node] * problem.load[node];
    }
    return sums;
  }

  // Adds a residual of the level above to the load of its group.
  void add_to_load(int node_above, Real residual) {
    const int group = group_of[node_above];
    if (group != Groups::none) problem.load[group] += residual;
  }
};

template <class Real> class GraphLevels {
public:
  // `nodes_above` counts the level above the first, or is 0 if there is none.
  GraphLevels(Grouping<Real> first, double nodes_above) : alone_(LatticeShape{}) {
    levels_.emplace_back(std::move(first));
    while (levels_.back().graph.size() > 0) {
      const GraphLevel<Real>& last = levels_.back();
      levels_.emplace_back(group_nodes(last.graph, last.inverse.data(), last.graph.size()));
    }
    double last_iterated = std::max<double>(nodes_above, levels_.front().graph.size());
    for (GraphLevel<Real>& level : levels_)
      level.problem.allocate(level.graph.size(), level.graph.size(), last_iterated);
  }

  GraphLevel<Real>& first() { return levels_.front(); }

  // Solves a level for its load, and adds a multiple of the solution to a field on the level above.
  void correct(std::size_t number, double factor, SiteArray<Real>& above) {
    GraphLevel<Real>& level = levels_[number];
    if (level.graph.size() == 0) return;
    const auto cycle_below = [&](SiteArray<Real>& result) { cycle(number, result); };
    const auto multiply = [&](const SiteArray<Real>& x, SiteArray<Real>& product) {
      return level.multiply(x, product);
    };
    level.problem.solve(alone_, cycle_below, multiply);

    for_pieces(above.size(), [&](Eigen::Index begin, Eigen::Index count) {
      for (Eigen::Index node = begin; node < begin + count; ++node) {
        const int group = level.group_of[node];
        if (group != Groups::none) above[node] += static_cast<Real>(factor) * level.problem.solution[group];
      }
    });
  }

private:
  void cycle(std::size_t number, SiteArray<Real>& u) {
    const GraphLevel<Real>& level = levels_[number];
    const std::vector<int>& starts = level.graph.starts;
    const SiteArray<Real>& load = level.problem.load;
    const int size = level.graph.size();
    // 1. Gauss–Seidel from zero, in which the later nodes do not yet count.
    for (int node = 0; node < size; ++node)
      u[node] = level.inverse[node] * (load[node] + level.neighbour_sum(starts[node], level.later_links[node], u));
    // 2. So the residual is what those add.
    GraphLevel<Real>& coarse = levels_[number + 1];
    coarse.problem.load.setZero();
    for (int node = 0; node < size; ++node)
      coarse.add_to_load(node, level.neighbour_sum(level.later_links[node], starts[node + 1], u));
    correct(number + 1, over_correction_of_groups, u);
    // 3. Gauss–Seidel backwards.
    for (int node = size - 1; node >= 0; --node)
      u[node] = level.inverse[node] * (load[node] + level.neighbour_sum(starts[node], starts[node + 1], u));
  }

  Communicator alone_;
  std::deque<GraphLevel<Real>> levels_; // the last is empty
};

template <class Real> class LatticeAggregation {
public:
  explicit LatticeAggregation(const Lattice<Real>& lattice)
      : smoother_(lattice), free_nodes_(static_cast<int>((smoother_.inverse > 0).count())),
        levels_(group_sites(), free_nodes_) {}

  void cycle(SiteArray<Real>& load, SiteArray<Real>& u) {
    smoother_.presmooth(load, u);
    restrict_residual(load, u);
    levels_.correct(0, over_correction_of_groups, u);
    smoother_.postsmooth(load, u);
  }

private:
  Grouping<Real> group_sites() const {
    const Lattice<Real>& lattice = smoother_.lattice;
    assert(lattice.communicator->is_alone());
    FinestNodes<Lattice<Real>> nodes{.network = lattice, .inverse = smoother_.inverse.data()};
    if (lattice.communicator->shape().periodic) {
      nodes.own_node.resize(lattice.size());
      std::iota(nodes.own_node.begin(), nodes.own_node.end(), 0);
      lattice.halo.fill(nodes.own_node.data());
    }
    return group_nodes(nodes, nodes.inverse, free_nodes_);
  }

  void restrict_residual(const SiteArray<Real>& load, const SiteArray<Real>& u) {
    const Lattice<Real>& lattice = smoother_.lattice;
    const Layout& layout = lattice.layout;
    GraphLevel<Real>& coarse = levels_.first();
    coarse.problem.load.setZero();
    std::vector<Real> residual(layout.count[0]);
    for (int row = 0; row < layout.count[1] * layout.count[2]; ++row) {
      const int first = layout.entry({0, row % layout.count[1], row / layout.count[1]});
      row_residual(RowLinks<Real>(lattice, first), &lattice.free[first], &load[first], &u[first], residual.data());
      for (int i = 0; i < layout.count[0]; ++i) coarse.add_to_load(first + i, residual[i]);
    }
    smoother_.for_extra_residuals(load, u, [&](int node, Real value) { coarse.add_to_load(node, value); });
  }

  Smoother<Real> smoother_;
  int free_nodes_;
  GraphLevels<Real> levels_;
};

// The free nodes of a graph, each as a group of its own.
Grouping<double> free_nodes_of(const Graph& graph) {
  Groups groups{.of_node = std::vector<int>(graph.size(), Groups::none)};
  graph.for_free_nodes([&](int node) {
    groups.of_node[node] = static_cast<int>(groups.weights.size());
    groups.weights.push_back(0); // merging does not need them
  });
  const FinestNodes<Graph> nodes{.network = graph, .inverse = nullptr};
  return {.graph = merge_groups<double>(nodes, groups), .group_of = std::move(groups.of_node)};
}

} // namespace

template <class Real> Preconditioner<Real> aggregation(const Lattice<Real>& lattice) {
  const auto levels = std::make_shared<LatticeAggregation<Real>>(lattice);
  return {.apply = [levels](SiteArray<Real>& load, SiteArray<Real>& result) { levels->cycle(load, result); }};
}

Preconditioner<double> aggregation(const Graph& graph) {
  assert(!graph.has_negative_links());
  const auto levels = std::make_shared<GraphLevels<double>>(free_nodes_of(graph), 0);
  return {.apply = [levels](SiteArray<double>& load, SiteArray<double>& result) {
    levels->first().problem.load.setZero();
    for (int node = 0; node < load.size(); ++node) levels->first().add_to_load(node, load[node]);
    result.setZero();
    levels->correct(0, 1, result);
  }};
}

template Preconditioner<float> aggregation(const Lattice<float>&);
template Preconditioner<double> aggregation(const Lattice<double>&);

} // namespace upscaling
