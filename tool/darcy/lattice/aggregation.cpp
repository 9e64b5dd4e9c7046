// Multigrid for high contrasts. Nodes are grouped by their links and not by their places, so no group crosses a barrier
// (after Napov and Notay, 2012). The finest level still needs no matrix, but the others are graphs.
#include "darcy/lattice/preconditioners.hpp"
#include "darcy/lattice/smoother.hpp"

#include <deque>
#include <utility>

namespace upscaling {
namespace {

// These three were chosen on SPE10 and on random voxels. None changes the time by much.
constexpr double first_poorness = 8;           // the most that a pair may have, until pairing stalls
constexpr int shrinking = 5;                   // from one level to the next, at least
constexpr double enlargement_of_groups = 1.35; // of a coarse correction, which is too stiff

template <class Real> struct Graph {
  struct Link {
    int to;
    Real conductance;
  };
  std::vector<int> starts{0}; // of each node's links
  std::vector<int> splits{};  // where those to later nodes start
  std::vector<Link> links{};
  std::vector<Real> ground{}; // links to nodes that are held, or were left out

  int size() const { return static_cast<int>(ground.size()); }
  bool has(int /*node*/) const { return true; }
  Real ground_of(int node) const { return ground[node]; }
  template <class Visit> void for_links(int node, const Visit& visit) const {
    for (int k = starts[node]; k < starts[node + 1]; ++k) visit(links[k].to, links[k].conductance);
  }
};

// A lattice, seen as a Graph.
template <class Real> struct LatticeGraph {
  const Smoother<Real>& smoother;
  std::vector<int> own_node{}; // that which each entry of a periodic rim stands for

  int size() const { return smoother.network.size(); }
  bool has(int node) const { return smoother.inverse[node] > 0; }
  Real ground_of(int /*node*/) const { return 0; }
  template <class Visit> void for_links(int node, const Visit& visit) const {
    smoother.network.for_links(node, [&](int other, auto conductance) {
      visit(own_node.empty() ? other : own_node[other], static_cast<Real>(conductance));
    });
  }
};

struct Groups {
  std::vector<int> of_node;    // −1 for a node that is in none
  std::vector<double> weights; // the sum of the diagonal over each
};

// Smoothing leaves in a pair what the link between its two does not stiffen. So their poorness is the harmonic sum of
// their weights over that link. Each node takes its best partner, or else joins a pair, unless that is too poor.
template <class Nodes, class Weight> Groups pair_up(const Nodes& nodes, const Weight& weight_of, double most_poorness) {
  Groups groups{std::vector<int>(nodes.size(), -1), {}};
  for (int node = 0; node < nodes.size(); ++node) {
    if (groups.of_node[node] >= 0 || !nodes.has(node)) continue;
    const double own = weight_of(node);
    std::array<double, 2> best{1 / most_poorness, 1 / most_poorness}; // of the nodes that are free, and of the groups
    std::array<int, 2> partner{-1, -1};
    double linked = 0;
    nodes.for_links(node, [&](int other, double conductance) {
      if (other == node || !nodes.has(other)) return;
      linked += conductance;
      const int group = groups.of_node[other];
      const double quality = conductance * (1 / own + 1 / (group < 0 ? weight_of(other) : groups.weights[group]));
      if (const int kind = group < 0 ? 0 : 1; quality > 1.02 * best[kind]) {
        best[kind] = quality;
        partner[kind] = other;
      }
    });
    if (linked == 0) continue;

    if (partner[1] >= 0 && (partner[0] < 0 || best[1] > best[0])) {
      groups.weights[groups.of_node[node] = groups.of_node[partner[1]]] += own;
      continue;
    }
    groups.of_node[node] = static_cast<int>(groups.weights.size());
    if (partner[0] >= 0) groups.of_node[partner[0]] = groups.of_node[node];
    groups.weights.push_back(own + (partner[0] >= 0 ? weight_of(partner[0]) : 0));
  }
  return groups;
}

template <class Real, class Nodes> Graph<Real> merged(const Nodes& nodes, const Groups& groups) {
  const int count = static_cast<int>(groups.weights.size());
  std::vector<int> first(count, -1); // the members of each group, as a linked list
  std::vector<int> next(nodes.size());
  for (int node = nodes.size() - 1; node >= 0; --node)
    if (const int group = groups.of_node[node]; group >= 0) next[node] = std::exchange(first[group], node);
  Graph<Real> graph;
  graph.links.reserve(std::size_t{14} * count);
  std::vector<int> place(count, -1); // of the last link to each group
  for (int group = 0; group < count; ++group) {
    const int start = graph.starts.back();
    Real ground = 0;
    for (int node = first[group]; node >= 0; node = next[node]) {
      ground += nodes.ground_of(node);
      nodes.for_links(node, [&](int other, Real conductance) {
        const int to = groups.of_node[other];
        if (to < 0) ground += conductance;
        if (to < 0 || to == group) return;
        if (place[to] < start) {
          place[to] = static_cast<int>(graph.links.size());
          graph.links.push_back({to, 0});
        }
        graph.links[place[to]].conductance += conductance;
      });
    }
    graph.ground.push_back(ground);
    graph.starts.push_back(static_cast<int>(graph.links.size()));
  }
  return graph;
}

template <class Real> struct GraphLevel : CoarseProblem<Real> {
  Graph<Real> graph;
  std::vector<int> group_of; // for each node of the level above
  std::vector<Real> inverse; // of the diagonal

  // Pairs are paired again until the level is small enough.
  template <class Nodes> GraphLevel(const Nodes& nodes, const Real* above, int count) {

    double most_poorness = first_poorness;
    Groups groups = pair_up(
        nodes, [&](int node) { return 1.0 / above[node]; }, most_poorness);
    graph = merged<Real>(nodes, groups);
    group_of = std::move(groups.of_node);
    for (int round = 1; graph.size() > count / shrinking; ++round) {
      if (round > 2) most_poorness *= 2;
      if (round > 2000)
        throw Failure(std::string("the contrast is beyond double precision: some links vanish beside the others"));
      groups = pair_up(
          graph, [&](int node) { return groups.weights[node]; }, most_poorness);
      graph = merged<Real>(graph, groups);
      for (int& group : group_of) group = group < 0 ? -1 : groups.of_node[group];
    }
    for (int node = 0; node < graph.size(); ++node) {
      const auto begin = graph.links.begin();
      graph.splits.push_back(static_cast<int>(std::partition(begin + graph.starts[node], begin + graph.starts[node + 1],
                                                             [&](const auto& link) { return link.to < node; }) -
                                              begin));
      Real diagonal = graph.ground[node];
      graph.for_links(node, [&](int, Real conductance) { diagonal += conductance; });
      inverse.push_back(diagonal > 0 ? 1 / diagonal : 0);
    }
  }

  Real pull(int from, int to, const SiteArray<Real>& u) const {
    Real sum = 0;
    for (int k = from; k < to; ++k) sum += graph.links[k].conductance * u[graph.links[k].to];
    return sum;
  }

  Products multiply(const SiteArray<Real>& x) {
    Products sums{};
    for (int node = 0; node < graph.size(); ++node) {
      Real outflow = graph.ground[node] * x[node];
      graph.for_links(node, [&](int other, Real conductance) { outflow += conductance * (x[node] - x[other]); });
      this->product[node] = outflow;
      sums.energy += x[node] * outflow;
      sums.with_other += x[node] * this->load[node];
    }
    return sums;
  }
};

template <class Real> class Aggregation {
public:
  explicit Aggregation(const Network<Real>& network) : fine_(network) {
    LatticeGraph<Real> lattice{fine_};
    if (network.team->shape().periodic) {
      lattice.own_node.resize(network.size());
      std::iota(lattice.own_node.begin(), lattice.own_node.end(), 0);
      network.halo.fill(lattice.own_node.data());
    }
    const auto count = static_cast<int>((fine_.inverse > 0).count());
    levels_.emplace_back(lattice, fine_.inverse.data(), count);
    while (levels_.back().graph.size() > 0)
      levels_.emplace_back(levels_.back().graph, levels_.back().inverse.data(), levels_.back().graph.size());
    double last_iterated = count;
    for (GraphLevel<Real>& level : levels_) level.make_room(level.graph.size(), level.graph.size(), last_iterated);
  }

  void cycle(SiteArray<Real>& load, SiteArray<Real>& u) {
    const Network<Real>& network = fine_.network;
    const Layout& layout = network.layout;
    GraphLevel<Real>& coarse = levels_.front();
    const auto add = [&](int node, Real value) {
      if (const int group = coarse.group_of[node]; group >= 0) coarse.load[group] += value;
    };
    fine_.descend(load, u);
    coarse.load.setZero();
    std::vector<Real> line(layout.count[0]);
    for (int row = 0; row < layout.count[1] * layout.count[2]; ++row) {
      const int first = layout.entry({0, row % layout.count[1], row / layout.count[1]});
      row_residual(RowLinks<Real>(network, first), &network.free[first], &load[first], &u[first], line.data());
      for (int i = 0; i < layout.count[0]; ++i) add(first + i, line[i]);
    }
    fine_.for_extra_residuals(load, u, add);
    correct(0, u);
    fine_.ascend(load, u);
  }

private:
  // Adds the solution of a level to a field on the one above.
  void correct(std::size_t number, SiteArray<Real>& above) {
    GraphLevel<Real>& level = levels_[number];
    if (level.graph.size() == 0) return;
    level.solve(
        *fine_.network.team, [&](SiteArray<Real>& result) { cycle_graph(number, result); },
        [&](const SiteArray<Real>& x) { return level.multiply(x); });

    for_pieces(above.size(), [&](Eigen::Index at, Eigen::Index count) {
      for (Eigen::Index node = at; node < at + count; ++node)
        if (const int group = level.group_of[node]; group >= 0)
          above[node] += static_cast<Real>(enlargement_of_groups) * level.solution[group];
    });
  }

  // After Gauss–Seidel from zero, the residual is the pull of the later nodes.
  void cycle_graph(std::size_t number, SiteArray<Real>& u) {
    const GraphLevel<Real>& level = levels_[number];
    const Graph<Real>& graph = level.graph;
    GraphLevel<Real>& coarse = levels_[number + 1];
    for (int node = 0; node < graph.size(); ++node)
      u[node] = level.inverse[node] * (level.load[node] + level.pull(graph.starts[node], graph.splits[node], u));
    coarse.load.setZero();
    for (int node = 0; node < graph.size(); ++node)
      if (const int group = coarse.group_of[node]; group >= 0)
        coarse.load[group] += level.pull(graph.splits[node], graph.starts[node + 1], u);
    correct(number + 1, u);
    for (int node = graph.size() - 1; node >= 0; --node)
      u[node] = level.inverse[node] * (level.load[node] + level.pull(graph.starts[node], graph.starts[node + 1], u));
  }

  Smoother<Real> fine_;
  std::deque<GraphLevel<Real>> levels_; // the last is empty
};

} // namespace

template <class Real> Preconditioner<Real> aggregation(const Network<Real>& network) {
  return {std::bind_front(&Aggregation<Real>::cycle, std::make_shared<Aggregation<Real>>(network))};
}

template Preconditioner<float> aggregation(const Network<float>&);
template Preconditioner<double> aggregation(const Network<double>&);

} // namespace upscaling
