#include "darcy/coarsen/near_well.hpp"

namespace upscaling {
namespace {

// Of blocks, along I and J. With two, a channel that leaves the window more often spoilt a well on SPE10.
constexpr int rings_round_a_well = 3;
// The blocks leak through this share of their lateral links. It falls towards the well as a high power of the distance,
// but a trace is everywhere, in case the well reaches no other block.
constexpr double share_of_the_leak = 0.3;
constexpr int power_of_the_leak = 6;
constexpr double leak_beside_the_well = 1e-4;
// Where the coarse links alone need all of the well's pressure, the connection takes this share of the fine ones' drop.
constexpr double least_share_in_connection = 0.1;

// The blocks near a well, and their cells, each numbered from 0; −1 for the others.
struct Window {
  std::vector<int> rings{}; // of each of all blocks
  std::vector<int> node_of_block{};
  std::vector<int> node_of_cell{};
  std::vector<int> cells{};
  int blocks = 0;

  Window(const TwoLevels& levels, const FineWell& well)
      : rings(levels.block_count(), rings_round_a_well + 1), node_of_block(levels.block_count(), -1),
        node_of_cell(levels.fine.size(), -1) {
    for (int block = 0; block < levels.block_count(); ++block) {
      const Cell3 place = levels.place_of(block);
      for (const OpenCell& open : well.cells) {
        const Cell3 own = levels.place_of(levels.block_of(open.cell));
        rings[block] = std::min(rings[block], std::max(std::abs(own[0] - place[0]), std::abs(own[1] - place[1])));
      }
      if (rings[block] > rings_round_a_well) continue;
      node_of_block[block] = blocks;
      ++blocks;
    }
    for (int cell = 0; cell < levels.fine.size(); ++cell) {
      if (!levels.fine.is_active(cell) || node_of_block[levels.block_of(cell)] < 0) continue;
      node_of_cell[cell] = static_cast<int>(cells.size());
      cells.push_back(cell);
    }
  }
};

// Of each of the window's blocks.
std::vector<double> leaks_of(const TwoLevels& levels, const Window& window, const std::vector<GraphLink>& links,
                             const FineWell& well) {
  std::vector<double> lateral(levels.block_count());
  for (const OpenCell& open : well.cells) lateral[levels.block_of(open.cell)] += open.factor;
  const int layer = block_counts(levels.cuts)[0] * block_counts(levels.cuts)[1];
  for (const GraphLink& link : links)
    for (const int block : {link.from, link.to})
      if (link.from % layer != link.to % layer) lateral[block] += link.conductance;
  std::vector<double> leaks;
  for (int block = 0; block < levels.block_count(); ++block) {
    if (window.node_of_block[block] < 0) continue;
    const double reach = std::pow(1.0 * window.rings[block] / rings_round_a_well, power_of_the_leak);
    leaks.push_back(lateral[block] * (share_of_the_leak * reach + leak_beside_the_well));
  }
  return leaks;
}

// Into each of the window's blocks, with the well at 1 and the leaks leading to 0.
Vector fine_rates(const TwoLevels& levels, const Window& window, const std::vector<double>& leaks,
                  const FineWell& well) {
  std::vector<GraphLink> links;
  std::vector<Tap> taps;
  for (const int cell : window.cells) {
    const int node = window.node_of_cell[cell];
    for (const Connection& connection : levels.fine.connections_from(cell))
      if (const int to = window.node_of_cell[connection.to]; to >= 0)
        links.push_back({.from = node, .to = to, .conductance = connection.transmissibility});
    const double leak = levels.weights[cell] * leaks[window.node_of_block[levels.block_of(cell)]];
    if (leak > 0) taps.push_back({.node = node, .terminal = 1, .conductance = leak});
  }
  for (const OpenCell& open : well.cells)
    taps.push_back({.node = window.node_of_cell[open.cell], .terminal = 0, .conductance = open.factor});
  // The drops from the well are the pressures with the roles changed, and so lose no digits.
  const Vector drops =
      TappedNetwork(static_cast<int>(window.cells.size()), std::move(links), std::move(taps), 2, levels.solver)
          .pressures(1);
  Vector rates = Vector::Zero(window.blocks);
  for (const OpenCell& open : well.cells)
    rates[window.node_of_block[levels.block_of(open.cell)]] += open.factor * drops[window.node_of_cell[open.cell]];
  return rates;
}

Vector coarse_pressures(const Window& window, const std::vector<GraphLink>& links, const std::vector<double>& leaks,
                        const Vector& rates) {
  std::vector<GraphLink> near;
  for (const GraphLink& link : links)
    if (window.node_of_block[link.from] >= 0 && window.node_of_block[link.to] >= 0)
      near.push_back({.from = window.node_of_block[link.from],
                      .to = window.node_of_block[link.to],
                      .conductance = link.conductance});
  std::vector<Tap> taps(window.blocks);
  for (int node = 0; node < window.blocks; ++node)
    taps[node] = {.node = node, .terminal = 0, .conductance = leaks[node]};
  return TappedNetwork(window.blocks, std::move(near), std::move(taps), 1, Solver::automatic).pressures(rates);
}

} // namespace

std::vector<Tap> coarse_taps(const TwoLevels& levels, const std::vector<GraphLink>& links, const FineWell& well) {
  if (well.cells.empty()) return {};
  const Window window(levels, well);
  const std::vector<double> leaks = leaks_of(levels, window, links, well);
  const Vector rates = fine_rates(levels, window, leaks, well);
  const Vector pressures = coarse_pressures(window, links, leaks, rates);
  std::map<int, double> fine_factors;
  for (const OpenCell& open : well.cells) fine_factors[levels.block_of(open.cell)] += open.factor;
  std::vector<Tap> taps;
  for (const auto& [block, fine_factor] : fine_factors) {
    const double rate = rates[window.node_of_block[block]];
    const double least_drop = least_share_in_connection * rate / fine_factor;
    const double factor =
        rate > 0 ? rate / std::max(1 - pressures[window.node_of_block[block]], least_drop) : fine_factor;
    taps.push_back({.node = block, .terminal = 0, .conductance = factor});
  }
  return taps;
}

} // namespace upscaling
