// The steps of `coarsen`: the blocks, the fine flows, the fit, and the checks.
#include "darcy/coarsen/block_rock.hpp"
#include "darcy/coarsen/checks.hpp"
#include "darcy/coarsen/fine_flows.hpp"
#include "darcy/coarsen/fit.hpp"
#include "darcy/coarsen/local_model.hpp"
#include "darcy/coarsen/near_well.hpp"
#include "grid/placing.hpp"
#include "support/input_error.hpp"
#include "support/memory.hpp"
#include "support/text.hpp"
#include "upscaling/parallel.hpp"

#include <set>

namespace upscaling {
namespace {

constexpr double least_bytes_per_cell_to_coarsen = 700;
// Of the bulk. Less is not named.
constexpr double least_stranded_share = 1e-3;

DeckUnits units_of(const Grid& grid, UnitSystem asked) {
  DeckUnits units = details_of(grid).units;
  const std::optional<double> metres =
      grid.options().spacing.empty() ? metres_in_unit(grid.volume().length_unit) : std::nullopt;
  if (metres) {
    const std::map<double, std::string> known{{1, "metres"}, {0.3048, "feet"}, {0.01, "cm"}};
    if (!known.contains(*metres))
      throw InputError("{}: its lengths are in {}, which no deck has; give ⟦spacing DX,DY,DZ⟧ in metres", grid.name(),
                       grid.volume().length_unit);
    units.grid_unit = known.at(*metres);
  }
  if (asked == UnitSystem::of_the_grid) {
    if (units.system.empty()) units.system = metres && units.grid_unit == "feet" ? "field" : "metric";
    return units;
  }
  const std::string system = std::array{"metric", "field", "lab"}.at(static_cast<std::size_t>(asked) - 1);
  if (!units.system.empty() && units.system != system)
    throw InputError("{}: it says {}, which ⟦units {}⟧ cannot change", grid.name(), in_capitals(units.system), system);
  units.system = system;
  return units;
}

std::string placement_of(const DeckLayout& layout, const Reservoir* reservoir, const DeckUnits& units) {
  if (layout.is_placed) return reservoir->placement;
  return units.length() == 1 ? "" : fmt::format("GRIDUNIT\n'{}' /\n\n", in_capitals(units.grid_unit));
}

// A section may also have them along its own two axes.
Cell3 counts_asked(const DeckLayout& layout, const Cell3& blocks) {
  Cell3 along_grid{};
  bool fits = true;
  for (int axis = 0; axis < 3; ++axis) {
    fits = fits && blocks[axis] <= layout.part.count[axis];
    along_grid[axis] = blocks[layout.grid_axis[axis]];
  }
  return fits ? blocks : along_grid;
}

Cuts cuts_asked(const DeckLayout& layout, const CoarsenOptions& options) {
  const Cell3 counts = counts_asked(layout, options.blocks);
  Cuts cuts;
  for (int axis = 0; axis < 3; ++axis) {
    const int cells = layout.part.count[axis];
    if (options.cuts[axis].empty()) {
      const int count = counts[axis] == 0 && cells == 1 ? 1 : counts[axis];
      if (count < 1 || count > cells)
        throw InputError("along {} the grid has {} cells; give from 1 to that many ⟦blocks⟧ there, or ⟦cuts⟧",
                         "xyz"[axis], cells);
      cuts[axis] = even_cuts(cells, count);
      continue;
    }
    std::set<int> all(options.cuts[axis].begin(), options.cuts[axis].end());
    if (*all.begin() < 0 || *all.rbegin() > cells)
      throw InputError("⟦cuts⟧ along {} must lie within its {} cells, but are {}", "xyz"[axis], cells,
                       fmt::join(all, ", "));
    all.insert({0, cells});
    cuts[axis].assign(all.begin(), all.end());
  }
  return cuts;
}

// Of what the grid leaves out, DZ and TOPS are followed here.
std::vector<std::string> left_out_of_coarse_model(const Grid& grid, const DeckLayout& layout, const TwoLevels& levels) {
  std::vector<std::string> items = grid.volume().left_out;
  if (layout.is_placed)
    for (const std::string& followed : details_of(grid).uneven_layers) std::erase(items, followed);
  if (grid.volume().off_diagonal)
    items.emplace_back("the tensors' entries off the diagonal, which a two-point simulator cannot apply");
  double bulk = 0;
  double stranded = 0;
  for (int cell = 0; cell < levels.fine.size(); ++cell) {
    if (!(levels.fine.permeability[cell].sum() > 0)) continue;
    bulk += levels.fine.bulk[cell];
    if (levels.parts.is_stranded(cell)) stranded += levels.fine.bulk[cell];
  }
  if (stranded > least_stranded_share * bulk)
    items.push_back(
        fmt::format("the seals round {} of the rock, for which no block can be spared: its pore volume counts in the "
                    "blocks in which it lies. More ⟦blocks⟧, or ⟦cuts⟧ along the seals, would keep them",
                    percent(stranded / bulk)));
  return items;
}

// The block would join it to what it is sealed from, unless its own bore does that already.
void refuse_stranded_wells(const TwoLevels& levels, const std::vector<FineWell>& wells) {
  for (const FineWell& well : wells) {
    std::set<int> reached;
    for (const OpenCell& open : well.cells) reached.insert(levels.parts.compartment_of_cell[open.cell]);
    for (const OpenCell& open : well.cells)
      if (!reached.contains(levels.parts.compartment_of_block[levels.block_of(open.cell)]))
        throw InputError("the well {} is sealed off in the cell ({}), and no block can be spared for its compartment; "
                         "give more ⟦blocks⟧, "
                         "or ⟦cuts⟧ along the seal",
                         excerpt(well.name), fmt::join(shifted(open.given.cell, {1, 1, 1}), ", "));
  }
}

// A simulator joins a block to a side by its permeability, so that is what is fitted there.
class FittedDrop {
public:
  FlowSetup experiment;

  FittedDrop(const FineDrop& fine, const CornerPoints& points, CoarseNetwork& network) : axis_(fine.axis) {
    experiment.response = fine.rate * Matrix{{1, -1}, {-1, 1}};
    if (fine.rate == 0) return;
    const SimulatorGrid blocks = plain_simulator_grid(points, std::vector<Point<3>>(network.blocks, Point<3>::Ones()));
    std::map<int, std::vector<Tap>> by_block;
    for (const Tap& tap : side_taps(blocks, axis_))
      if (fine.side_flows[tap.terminal][tap.node] > 0) by_block[tap.node].push_back(tap);
    for (const auto& [block, taps] : by_block) {
      double flow = 0;
      double flow_at_one = 0;
      for (const Tap& tap : taps) {
        flow += fine.side_flows[tap.terminal][block];
        flow_at_one += tap.conductance * std::abs(1 - tap.terminal - fine.block_pressures[block]);
      }
      if (flow_at_one == 0) continue;
      const int parameter = network.add_parameter(flow / flow_at_one);
      for (const Tap& tap : taps)
        experiment.taps.push_back(
            {.block = block, .terminal = tap.terminal, .parameter = parameter, .factor = tap.conductance});
    }
  }

  void set_permeabilities(const CoarseNetwork& fitted, std::vector<Point<3>>& permeabilities) const {
    for (const FittedTap& tap : experiment.taps) permeabilities[tap.block][axis_] = fitted.parameter(tap.parameter);
  }

private:
  int axis_;
};

// Each well is a terminal.
std::vector<Tap> near_well_taps(const TwoLevels& levels, const std::vector<GraphLink>& links,
                                const std::vector<FineWell>& wells) {
  std::vector<std::vector<Tap>> of_each(wells.size());
  const auto find = [&](int well) { of_each[well] = coarse_taps(levels, links, wells[well]); };
  if (levels.solver == Solver::petsc)
    for (int well = 0; well < std::ssize(wells); ++well) find(well);
  else
    parallel_for(static_cast<int>(wells.size()), find);
  std::vector<Tap> taps;
  for (int well = 0; well < std::ssize(wells); ++well)
    for (const Tap& tap : of_each[well])
      taps.push_back({.node = tap.node, .terminal = well, .conductance = tap.conductance});
  return taps;
}

// Solves the coarse model as it will be written, and the local one.
class Checker {
public:
  Checker(const TwoLevels& levels, std::vector<GraphLink> links, const SimulatorGrid& local, double unit)
      : levels_(levels), links_(std::move(links)), local_(local),
        local_links_(local_links(levels.fine, levels.cuts, local)), unit_(unit) {}

  FlowCheck of_drop(const FineDrop& fine, const std::vector<Tap>& taps) const {
    const Responses responses{.fine = fine.rate * Matrix{{1, -1}, {-1, 1}},
                              .coarse = response(links_, taps, 2),
                              .local = response(local_links_, side_taps(local_, fine.axis), 2)};
    return check_of(std::string(1, "xyz"[fine.axis]), responses, 0, unit_);
  }

  std::vector<FlowCheck> of_wells(const std::vector<FineWell>& wells, const Matrix& fine,
                                  const std::vector<Tap>& taps) const {
    const auto count = static_cast<int>(wells.size());
    const Responses responses{.fine = fine,
                              .coarse = response(links_, taps, count),
                              .local =
                                  response(local_links_, local_taps(levels_.fine, levels_.cuts, local_, wells), count)};
    std::vector<FlowCheck> checks(count);
    for (int well = 0; well < count; ++well) checks[well] = check_of(wells[well].name, responses, well, unit_);
    return checks;
  }

  PressureMaps maps(const Vector& fine, const std::vector<Tap>& taps, int terminals) const {
    return pressure_maps(levels_, fine,
                         TappedNetwork(levels_.block_count(), links_, taps, terminals, Solver::automatic).pressures(0));
  }

private:
  Matrix response(const std::vector<GraphLink>& links, const std::vector<Tap>& taps, int terminals) const {
    TappedNetwork network(levels_.block_count(), links, taps, terminals, Solver::automatic);
    return response_of(network, terminals);
  }

  const TwoLevels& levels_;
  std::vector<GraphLink> links_;
  const SimulatorGrid& local_;
  std::vector<GraphLink> local_links_;
  double unit_;
};

struct FittedModel {
  std::vector<GraphLink> links;
  std::vector<Tap> well_taps;
};

// Also sets the permeabilities at the sides.
FittedModel fitted_model(const TwoLevels& levels, const FineFlows& flows, const std::vector<FineWell>& wells,
                         const CornerPoints& points, std::vector<Point<3>>& permeabilities, const Context& context) {
  CoarseNetwork network{.blocks = levels.block_count(), .links = links_by_evidence(levels.links, flows)};
  std::vector<FlowSetup> experiments{{.taps = {}, .response = flows.wells}};
  for (const Tap& tap : near_well_taps(levels, network.links, wells))
    experiments[0].taps.push_back(
        {.block = tap.node, .terminal = tap.terminal, .parameter = network.add_parameter(tap.conductance)});
  std::vector<FittedDrop> drops;
  for (const FineDrop& drop : flows.drops) {
    drops.emplace_back(drop, points, network);
    experiments.push_back(drops.back().experiment);
  }
  network = fit(std::move(network), experiments, context);
  for (const FittedDrop& drop : drops) drop.set_permeabilities(network, permeabilities);
  return {.links = network.links, .well_taps = network.taps_of(experiments[0].taps)};
}

} // namespace

CoarseModel coarsen(const Grid& grid, const CoarsenOptions& options, const Context& context) {
  check_memory(grid.name(), least_bytes_per_cell_to_coarsen * static_cast<double>(grid.cell_count()),
               "take a part of the grid");
  if (!grid.has_sizes()) throw InputError("{}: give the size of its cells with ⟦spacing DX,DY,DZ⟧", grid.name());
  const DeckLayout layout(grid);
  const Cuts cuts = cuts_asked(layout, options);
  const DeckUnits units = units_of(grid, options.units);
  warn_of_values(grid, context);
  const SimulatorGrid fine = simulator_grid(grid, layout, units);
  if (std::ranges::none_of(fine.permeability, [](const Point<3>& own) { return own.sum() > 0; }))
    throw InputError("{}: no cell is active and conducts", grid.name());
  const std::vector<FineWell> wells = fine_wells(grid, fine, units, options, context);
  std::vector<int> well_cells;
  for (const Tap& tap : taps_of(wells)) well_cells.push_back(tap.node);
  const TwoLevels levels(fine, cuts, well_cells, context.solver);
  refuse_stranded_wells(levels, wells);
  const std::vector<FineWell> trial_wells = draw_trial_wells(levels, wells, units, options.seed);
  const FineFlows flows = fine_flows(levels, wells, trial_wells, context);

  const Reservoir* const reservoir = grid.volume().reservoir.get();
  CoarseModel::State state{.input_files = grid.volume().files,
                           .placement = placement_of(layout, reservoir, units),
                           .points = corners_of_blocks(fine, cuts),
                           .has_porosity = reservoir != nullptr && !reservoir->porosity.empty()};
  CoarseModel model{.cells = fine.points.cells,
                    .blocks = block_counts(cuts),
                    .units = in_capitals(units.system),
                    .block_of_cell = levels.parts.block_of_cell,
                    .moved_cells = levels.parts.moved_cells,
                    .permeabilities = local_permeabilities(fine, cuts),
                    .left_out = left_out_of_coarse_model(grid, layout, levels)};
  const SimulatorGrid local = plain_simulator_grid(state.points, model.permeabilities);
  const FittedModel fitted = fitted_model(levels, flows, wells, state.points, model.permeabilities, context);
  add_rock(grid, levels, units, model, state);
  add_connections(fitted.links, units, model, state);
  add_wells(grid, levels, wells, fitted.well_taps, units, model, state);

  const Checker checker(levels, fitted.links, local, units.transmissibility());
  const SimulatorGrid written = plain_simulator_grid(state.points, model.permeabilities);
  for (const FineDrop& drop : flows.drops) model.drops.push_back(checker.of_drop(drop, side_taps(written, drop.axis)));
  model.wells = checker.of_wells(wells, flows.wells, fitted.well_taps);
  model.trial_wells =
      checker.of_wells(trial_wells, flows.trial_wells, near_well_taps(levels, fitted.links, trial_wells));
  if (flows.shown_drop) {
    const int axis = flows.drops[*flows.shown_drop].axis;
    state.pressures = checker.maps(flows.shown, side_taps(written, axis), 2);
    state.pressures.title = fmt::format("a drop along {}", "xyz"[axis]);
  } else if (flows.shown.size() > 0) {
    state.pressures = checker.maps(flows.shown, fitted.well_taps, static_cast<int>(wells.size()));
    state.pressures.title = wells.front().name + " injects";
    for (const int cell : well_cells) state.pressures.wells.push_back(fine.cell_of(cell));
  }
  model.state = std::make_shared<const CoarseModel::State>(std::move(state));
  return model;
}

} // namespace upscaling
