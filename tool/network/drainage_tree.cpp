#include "network/drainage_tree.hpp"

#include "network/graph.hpp"
#include "network/lattice.hpp"

#include <bit>
#include <deque>

namespace upscaling {
namespace {

// Links are sorted into classes by their conductance. The class 0 is the strongest.
constexpr int link_classes = 250;
// A class spans a factor of 2^bits_per_class. Wider ones give shorter paths, but through weaker links.
constexpr int bits_per_class = 2;
// The binary exponent, with its bias of 1023, at which the classes start. They reach from 1e60 down to 1e-90.
constexpr int strongest_exponent = 1023 + 200;

// The tree's order jumps about in memory. So the data of a node are asked for this many nodes before its turn.
constexpr std::size_t look_ahead = 12;

int class_of(double conductance) {
  const auto exponent = static_cast<int>(std::bit_cast<std::uint64_t>(conductance) >> 52);
  return std::clamp((strongest_exponent - exponent) / bits_per_class, 0, link_classes - 1);
}

// Prim's algorithm, from the held nodes outwards. Within a class it goes breadth first, which keeps the paths short.
// If there are ghosts, it goes class by class, and exchanges the rims until no process can go on.
template <class Network> class TreeGrowth {
public:
  using Tree = DrainageTree<typename Network::Slot>;

  explicit TreeGrowth(const Network& network) : network_(network), states_(network.size()) {
    for (int node = 0; node < network.size(); ++node) states_[node] = network.free[node] == 0 ? reached : ghost;
    network.for_free_nodes([&](int node) {
      states_[node] = unseen;
      ++free_nodes_;
    });
    tree_.order.reserve(free_nodes_);
    tree_.rounds.push_back(0);
    tree_.parent_slots.resize(network.size());
  }

  Tree run() {
    const std::vector<int> beside_ghosts = start_at_held_nodes();
    if (network_.communicator->is_alone() && beside_ghosts.empty())
      grow(link_classes - 1);
    else
      grow_in_rounds(beside_ghosts);
    const auto missed = static_cast<double>(free_nodes_ - tree_.order.size());
    if (network_.communicator->sum(missed) > 0)
      throw Failure(std::string("the contrast is beyond double precision: some links vanish beside the others"));
    return std::move(tree_);
  }

private:
  // A node's state is the class of the best link that it was offered, or one of these.
  static constexpr std::uint8_t unseen = link_classes;
  static constexpr std::uint8_t ghost = link_classes + 1; // that is not yet reached
  static constexpr std::uint8_t reached = link_classes + 2;

  // Returns the nodes that have a link to a ghost.
  std::vector<int> start_at_held_nodes() {
    std::vector<int> beside_ghosts;
    network_.for_free_nodes([&](int node) {
      bool is_beside_ghost = false;
      network_.for_links(node, [&](int other, double conductance, int) {
        if (states_[other] == reached) offer(node, conductance);
        if (states_[other] == ghost) is_beside_ghost = true;
      });
      if (is_beside_ghost) beside_ghosts.push_back(node);
    });
    return beside_ghosts;
  }

  void grow_in_rounds(const std::vector<int>& beside_ghosts) {
    const std::vector<int> ghosts = network_.halo.ghosts();
    int weakest = 0;
    while (true) {
      const auto waiting = static_cast<int>(network_.communicator->min(strongest_waiting()));
      if (waiting == link_classes) return;
      weakest = std::max(weakest, waiting);
      grow(weakest);
      network_.halo.fill(states_.data());
      for (const int node : ghosts)
        if (states_[node] != reached) states_[node] = ghost;
      for (const int node : beside_ghosts) offer_links_to_reached_nodes(node);
    }
  }

  void offer_links_to_reached_nodes(int node) {
    if (states_[node] == reached) return;
    network_.for_links(node, [&](int other, double conductance, int) {
      if (states_[other] == reached) offer(node, conductance);
    });
  }

  [[gnu::always_inline]] void offer(int node, double conductance) {
    if (states_[node] > unseen) return;
    const int link_class = class_of(conductance);
    if (link_class >= states_[node]) return;
    states_[node] = static_cast<std::uint8_t>(link_class);
    if (!queues_[link_class]) queues_[link_class].emplace();
    queues_[link_class]->push_back(node);
    strongest_ = std::min(strongest_, link_class);
  }

  // The class of the best link that is on offer, or `link_classes` if there is none.
  int strongest_waiting() {
    while (strongest_ < link_classes && (!queues_[strongest_] || queues_[strongest_]->empty())) ++strongest_;
    return strongest_;
  }

  // Takes all nodes that links of the classes up to `weakest` lead to.
  void grow(int weakest) {
    while (strongest_waiting() <= weakest) {
      std::deque<int>& queue = *queues_[strongest_];
      const int node = queue.front();
      queue.pop_front();
      if (queue.size() > look_ahead) {
        network_.prefetch(queue[look_ahead], states_);
        __builtin_prefetch(&tree_.parent_slots[queue[look_ahead]]);
      }
      if (states_[node] != reached) attach(node);
    }
    tree_.rounds.push_back(tree_.order.size());
  }

  // By its strongest link into the tree.
  void attach(int node) {
    double strongest_link = 0;
    int parent_slot = 0;
    states_[node] = ghost; // so that it is neither its own parent nor offered again
    network_.for_links(node, [&](int other, double conductance, int slot) {
      if (states_[other] != reached) {
        offer(other, conductance);
      } else if (conductance > strongest_link) {
        strongest_link = conductance;
        parent_slot = slot;
      }
    });
    assert(strongest_link > 0);
    states_[node] = reached;
    tree_.parent_slots[node] = static_cast<typename Network::Slot>(parent_slot);
    tree_.order.push_back(node);
  }

  const Network& network_;
  Tree tree_;
  SiteArray<std::uint8_t> states_;
  std::size_t free_nodes_ = 0;
  // An empty deque would allocate, which tiny blocks feel.
  std::array<std::optional<std::deque<int>>, link_classes> queues_;
  int strongest_ = link_classes;
};

} // namespace

template <class Network> DrainageTree<typename Network::Slot> grow_drainage_tree(const Network& network) {
  return TreeGrowth<Network>(network).run();
}

// A sum of n terms errs by at most n units of round-off, times the sum of their sizes. So beside its flow, each node
// passes on its *turnover*: the sum of the sizes of all terms that went into that flow.
template <class Network>
Drainage drain_residual(const Network& network, const DrainageTree<typename Network::Slot>& tree,
                        const NetworkLoad& load, const SiteArray<double>& potential) {
  using Real = typename Network::Real;
  // A term is rounded once as a product, and once for each other term at its node: those of the links, the source, and
  // what the children pass on, directly or through the ghosts.
  const double error_per_turnover = (2 * network.most_links() + 10) * unit_round_off;
  // A turnover is itself rounded, perhaps to single precision, or to zero. These keep it from shrinking.
  const double upwards = 1 + (network.most_links() + 10) * double{std::numeric_limits<Real>::epsilon()};
  const double least_turnover = std::numeric_limits<Real>::min();

  SiteArray<double> flows = zeros<double>(network.size());
  SiteArray<Real> turnovers = zeros<Real>(network.size());
  const double energy = network.find_residual(load, potential, flows, &turnovers);
  double flow_energy = 0;
  for (std::size_t round = tree.rounds.size() - 1; round > 0; --round) {
    for (std::size_t place = tree.rounds[round]; place > tree.rounds[round - 1]; --place) {
      if (place > 2 * look_ahead) {
        const int far = tree.order[place - 2 * look_ahead];
        __builtin_prefetch(&tree.parent_slots[far]);
        __builtin_prefetch(&flows[far]);
        __builtin_prefetch(&turnovers[far]);
        const int near = tree.order[place - look_ahead];
        network.prefetch_link(near, tree.parent_slots[near]);
      }
      const int node = tree.order[place - 1];
      const Link<double> link = network.link_of(node, tree.parent_slots[node]);
      const double flow = flows[node];
      const double turnover = upwards * turnovers[node] + least_turnover;
      const double most_flow = std::abs(flow) + error_per_turnover * turnover;
      flow_energy += most_flow * most_flow / link.conductance;
      flows[link.to] += flow;
      turnovers[link.to] += static_cast<Real>(turnover + std::abs(flow));
    }
    network.halo.collect(flows.data());
    network.halo.collect(turnovers.data());
  }
  const double terms = network.communicator->sum(static_cast<double>(tree.order.size()) + 10);
  return {.energy = energy, .flow_energy = network.communicator->sum(flow_energy) * (1 + 2 * terms * unit_round_off)};
}

template DrainageTree<std::uint8_t> grow_drainage_tree(const Lattice<float>&);
template DrainageTree<std::uint8_t> grow_drainage_tree(const Lattice<double>&);
template DrainageTree<int> grow_drainage_tree(const Graph&);
template Drainage drain_residual(const Lattice<float>&, const DrainageTree<std::uint8_t>&, const NetworkLoad&,
                                 const SiteArray<double>&);
template Drainage drain_residual(const Lattice<double>&, const DrainageTree<std::uint8_t>&, const NetworkLoad&,
                                 const SiteArray<double>&);
template Drainage drain_residual(const Graph&, const DrainageTree<int>&, const NetworkLoad&, const SiteArray<double>&);

} // namespace upscaling
