// Prim's algorithm, with the links sorted into classes of strength. Within a class it goes breadth first, which keeps
// the paths short. Where sites have neighbours in the rim, it goes class by class, and exchanges rims until none is
// left.
#include "darcy/lattice/network.hpp"

#include <bit>
#include <deque>
#include <optional>

namespace upscaling {

template <class Real> class DrainageTree<Real>::Growth {
public:
  Growth(DrainageTree& tree, const Network<Real>& network) : tree_(tree), network_(network), state_(network.size()) {
    state_ = (network.free == 0).select(SiteArray<std::uint8_t>::Constant(network.size(), reached), ghost);
    std::size_t count = 0;
    network.for_free_nodes([&](int node) { state_[node] = unseen, ++count; });
    tree.order_.reserve(count);
    tree.parent_.resize(network.size());
  }

  void run() {
    std::vector<int> edge; // the own nodes that have a link into the rim
    network_.for_free_nodes([&](int node) {
      bool at_edge = false;
      network_.for_links(node, [&](int other, double conductance) {
        if (network_.free[other] == 0) offer(node, conductance);
        at_edge = at_edge || state_[other] == ghost;
      });
      if (at_edge) edge.push_back(node);
    });
    const Team& team = *network_.team;
    if (team.is_alone() && edge.empty()) return grow(classes - 1);
    const std::vector<int> ghosts = network_.halo.ghosts();
    for (int weakest = 0; (weakest = std::max(weakest, -static_cast<int>(team.max(-strongest())))) < classes;) {
      grow(weakest);
      network_.halo.fill(state_.data());
      for (const int node : ghosts) state_[node] = state_[node] == reached ? reached : ghost;
      for (const int node : edge)
        network_.for_links(node, [&](int other, double conductance) {
          if (state_[other] == reached) offer(node, conductance);
        });
    }
  }

private:
  // A node's state is the class of the best link that it was offered, or one of these.
  static constexpr int classes = 250;
  static constexpr std::uint8_t unseen = 250;
  static constexpr std::uint8_t ghost = 251;
  static constexpr std::uint8_t reached = 252;

  // Each class spans a factor of two, down from 2^20; the network's strongest links are near 1.
  static int class_of(double conductance) {
    return std::clamp(1043 - static_cast<int>(std::bit_cast<std::uint64_t>(conductance) >> 52), 0, classes - 1);
  }

  void offer(int node, double conductance) {
    const int strength = class_of(conductance);
    if (state_[node] > unseen || strength >= state_[node]) return;
    state_[node] = static_cast<std::uint8_t>(strength);
    if (!queues_[strength]) queues_[strength].emplace();
    queues_[strength]->push_back(node);
    best_ = std::min(best_, strength);
  }

  int strongest() {
    while (best_ < classes && (!queues_[best_] || queues_[best_]->empty())) ++best_;
    return best_;
  }

  void grow(int weakest) {
    while (strongest() <= weakest) {
      const int node = queues_[best_]->front();
      queues_[best_]->pop_front();
      if (state_[node] == reached) continue;
      double most = 0;
      std::uint8_t place = 0;
      network_.for_links(node, [&](int other, double conductance) {
        if (state_[other] == reached && conductance > most) {
          most = conductance;
          tree_.parent_[node] = place;
        }
        offer(other, conductance);
        ++place;
      });
      state_[node] = reached;
      tree_.order_.push_back(node);
    }
    tree_.rounds_.push_back(tree_.order_.size());
  }

  DrainageTree& tree_;
  const Network<Real>& network_;
  SiteArray<std::uint8_t> state_;
  std::array<std::optional<std::deque<int>>, classes> queues_; // an empty deque would allocate, which tiny blocks feel
  int best_ = classes;
};

template <class Real> DrainageTree<Real>::DrainageTree(const Network<Real>& network) : network_(&network), rounds_{0} {
  Growth(*this, network).run();
  double missed = -static_cast<double>(order_.size());
  network.for_free_nodes([&](int) { ++missed; });
  if (network.team->sum(missed) > 0)
    throw Failure(std::string("the contrast is beyond double precision: some links vanish beside the others"));
}

template <class Real> double DrainageTree<Real>::excess(SiteArray<double> inflow) const {
  double energy = 0;
  for (std::size_t round = rounds_.size() - 1; round > 0; --round) {
    for (std::size_t k = rounds_[round]; k-- > rounds_[round - 1];) {
      const int node = order_[k];
      int place = 0;
      network_->for_links(node, [&](int other, double conductance) {
        if (place++ != parent_[node]) return;
        energy += inflow[node] * inflow[node] / conductance;
        inflow[other] += inflow[node];
      });
    }
    network_->halo.collect(inflow.data());
  }
  return network_->team->sum(energy);
}

template class DrainageTree<float>;
template class DrainageTree<double>;

} // namespace upscaling
