#include "darcy/coarsen/partition.hpp"

#include "network/disjoint_sets.hpp"

#include <set>

namespace upscaling {
namespace {

// A connection that has less than this share of the rock's own transmissibility is a barrier.
constexpr double barrier_share = 0.1;
// On the channelled layers of SPE10, new wells did about equally well from 0.5 to 1, and far worse at 0.
constexpr double power_of_permeability = 0.75;
// Of a mean block's bulk. A region without a well must have so much to be given a block.
constexpr double least_share_for_a_block = 0.25;
// Of its block's bulk. A smaller part is no leak worth naming.
constexpr double least_leaking_share = 0.02;

bool is_open(const Connection& connection) { return connection.transmissibility > barrier_share * connection.plain; }

// The number of each cell's set, if those connections join them for which joins(connection) holds.
template <class Test> std::vector<int> sets_of_cells(const SimulatorGrid& grid, const Test& joins) {
  DisjointSets sets(grid.size());
  for (const Connection& connection : grid.connections)
    if (joins(connection)) sets.join(connection.from, connection.to);
  return sets.numbered();
}

std::vector<int> parts_of_cells(const SimulatorGrid& grid, const std::vector<int>& places) {
  return sets_of_cells(grid, [&](const Connection& connection) {
    return is_open(connection) && places[connection.from] == places[connection.to];
  });
}

// The cells of one block that no barrier parts. A *region* is the same for the whole grid.
struct BlockPart {
  int place = no_block; // none for an inactive cell
  int region = 0;
  int cell = 0; // any of its own
  double bulk = 0;
  double weight = 0;
  bool has_well = false;
  std::map<int, double> neighbours{}; // the parts that open connections lead to, with their transmissibility
  int block = no_block;

  bool outweighs(const BlockPart& other) const { return has_well != other.has_well ? has_well : weight > other.weight; }
};

class PartGiver {
public:
  std::vector<int> part_of_cell;
  std::vector<BlockPart> parts;
  std::vector<int> keepers; // the part that each block stands for; −1 if it has none

  PartGiver(const SimulatorGrid& grid, const std::vector<int>& places, const std::vector<double>& weights,
            const std::vector<int>& well_cells, std::size_t blocks)
      : part_of_cell(parts_of_cells(grid, places)), parts(std::ranges::max(part_of_cell) + 1), keepers(blocks, -1) {
    const std::vector<int> regions = sets_of_cells(grid, is_open);
    for (int cell = 0; cell < grid.size(); ++cell) {
      if (!grid.is_active(cell)) continue;
      BlockPart& part = parts[part_of_cell[cell]];
      part.place = places[cell];
      part.region = regions[cell];
      part.cell = cell;
      part.bulk += grid.bulk[cell];
      part.weight += weights[cell];
    }
    for (const int cell : well_cells) parts[part_of_cell[cell]].has_well = weights[cell] > 0;
    for (const Connection& connection : grid.connections) {
      const int from = part_of_cell[connection.from];
      const int to = part_of_cell[connection.to];
      if (from == to || !is_open(connection)) continue;
      parts[from].neighbours[to] += connection.transmissibility;
      parts[to].neighbours[from] += connection.transmissibility;
    }
  }

  void give() {
    choose_keepers();
    give_each_region_a_block();
    for (int block = 0; block < std::ssize(keepers); ++block)
      if (keepers[block] >= 0) parts[keepers[block]].block = block;
    for (BlockPart& part : parts)
      if (part.place != no_block && part.block == no_block && is_beside_its_keeper(part)) part.block = part.place;
    while (join_neighbours()) {
    }
    for (BlockPart& part : parts)
      if (part.block == no_block) part.block = part.place;
  }

private:
  void choose_keepers() {
    for (int part = 0; part < std::ssize(parts); ++part) {
      if (parts[part].place == no_block) continue;
      int& keeper = keepers[parts[part].place];
      if (keeper < 0 || parts[part].outweighs(parts[keeper])) keeper = part;
    }
  }

  // One that is the lesser part in all its blocks takes a block from a region that has others.
  void give_each_region_a_block() {
    std::map<int, int> blocks_of_region;
    for (const int keeper : keepers)
      if (keeper >= 0) ++blocks_of_region[parts[keeper].region];
    std::map<int, double> bulk_of_region;
    std::vector<int> candidates;
    double bulk = 0;
    for (int part = 0; part < std::ssize(parts); ++part) {
      bulk += parts[part].bulk;
      if (parts[part].weight == 0 || blocks_of_region.contains(parts[part].region)) continue;
      bulk_of_region[parts[part].region] += parts[part].bulk;
      candidates.push_back(part);
    }
    const double least_bulk = least_share_for_a_block * bulk / static_cast<double>(keepers.size());
    std::ranges::sort(candidates, [&](int one, int other) { return parts[one].outweighs(parts[other]); });
    for (const int candidate : candidates) {
      const BlockPart& part = parts[candidate];
      int& keeper = keepers[part.place];
      const bool deserves_one = part.has_well || bulk_of_region[part.region] >= least_bulk;
      if (!deserves_one || blocks_of_region[part.region] > 0 || blocks_of_region[parts[keeper].region] < 2) continue;
      --blocks_of_region[parts[keeper].region];
      ++blocks_of_region[part.region];
      keeper = candidate;
    }
  }

  // A way round, through one part of the next block, makes the barrier no seal.
  bool is_beside_its_keeper(const BlockPart& part) const {
    const std::map<int, double>& of_keeper = parts[keepers[part.place]].neighbours;
    return std::ranges::any_of(part.neighbours,
                               [&](const auto& neighbour) { return of_keeper.contains(neighbour.first); });
  }

  // Each part without a block takes that of the neighbour to which it conducts best. Returns whether any did.
  bool join_neighbours() {
    std::map<int, int> chosen;
    for (int part = 0; part < std::ssize(parts); ++part) {
      if (parts[part].block != no_block) continue;
      double best = 0;
      for (const auto& [other, transmissibility] : parts[part].neighbours) {
        if (parts[other].block == no_block || transmissibility <= best) continue;
        best = transmissibility;
        chosen[part] = parts[other].block;
      }
    }
    for (const auto& [part, block] : chosen) parts[part].block = block;
    return !chosen.empty();
  }
};

} // namespace

std::vector<int> blocks_by_place(const Cell3& cells, const Cuts& cuts) {
  std::vector<int> places(count_of(cells));
  for (std::size_t block = 0; block < count_of(block_counts(cuts)); ++block)
    for_each_cell(cells_of_block(cuts, block),
                  [&](const Cell3& cell) { places[index_of_cell(cell, cells)] = static_cast<int>(block); });
  return places;
}

std::vector<double> pressure_weights(const SimulatorGrid& grid) {
  std::vector<double> weights(grid.size());
  for (int cell = 0; cell < grid.size(); ++cell)
    if (grid.is_active(cell))
      weights[cell] = grid.bulk[cell] * std::pow(grid.permeability[cell].mean(), power_of_permeability);
  return weights;
}

Partition partition(const SimulatorGrid& grid, const Cuts& cuts, const std::vector<double>& weights,
                    const std::vector<int>& well_cells) {
  Partition found{.block_of_cell = blocks_by_place(grid.points.cells, cuts),
                  .compartment_of_cell = sets_of_cells(
                      grid, [](const Connection& connection) { return connection.transmissibility > 0; })};
  PartGiver giver(grid, found.block_of_cell, weights, well_cells, count_of(block_counts(cuts)));
  giver.give();
  for (int cell = 0; cell < grid.size(); ++cell) {
    const BlockPart& part = giver.parts[giver.part_of_cell[cell]];
    found.block_of_cell[cell] = part.block;
    if (part.block != part.place) ++found.moved_cells;
  }
  for (const int keeper : giver.keepers)
    found.compartment_of_block.push_back(keeper < 0 ? -1 : found.compartment_of_cell[giver.parts[keeper].cell]);
  return found;
}

int blocks_that_leak(const SimulatorGrid& grid, const Cuts& cuts, const std::vector<Point<3>>& permeabilities) {
  const std::vector<int> places = blocks_by_place(grid.points.cells, cuts);
  const std::vector<int> parts = parts_of_cells(grid, places);
  std::vector<double> bulk_of_part(grid.size());
  std::vector<double> bulk_of_block(permeabilities.size());
  for (int cell = 0; cell < grid.size(); ++cell) {
    bulk_of_part[parts[cell]] += grid.bulk[cell];
    bulk_of_block[places[cell]] += grid.bulk[cell];
  }
  std::vector<int> outlets(permeabilities.size(), -1); // a part of each block that leads out of it
  std::set<int> leaking;
  for (const Connection& connection : grid.connections) {
    if (places[connection.from] == places[connection.to] || connection.axis == Connection::named ||
        !is_open(connection))
      continue;
    for (const int cell : {connection.from, connection.to}) {
      const int block = places[cell];
      if (!(permeabilities[block][connection.axis] > 0) ||
          bulk_of_part[parts[cell]] < least_leaking_share * bulk_of_block[block])
        continue;
      if (outlets[block] >= 0 && outlets[block] != parts[cell]) leaking.insert(block);
      outlets[block] = parts[cell];
    }
  }
  return static_cast<int>(leaking.size());
}

} // namespace upscaling
