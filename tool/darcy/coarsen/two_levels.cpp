#include "darcy/coarsen/two_levels.hpp"

namespace upscaling {

TwoLevels::TwoLevels(const SimulatorGrid& grid, Cuts own_cuts, const std::vector<int>& well_cells, Solver own_solver)
    : fine(grid), cuts(std::move(own_cuts)), solver(own_solver), weights(pressure_weights(grid)),
      parts(partition(grid, cuts, weights, well_cells)), block_weights(count_of(block_counts(cuts))) {
  for (int cell = 0; cell < fine.size(); ++cell) {
    if (!fine.is_active(cell)) continue;
    if (parts.is_stranded(cell)) weights[cell] = 0;
    block_weights[block_of(cell)] += weights[cell];
  }
  for (int cell = 0; cell < fine.size(); ++cell)
    if (weights[cell] > 0) weights[cell] /= block_weights[block_of(cell)];
  link_blocks();
}

// The guess is the sum of the fine transmissibilities, each stretched to the distance between the blocks.
void TwoLevels::link_blocks() {
  std::vector<Point<3>> centres(fine.size());
  std::vector<Point<3>> block_centres(block_count(), Point<3>::Zero());
  for (int cell = 0; cell < fine.size(); ++cell) {
    if (!fine.is_active(cell)) continue;
    centres[cell] = centre_of(fine.points.corners_of(fine.cell_of(cell)));
    block_centres[block_of(cell)] += weights[cell] * centres[cell];
  }
  std::map<std::array<int, 2>, int> numbers;
  link_of_connection.assign(fine.connections.size(), -1);
  for (std::size_t k = 0; k < fine.connections.size(); ++k) {
    const Connection& connection = fine.connections[k];
    const int from = std::min(block_of(connection.from), block_of(connection.to));
    const int to = std::max(block_of(connection.from), block_of(connection.to));
    if (from == to || connection.transmissibility == 0 ||
        parts.compartment_of_block[from] != parts.compartment_of_block[to])
      continue;
    const auto [entry, is_new] = numbers.try_emplace({from, to}, static_cast<int>(links.size()));
    if (is_new) links.push_back({.from = from, .to = to, .conductance = 0});
    link_of_connection[k] = entry->second;
    const double own_distance = (centres[connection.to] - centres[connection.from]).norm();
    const double distance = (block_centres[to] - block_centres[from]).norm();
    const bool is_stretched = own_distance > 0 && own_distance < distance;
    links[entry->second].conductance += connection.transmissibility * (is_stretched ? own_distance / distance : 1);
  }
}

std::vector<GraphLink> TwoLevels::fine_links() const {
  std::vector<GraphLink> all;
  all.reserve(fine.connections.size() + fine.size() / 4); // with room for the taps
  for (const Connection& connection : fine.connections)
    all.push_back({.from = connection.from, .to = connection.to, .conductance = connection.transmissibility});
  return all;
}

Vector TwoLevels::block_pressures(const Vector& pressures) const {
  Vector means = Vector::Zero(block_count());
  for (int cell = 0; cell < fine.size(); ++cell)
    if (weights[cell] > 0) means[block_of(cell)] += weights[cell] * pressures[cell];
  return means;
}

Vector TwoLevels::link_flows(const Vector& pressures) const {
  Vector flows = Vector::Zero(std::ssize(links));
  for (std::size_t k = 0; k < fine.connections.size(); ++k) {
    const int link = link_of_connection[k];
    if (link < 0) continue;
    const Connection& connection = fine.connections[k];
    const double flow = connection.transmissibility * (pressures[connection.from] - pressures[connection.to]);
    flows[link] += block_of(connection.from) == links[link].from ? flow : -flow;
  }
  return flows;
}

} // namespace upscaling
