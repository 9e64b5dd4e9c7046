#include "darcy/effective/step_network.hpp"

#include "darcy/effective/energy_bounds.hpp"
#include "network/drainage_tree.hpp"

#include <Eigen/Geometry>

namespace upscaling {
namespace {

// As a share of the block's length. The sides of a box are plane to ten times less.
constexpr double least_detour = 1e-4;
constexpr double least_way_across = 0.99;
// Each round of a solve starts from the exact residual of the one before.
constexpr int most_corrections = 5;
// As a share of the sum of the terms' sizes, with that of the conductances.
constexpr double rounding_of_terms = 64 * unit_round_off;

// Nodes that links join. A cluster in which some potential has no drop at all carries no flow.
struct Cluster {
  int first_node;
  bool is_held = false;
  double volume = 0;
  Point<3> detour = Point<3>::Zero(); // the largest sum of steps round a loop, or from one held node to another
};

struct StepClusters {
  std::vector<int> of_node;
  std::vector<Cluster> list{};
};

// A union-find that also keeps each node's place, relative to its root.
class PlacedSets {
public:
  explicit PlacedSets(int count) : parents_(count), places_(count, Point<3>::Zero()) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  int root_of(int node) {
    while (parents_[parents_[node]] != parents_[node]) { // this shortens the paths of the others as it goes
      for (int at = node; parents_[parents_[at]] != parents_[at]; at = parents_[at]) {
        places_[at] += places_[parents_[at]];
        parents_[at] = parents_[parents_[at]];
      }
    }
    return parents_[node];
  }
  Point<3> place_of(int node) {
    root_of(node);
    return places_[node];
  }
  Point<3> misfit_of(const StepLink& link) { return place_of(link.from) + link.step - place_of(link.to); }

  void join(const StepLink& link) {
    const int first = root_of(link.from);
    const int second = root_of(link.to);
    if (first == second) return;
    const Point<3> misfit = misfit_of(link);
    places_[std::max(first, second)] = first < second ? misfit : Point<3>(-misfit);
    parents_[std::max(first, second)] = std::min(first, second);
  }

private:
  std::vector<int> parents_;
  std::vector<Point<3>> places_;
};

StepClusters clusters_of(const StepNetwork& network, int held_ends) {
  PlacedSets sets(network.size());
  for (const StepLink& link : network.links) sets.join(link);
  StepClusters found{.of_node = std::vector<int>(network.size())};
  std::vector<Eigen::AlignedBox3d> held_places;
  for (int node = 0; node < network.size(); ++node) {
    const int root = sets.root_of(node); // the first node of its cluster
    found.of_node[node] = root == node ? static_cast<int>(found.list.size()) : found.of_node[root];
    if (root == node) found.list.push_back({.first_node = node});
    held_places.resize(found.list.size());
    Cluster& cluster = found.list[found.of_node[node]];
    cluster.volume += network.volumes[node];
    if ((network.ends[node] & held_ends) == 0) continue;
    cluster.is_held = true;
    cluster.detour = held_places[found.of_node[node]].extend(sets.place_of(node)).sizes();
  }
  for (const StepLink& link : network.links) {
    Point<3>& detour = found.list[found.of_node[link.from]].detour;
    detour = detour.cwiseMax(sets.misfit_of(link).cwiseAbs());
  }
  return found;
}

Graph graph_of(const StepNetwork& network, double StepLink::*conductance, const SiteArray<std::uint8_t>& free) {
  std::vector<GraphLink> links;
  links.reserve(network.links.size());
  for (const StepLink& link : network.links)
    if (link.from != link.to) links.push_back({.from = link.from, .to = link.to, .conductance = link.*conductance});
  Graph graph(network.size(), links);
  graph.free = free;
  return graph;
}

double drop_over(const StepLink& link, const SiteArray<double>& correction, int axis) {
  return correction[link.to] - correction[link.from] + link.step[axis];
}

class StepSolver {
public:
  StepSolver(const StepNetwork& network, const SiteArray<std::uint8_t>& free, Solver solver)
      : network_(network), graph_(graph_of(network, &StepLink::conductance, free)), settings_{.asked = solver},
        solver_(&graph_, settings_) {
    const auto is_its_own_least = [](const StepLink& link) { return link.conductance == link.least_conductance; };
    if (std::ranges::all_of(network.links, is_its_own_least)) return;
    least_.emplace(graph_of(network, &StepLink::least_conductance, free));
    tree_ = grow_drainage_tree(*least_);
  }

  // The potential is w.
  NetworkSolution solve(int axis, std::size_t axes) {
    const Tolerance wanted = tolerance_of_bound(axes, network_.size(), 1);
    NetworkSolution solution{.potential = zeros<double>(network_.size())};
    Balance balance = weigh(axis, solution);
    for (int round = 0; round < most_corrections; ++round) {
      solution.excess = 0;
      if ((balance.residual != 0).any()) correct(balance, wanted, solution);
      balance = weigh(axis, solution);
      if (least_)
        solution.excess = std::pow(drained(balance.residual) + drained(rounding_of_terms * balance.turnover), 2);
      if (*solution.excess <= wanted.proved * solution.energy) return solution;
    }
    throw bound_not_proved(settings_);
  }

private:
  // At the free nodes.
  struct Balance {
    SiteArray<double> residual;
    SiteArray<double> turnover; // the sum of the sizes of its terms
  };

  // Also sets the solution's energy, and its rounding.
  Balance weigh(int axis, NetworkSolution& solution) const {
    Balance balance{.residual = zeros<double>(network_.size()), .turnover = zeros<double>(network_.size())};
    long double energy = 0;
    double sizes = 0;
    for (const StepLink& link : network_.links) {
      const double drop = drop_over(link, solution.potential, axis);
      const double flow = link.conductance * drop;
      const double size = std::abs(flow) + std::abs(link.conductance * link.step[axis]) / 16; // a step is rounded once
      balance.residual[link.from] += flow;
      balance.residual[link.to] -= flow;
      balance.turnover[link.from] += size;
      balance.turnover[link.to] += size;
      energy += flow * drop;
      sizes += size * std::abs(drop);
    }
    balance.residual *= graph_.free.cast<double>();
    solution.energy = std::max(static_cast<double>(energy), 0.0);
    const double error = rounding_of_terms * sizes;
    solution.rounding = solution.energy > error ? error / std::sqrt(solution.energy) : std::sqrt(error);
    return balance;
  }

  void correct(const Balance& balance, const Tolerance& wanted, NetworkSolution& solution) {
    // The solver counts in shares of the energy that the correction takes away, which may be most of it.
    constexpr double margin = 1e-2;
    const double aim = least_ ? std::min(wanted.aim, margin * margin * margin * wanted.proved) : margin * wanted.aim;
    const std::optional<NetworkSolution> step =
        solver_.solve({.sources = balance.residual}, {.aim = aim, .proved = margin * wanted.proved});
    if (!step) throw bound_not_proved(settings_);
    solution.potential += step->potential;
    solution.excess = step->excess.value_or(HUGE_VAL);
  }

  // At least the root of r · A⁻¹r.
  double drained(const SiteArray<double>& residual) const {
    return std::sqrt(drain_residual(*least_, tree_, {.sources = residual}, zeros<double>(network_.size())).flow_energy);
  }

  const StepNetwork& network_;
  Graph graph_;
  SolverSettings settings_;
  NetworkSolver solver_;
  std::optional<Graph> least_;
  DrainageTree<Graph::Slot> tree_;
};

Matrix energies_of(const StepNetwork& network, const std::vector<int>& axes,
                   const std::vector<NetworkSolution>& solutions) {
  Matrix energies(axes.size(), axes.size());
  for (int a = 0; a < std::ssize(axes); ++a) {
    energies(a, a) = solutions[a].energy;
    for (int b = 0; b < a; ++b) {
      long double sum = 0;
      for (const StepLink& link : network.links)
        sum += link.conductance * drop_over(link, solutions[a].potential, axes[a]) *
               drop_over(link, solutions[b].potential, axes[b]);
      energies(a, b) = static_cast<double>(sum);
      energies(b, a) = energies(a, b);
    }
  }
  return energies;
}

} // namespace

int StepNetwork::add_node(int end_bits, double volume) {
  ends.push_back(static_cast<std::uint8_t>(end_bits));
  volumes.push_back(volume);
  return size() - 1;
}

std::vector<StepFlow> step_flows(CellProblem conditions, const std::vector<int>& axes,
                                 const std::vector<int>& open_axes) {
  if (conditions == CellProblem::periodic) return {{.axes = axes, .held_ends = 0}};
  std::vector<StepFlow> flows;
  if (conditions == CellProblem::fixed) {
    for (const int axis : axes) flows.push_back({.axes = {axis}, .held_ends = 1 << axis});
    return flows;
  }
  int all_ends = 0;
  for (const int axis : open_axes) all_ends |= 1 << axis;
  return {{.axes = axes, .held_ends = all_ends}};
}

LeastEnergies least_energies(const StepNetwork& network, const StepFlow& flow, const Point<3>& lengths, Solver solver) {
  const StepClusters clusters = clusters_of(network, flow.held_ends);
  const auto leads_across = [&](const Cluster& cluster, int axis) {
    return cluster.detour[axis] > least_way_across * lengths[axis];
  };
  LeastEnergies found;
  std::vector<int> axes;
  for (const int axis : flow.axes) {
    const auto carries = [&](const Cluster& cluster) { return cluster.detour[axis] > least_detour * lengths[axis]; };
    if (std::ranges::any_of(clusters.list, carries)) axes.push_back(axis);
    for (const Cluster& cluster : clusters.list)
      if (leads_across(cluster, axis)) found.connected_volume[axis] += cluster.volume;
  }
  if (axes.empty()) return found;

  SiteArray<std::uint8_t> free(network.size());
  for (int node = 0; node < network.size(); ++node) free[node] = (network.ends[node] & flow.held_ends) == 0 ? 1 : 0;
  for (const Cluster& cluster : clusters.list)
    if (!cluster.is_held) free[cluster.first_node] = 0; // that fixes its constant
  StepSolver step_solver(network, free, solver);
  std::vector<NetworkSolution> solutions;
  for (const int axis : axes) {
    solutions.push_back(step_solver.solve(axis, axes.size()));
    found.corrections[axis] = solutions.back().potential;
    for (int node = 0; node < network.size(); ++node)
      if (!leads_across(clusters.list[clusters.of_node[node]], axis)) found.corrections[axis][node] = std::nan("");
  }
  const Matrix energies = energies_of(network, axes, solutions);
  found.lower(axes, axes) = bound_on_energies(Bound::lower, energies, solutions);
  found.upper(axes, axes) = bound_on_energies(Bound::upper, energies, solutions);
  return found;
}

} // namespace upscaling
