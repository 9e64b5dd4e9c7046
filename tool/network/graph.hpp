// A network of any shape, on one process. Each link is listed from both of its ends.
#pragma once

#include "network/network.hpp"

namespace upscaling {

struct GraphLink {
  int from;
  int to;
  double conductance;
};

struct Graph {
  using Real = double;
  using Slot = int;

  std::vector<int> starts; // of each node's links, and then their number
  std::vector<Link<double>> links{};
  SiteArray<std::uint8_t> free;
  // A Graph has no rim, and is not shared.
  Halo halo{};
  const Communicator* communicator;

  // Each link is given once, and all nodes are free. Links of the conductance 0 are dropped. A negative one, as finite
  // elements with obtuse angles have, is allowed if the matrix stays positive definite; but then no error can be
  // proved.
  Graph(int nodes, const std::vector<GraphLink>& list);

  int size() const { return static_cast<int>(free.size()); }
  bool has_negative_links() const;

  // These are as those of a Lattice.

  template <class T> [[gnu::always_inline]] void prefetch(int node, const SiteArray<T>& /*values*/) const {
    __builtin_prefetch(links.data() + starts[node]);
  }

  [[gnu::always_inline]] void prefetch_link(int /*node*/, int slot) const { __builtin_prefetch(&links[slot]); }

  template <class Visit> void for_links(int node, const Visit& visit) const {
    for (int slot = starts[node]; slot < starts[node + 1]; ++slot) visit(links[slot].to, links[slot].conductance, slot);
  }
  Link<double> link_of(int /*node*/, int slot) const { return links[slot]; }

  template <class Visit> void for_free_nodes(const Visit& visit) const {
    for (int node = 0; node < size(); ++node)
      if (free[node] != 0) visit(node);
  }

  Products multiply(SiteArray<double>& x, SiteArray<double>& product, const SiteArray<double>& other) const;
  double find_residual(const NetworkLoad& load, const SiteArray<double>& potential, SiteArray<double>& residual,
                       SiteArray<double>* turnovers = nullptr) const;
  double longest_sum() const;
  int most_links() const;
};

} // namespace upscaling
