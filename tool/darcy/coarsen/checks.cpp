#include "darcy/coarsen/checks.hpp"

#include <random>
#include <set>

namespace upscaling {
namespace {

constexpr std::size_t trial_well_count = 5;

// Its cells that a vertical well would be open to.
std::vector<int> live_cells_of(const TwoLevels& levels, int column) {
  const SimulatorGrid& fine = levels.fine;
  std::vector<int> cells;
  for (int cell = column; cell < fine.size(); cell += fine.points.cells[0] * fine.points.cells[1])
    if (levels.weights[cell] > 0 && fine.permeability[cell].head<2>().minCoeff() > 0) cells.push_back(cell);
  return cells;
}

double relative_error(const Vector& found, const Vector& exact) {
  const double error = (found - exact).lpNorm<1>();
  return error == 0 ? 0 : error / exact.lpNorm<1>();
}

} // namespace

std::vector<FineWell> draw_trial_wells(const TwoLevels& levels, const std::vector<FineWell>& wells,
                                       const DeckUnits& units, int seed) {
  std::vector<int> columns(std::size_t{1} * levels.fine.points.cells[0] * levels.fine.points.cells[1]);
  std::iota(columns.begin(), columns.end(), 0);
  std::mt19937_64 random(seed);
  for (std::size_t k = columns.size(); k > 1; --k)
    std::swap(columns[k - 1], columns[random() % k]); // std::shuffle differs between libraries

  const Cell3 blocks = block_counts(levels.cuts);
  const auto column_of_blocks = [&](int cell) { return levels.block_of(cell) % (blocks[0] * blocks[1]); };
  std::set<int> taken_columns;
  std::set<int> taken_blocks;
  const auto take = [&](const FineWell& well) {
    for (const OpenCell& open : well.cells) {
      taken_columns.insert(open.cell % static_cast<int>(columns.size()));
      taken_blocks.insert(column_of_blocks(open.cell));
    }
  };
  std::ranges::for_each(wells, take);
  std::vector<FineWell> drawn;
  for (const bool may_share_blocks : {false, true})
    for (const int column : columns) {
      if (drawn.size() >= (may_share_blocks ? 2 : trial_well_count)) break;
      const std::vector<int> cells = live_cells_of(levels, column);
      if (cells.empty() || taken_columns.contains(column) ||
          (!may_share_blocks && taken_blocks.contains(column_of_blocks(cells.front()))))
        continue;
      drawn.push_back(trial_well(levels.fine, cells, units));
      take(drawn.back());
    }
  if (drawn.size() < 2) drawn.clear();
  return drawn;
}

FlowCheck check_of(std::string name, const Responses& responses, int terminal, double unit) {
  return {.name = std::move(name),
          .fine = unit * responses.fine(terminal, terminal),
          .coarse = unit * responses.coarse(terminal, terminal),
          .local = unit * responses.local(terminal, terminal),
          .error = relative_error(responses.coarse.col(terminal), responses.fine.col(terminal)),
          .local_error = relative_error(responses.local.col(terminal), responses.fine.col(terminal))};
}

PressureMaps pressure_maps(const TwoLevels& levels, const Vector& in_cells, const Vector& in_blocks) {
  const int columns = levels.fine.points.cells[0] * levels.fine.points.cells[1];
  PressureMaps maps{.fine = Vector::Zero(columns), .coarse = Vector::Zero(columns)};
  Vector bulk = Vector::Zero(columns);
  for (int cell = 0; cell < levels.fine.size(); ++cell) {
    if (levels.weights[cell] == 0) continue;
    bulk[cell % columns] += levels.fine.bulk[cell];
    maps.fine[cell % columns] += levels.fine.bulk[cell] * in_cells[cell];
    maps.coarse[cell % columns] += levels.fine.bulk[cell] * in_blocks[levels.block_of(cell)];
  }
  maps.fine.array() /= bulk.array();
  maps.coarse.array() /= bulk.array();
  return maps;
}

} // namespace upscaling
