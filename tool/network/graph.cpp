#include "network/graph.hpp"

#include "network/loops.hpp"

namespace upscaling {
namespace {

const Communicator& one_process() {
  static const Communicator alone(LatticeShape{});
  return alone;
}

} // namespace

Graph::Graph(int nodes, const std::vector<GraphLink>& list)
    : starts(nodes + 1), free(SiteArray<std::uint8_t>::Ones(nodes)), communicator(&one_process()) {
  for (const GraphLink& link : list) {
    assert(link.from != link.to && std::min(link.from, link.to) >= 0 && std::max(link.from, link.to) < nodes);
    if (link.conductance == 0) continue;
    ++starts[link.from + 1];
    ++starts[link.to + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  links.resize(starts.back());
  std::vector<int> next_slot = starts;
  const auto add = [&](int from, int to, double conductance) {
    links[next_slot[from]] = {.to = to, .conductance = conductance};
    ++next_slot[from];
  };
  for (const GraphLink& link : list) {
    if (link.conductance == 0) continue;
    add(link.from, link.to, link.conductance);
    add(link.to, link.from, link.conductance);
  }
}

bool Graph::has_negative_links() const {
  return std::ranges::any_of(links, [](const Link<double>& link) { return link.conductance < 0; });
}

Products Graph::multiply(SiteArray<double>& x, SiteArray<double>& product, const SiteArray<double>& other) const {
  const double energy = sum_pieces(size(), [&](Eigen::Index first, Eigen::Index count) {
    double sum = 0;
    for (auto node = static_cast<int>(first); node < first + count; ++node) {
      double outflow = 0;
      for_links(node, [&](int to, double conductance, int) { outflow += conductance * (x[node] - x[to]); });
      product[node] = outflow;
      sum += x[node] * outflow;
    }
    return sum;
  });
  return {.energy = energy, .with_other = dot(x, other)};
}

double Graph::find_residual(const NetworkLoad& load, const SiteArray<double>& potential, SiteArray<double>& residual,
                            SiteArray<double>* turnovers) const {
  assert(!load.axis);
  return sum_pieces(size(), [&](Eigen::Index first, Eigen::Index count) {
    double energy = 0;
    for (auto node = static_cast<int>(first); node < first + count; ++node) {
      double net = load.sources.size() > 0 ? load.sources[node] : 0;
      double turnover = std::abs(net);
      for_links(node, [&](int to, double conductance, int) {
        const double drop = potential[to] - potential[node];
        const double flow = conductance * drop;
        net += flow;
        turnover += std::abs(flow);
        energy += flow * drop / 2; // each link is met from both ends
      });
      residual[node] = net;
      if (turnovers != nullptr) (*turnovers)[node] = turnover;
    }
    return energy;
  });
}

double Graph::longest_sum() const { return static_cast<double>(links.size() + 1); }

int Graph::most_links() const {
  int most = 0;
  for_free_nodes([&](int node) { most = std::max(most, starts[node + 1] - starts[node]); });
  return most;
}

} // namespace upscaling
