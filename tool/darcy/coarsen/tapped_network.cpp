#include "darcy/coarsen/tapped_network.hpp"

#include "network/disjoint_sets.hpp"

namespace upscaling {
namespace {

// As shares of the energy. A rate at another terminal errs by their root.
constexpr Tolerance of_rates{.aim = 1e-10, .proved = 1e-6};
// Up to so many nodes, a direct solve is the faster for a few loads.
constexpr int most_direct_tapped_nodes = 30'000;

Graph tapped_graph(int nodes, std::vector<GraphLink> links, const std::vector<Tap>& taps, int terminals) {
  for (const Tap& tap : taps)
    links.push_back({.from = tap.node, .to = nodes + tap.terminal, .conductance = tap.conductance});
  return {nodes + terminals, links};
}

// Returns the compartments. The terminals are held, and so is one node of each compartment that has none.
std::vector<int> hold_nodes(Graph& graph, int first_terminal) {
  DisjointSets sets(graph.size());
  for (int node = 0; node < graph.size(); ++node)
    graph.for_links(node, [&](int other, double, int) { sets.join(node, other); });
  std::vector<int> compartments = sets.numbered();
  std::vector<bool> is_held(compartments.size());
  for (int node = graph.size() - 1; node >= 0; --node) {
    if (node < first_terminal && is_held[compartments[node]]) continue;
    graph.free[node] = 0;
    is_held[compartments[node]] = true;
  }
  return compartments;
}

} // namespace

TappedNetwork::TappedNetwork(int nodes, std::vector<GraphLink> links, std::vector<Tap> taps, int terminals,
                             Solver solver)
    : nodes_(nodes), terminals_(terminals), taps_(std::move(taps)),
      graph_(tapped_graph(nodes, std::move(links), taps_, terminals)), compartments_(hold_nodes(graph_, nodes)),
      solver_(&graph_,
              {.asked = solver == Solver::automatic && nodes <= most_direct_tapped_nodes ? Solver::cholmod : solver}) {}

Vector TappedNetwork::solve(const NetworkLoad& load) {
  std::optional<NetworkSolution> solution = solver_.solve(load, of_rates);
  if (!solution)
    throw Failure(
        std::string("a solve did not converge. The contrast may be too high: ⟦floor⟧ or ⟦inactive⟧ lowers it"));
  return solution->potential;
}

Vector TappedNetwork::pressures(int terminal) {
  const int own = compartments_[nodes_ + terminal];
  if (std::count(compartments_.begin() + nodes_, compartments_.end(), own) > 1)
    return solve({.given = {{.node = nodes_ + terminal, .value = 1}}});
  return Vector::NullaryExpr(graph_.size(), [&](Eigen::Index node) { return compartments_[node] == own ? 1.0 : 0.0; });
}

Vector TappedNetwork::pressures(const Vector& sources) {
  NetworkLoad load{.sources = zeros<double>(graph_.size())};
  load.sources.head(nodes_) = sources;
  load.sources *= graph_.free.cast<double>();
  const double scale = load.sources.abs().maxCoeff();
  if (scale == 0) return Vector::Zero(graph_.size());
  load.sources /= scale;
  return scale * solve(load);
}

Vector TappedNetwork::rates(const Vector& pressures, int terminal) const {
  Vector found = Vector::Zero(terminals_);
  for (const Tap& tap : taps_)
    if (tap.terminal != terminal) found[tap.terminal] -= tap.conductance * std::max(pressures[tap.node], 0.0);
  found[terminal] = std::abs(found.sum()); // its own drops may be lost in rounding
  return found;
}

} // namespace upscaling
