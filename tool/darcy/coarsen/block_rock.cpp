#include "darcy/coarsen/block_rock.hpp"

#include "support/text.hpp"

namespace upscaling {
namespace {

// Neighbours that share less of their faces might not touch in a simulator's own rounding.
constexpr double least_share_of_a_face = 1e-3;

std::vector<int> majorities(const Grid& grid, const TwoLevels& levels, const std::vector<double>& pores,
                            const std::vector<double>& numbers) {
  const DeckLayout layout(grid);
  const Extents& all = grid.volume().cells;
  const Cell3 deck_cells{static_cast<int>(all[0]), static_cast<int>(all[1]), static_cast<int>(all[2])};
  std::vector<std::map<double, double>> votes(levels.block_count());
  for (int cell = 0; cell < levels.fine.size(); ++cell) {
    const double number = numbers[index_of_cell(shifted(levels.fine.cell_of(cell), layout.part.first), deck_cells)];
    constexpr double largest_number = 1e9;
    if (levels.fine.is_active(cell) && std::abs(number) < largest_number)
      votes[levels.block_of(cell)][number] += pores[cell];
  }
  std::vector<int> winners(votes.size(), 1);
  for (std::size_t block = 0; block < votes.size(); ++block)
    if (!votes[block].empty())
      winners[block] = static_cast<int>(
          std::ranges::max_element(votes[block], {}, [](const auto& vote) { return vote.second; })->first);
  return winners;
}

// Its head, at the depth that a simulator would have taken in the fine grid.
WellHead head_of(const FineWell& well, const TwoLevels& levels, const Cell3& first_cell, const DeckUnits& units) {
  enum Item { group, i, j, depth, phase };
  WellHead head{.name = well.name, .specification = well.specification};
  std::vector<std::string>& items = head.specification;
  items.resize(std::max<std::size_t>(items.size(), phase + 1));
  for (const int axis : {0, 1}) {
    const double cell = parse_number(items[i + axis]).value_or(1) - 1 - first_cell[axis];
    const std::vector<int>& cuts = levels.cuts[axis];
    items[i + axis] = std::to_string(std::upper_bound(cuts.begin() + 1, cuts.end() - 1, cell) - cuts.begin());
  }
  if (parse_number(items[depth]).value_or(-1) >= 0 || well.cells.empty()) return head;
  double highest = HUGE_VAL;
  for (const OpenCell& open : well.cells)
    highest = std::min(highest, centre_of(levels.fine.points.corners_of(levels.fine.cell_of(open.cell))).z());
  items[depth] = fmt::format("{:.10g}", highest * units.length());
  return head;
}

} // namespace

std::vector<double> pore_volumes_of_cells(const Grid& grid, const SimulatorGrid& fine) {
  const Reservoir* const reservoir = grid.volume().reservoir.get();
  const DeckLayout layout(grid);
  std::vector<double> pores(fine.size());
  for (int cell = 0; cell < fine.size(); ++cell) {
    if (!fine.is_active(cell)) continue;
    pores[cell] = fine.bulk[cell];
    if (reservoir != nullptr && !reservoir->porosity.empty())
      pores[cell] *= reservoir->porosity[grid.stored_index(layout.to_grid(fine.cell_of(cell), fine.points.cells))];
  }
  return pores;
}

void add_rock(const Grid& grid, const TwoLevels& levels, const DeckUnits& units, CoarseModel& model,
              CoarseModel::State& state) {
  const std::vector<double> pores = pore_volumes_of_cells(grid, levels.fine);
  std::vector<double> sums(levels.block_count());
  for (int cell = 0; cell < levels.fine.size(); ++cell)
    if (levels.fine.is_active(cell)) sums[levels.block_of(cell)] += pores[cell];
  for (int block = 0; block < levels.block_count(); ++block) {
    const double bulk = std::abs(signed_volume_of(state.points.corners_of(levels.place_of(block))));
    model.pore_volumes.push_back(sums[block] * units.pore_volume());
    state.porosities.push_back(sums[block] > 0 ? std::min(sums[block] / bulk, 1.0) : 0);
  }
  for (const auto& [name, numbers] : details_of(grid).regions)
    model.regions[in_capitals(name)] = majorities(grid, levels, pores, numbers);
  for (const std::string& name : details_of(grid).unread_regions)
    model.left_out.push_back(fmt::format("{}: {}, whose values could not all be read", grid.name(), in_capitals(name)));
}

void add_connections(const std::vector<GraphLink>& links, const DeckUnits& units, CoarseModel& model,
                     CoarseModel::State& state) {
  const SimulatorGrid blocks =
      plain_simulator_grid(state.points, std::vector<Point<3>>(count_of(model.blocks), Point<3>::Ones()));
  std::map<std::array<int, 2>, int> touching;
  for (const Connection& contact : blocks.connections) {
    const Hexahedron corners = blocks.points.corners_of(blocks.cell_of(contact.from));
    const double whole = half_transmissibility(corners, contact.axis, 1, face_area(corners, contact.axis, 1));
    if (!blocks.joins_neighbours(contact))
      state.has_other_contacts = true;
    else if (contact.plain > least_share_of_a_face * whole)
      touching[{contact.from, contact.to}] = contact.axis;
  }
  for (const GraphLink& link : links)
    model.connections.push_back(
        {.from = link.from, .to = link.to, .transmissibility = link.conductance * units.transmissibility()});
  std::ranges::sort(model.connections, {}, [](const BlockConnection& own) { return std::array{own.from, own.to}; });
  for (const BlockConnection& connection : model.connections) {
    const auto found = touching.find({connection.from, connection.to});
    state.axes.push_back(found == touching.end() ? -1 : found->second);
  }
}

void add_wells(const Grid& grid, const TwoLevels& levels, const std::vector<FineWell>& wells,
               const std::vector<Tap>& taps, const DeckUnits& units, CoarseModel& model, CoarseModel::State& state) {
  const Cell3 first_cell = DeckLayout(grid).part.first;
  for (const FineWell& well : wells) state.heads.push_back(head_of(well, levels, first_cell, units));
  for (const Tap& tap : taps) {
    const FineWell& well = wells[tap.terminal];
    double kh = 0;
    CompletedCell given{};
    for (const OpenCell& open : well.cells) {
      if (levels.block_of(open.cell) != tap.node) continue;
      kh += open.kh;
      given = open.given;
    }
    const Peaceman formula(state.points.corners_of(levels.place_of(tap.node)), Point<3>::Ones(), given.direction);
    model.completions.push_back(
        {.well = well.name, .block = tap.node, .factor = tap.conductance * units.transmissibility()});
    state.completions.push_back({.diameter = 2 * given.radius * units.length(),
                                 .kh = (kh > 0 ? kh : tap.conductance) * units.length(),
                                 .skin = given.skin,
                                 .direction = given.direction,
                                 .equivalent_radius = formula.equivalent_radius * units.length()});
  }
}

} // namespace upscaling
