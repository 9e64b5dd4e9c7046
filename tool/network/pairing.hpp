// Groups the nodes of a network by the strength of their links, so that no group crosses a barrier (after Napov and
// Notay, "An algebraic multigrid method with guaranteed convergence rate", 2012).
//
// A node's *weight* is the sum of the finest level's diagonal over all that it stands for. Two nodes of the weights a
// and b, with a link of the conductance c between them, have the *strength* c · (1/a + 1/b). An error that differs
// between the two is the smoother's to remove, and the weaker their link is, the slower it does that.
#pragma once

#include "network/network.hpp"

namespace upscaling {

// A coarse level. Its nodes are all free, and links to held nodes are summed into `ground`.
template <class Real> struct GroupGraph {
  std::vector<int> starts{0}; // of each node's links
  std::vector<Link<Real>> links{};
  std::vector<Real> ground{};

  // The functions below take any `Nodes` that have these four members.
  int size() const { return static_cast<int>(ground.size()); }
  bool is_free(int /*node*/) const { return true; }
  Real ground_of(int node) const { return ground[node]; }
  template <class Visit> void for_links(int node, const Visit& visit) const {
    for (int k = starts[node]; k < starts[node + 1]; ++k) visit(links[k].to, links[k].conductance);
  }
};

struct Groups {
  static constexpr int none = -1; // for a node that is held, or has no link to a free one

  std::vector<int> of_node;
  std::vector<double> weights{}; // of each group
};

// The strongest of the links that were offered.
struct BestLink {
  // A later link must be stronger by this factor. So ties, and near ties, go the same way, and the groups stay regular.
  static constexpr double clearly_stronger = 1.02;

  double strength; // at first the least that will do
  int partner = -1;

  bool exists() const { return partner >= 0; }
  void offer(int other, double other_strength) {
    if (!(other_strength > clearly_stronger * strength)) return;
    strength = other_strength;
    partner = other;
  }
};

// Each node in turn pairs with the single node to which it has the strongest link, or joins a group if its link to that
// is stronger still. If it has no link of `least_strength`, it makes a group of its own.
template <class Nodes, class Weight>
Groups pair_up(const Nodes& nodes, const Weight& weight_of, double least_strength) {
  Groups groups{.of_node = std::vector<int>(nodes.size(), Groups::none)};
  for (int node = 0; node < nodes.size(); ++node) {
    if (groups.of_node[node] != Groups::none || !nodes.is_free(node)) continue;
    const double weight = weight_of(node);
    BestLink to_single{.strength = least_strength};
    BestLink to_group{.strength = least_strength};
    bool has_neighbours = false;
    nodes.for_links(node, [&](int other, double conductance) {
      if (other == node || !nodes.is_free(other)) return;
      has_neighbours = true;
      const int group = groups.of_node[other];
      if (group == Groups::none)
        to_single.offer(other, conductance * (1 / weight + 1 / weight_of(other)));
      else
        to_group.offer(group, conductance * (1 / weight + 1 / groups.weights[group]));
    });
    if (!has_neighbours) continue; // the smoother solves it exactly

    if (to_group.strength > to_single.strength) {
      groups.of_node[node] = to_group.partner;
      groups.weights[to_group.partner] += weight;
      continue;
    }
    const auto group = static_cast<int>(groups.weights.size());
    groups.of_node[node] = group;
    groups.weights.push_back(weight);
    if (!to_single.exists()) continue;
    groups.of_node[to_single.partner] = group;
    groups.weights.back() += weight_of(to_single.partner);
  }
  return groups;
}

// The members of each group, as linked lists that end in −1.
struct GroupMembers {
  std::vector<int> first; // of each group
  std::vector<int> next;  // after each node

  explicit GroupMembers(const Groups& groups) : first(groups.weights.size(), -1), next(groups.of_node.size()) {
    for (auto node = static_cast<int>(next.size()) - 1; node >= 0; --node) {
      const int group = groups.of_node[node];
      if (group == Groups::none) continue;
      next[node] = first[group];
      first[group] = node;
    }
  }
};

// The graph of the groups, in which the links between two are added up. That is the Galerkin product PᵀAP.
template <class Real, class Nodes> GroupGraph<Real> merge_groups(const Nodes& nodes, const Groups& groups) {
  constexpr std::size_t typical_links = 14; // of a group in three dimensions
  const auto count = static_cast<int>(groups.weights.size());
  const GroupMembers members(groups);
  GroupGraph<Real> graph;
  graph.links.reserve(typical_links * count);
  std::vector<int> last_link_to(count, -1);
  for (int group = 0; group < count; ++group) {
    const int first_link = graph.starts.back();
    Real ground = 0;
    const auto add_link = [&](int other, Real conductance) {
      const int to = groups.of_node[other];
      if (to == Groups::none) ground += conductance;
      if (to == Groups::none || to == group) return;
      if (last_link_to[to] < first_link) {
        last_link_to[to] = static_cast<int>(graph.links.size());
        graph.links.push_back({.to = to, .conductance = 0});
      }
      graph.links[last_link_to[to]].conductance += conductance;
    };
    for (int node = members.first[group]; node >= 0; node = members.next[node]) {
      ground += nodes.ground_of(node);
      nodes.for_links(node, add_link);
    }
    graph.ground.push_back(ground);
    graph.starts.push_back(static_cast<int>(graph.links.size()));
  }
  return graph;
}

} // namespace upscaling
