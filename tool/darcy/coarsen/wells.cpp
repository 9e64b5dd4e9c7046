#include "darcy/coarsen/wells.hpp"

#include "support/input_error.hpp"
#include "support/text.hpp"

#include <numbers>

namespace upscaling {
namespace {

constexpr double half_a_foot = 0.1524; // in metres
// A trial well is no wider than this share of the equivalent radius.
constexpr double widest_trial_well = 0.1;

// It will stand in quotes in a deck.
void check_name(const std::string& name) {
  const auto is_plain = [](unsigned char letter) {
    return letter >= ' ' && std::string_view("'\"*/?").find(static_cast<char>(letter)) == std::string_view::npos;
  };
  if (name.empty() || !std::ranges::all_of(name, is_plain))
    throw InputError(
        "the well {}: a deck cannot hold this name; it must not be empty, or have a quote, a '*', a '?' or a '/'",
        excerpt(name));
}

std::vector<CompletedWell> wells_of_options(const std::vector<WellColumn>& columns, const CellBox& part) {
  std::vector<CompletedWell> wells;
  for (const WellColumn& column : columns) {
    const int bottom = column.bottom == 0 ? part.first[2] + part.count[2] : column.bottom;
    if (column.top < 1 || bottom < column.top || !(column.radius >= 0) || !std::isfinite(column.radius + column.skin))
      throw InputError("the well {} needs layers from 1 on, in order, a positive radius and a finite skin",
                       excerpt(column.name));
    auto well = std::ranges::find(wells, column.name, &CompletedWell::name);
    if (well == wells.end())
      well =
          wells.insert(well, {.name = column.name,
                              .specification = {"G", std::to_string(column.i), std::to_string(column.j), "", "WATER"}});
    constexpr int most_layers = 100'000; // what is beyond them is outside the grid anyway
    for (int layer = column.top; layer - column.top <= std::min(bottom - column.top, most_layers); ++layer) {
      const Cell3 cell{column.i - 1, column.j - 1, layer - 1};
      std::erase_if(well->completions, [&](const CompletedCell& earlier) { return earlier.cell == cell; });
      well->completions.push_back({.cell = cell, .radius = column.radius, .skin = column.skin});
    }
  }
  return wells;
}

class WellPlacer {
public:
  WellPlacer(const Grid& grid, const SimulatorGrid& cells, const DeckUnits& units)
      : grid_(grid), layout_(grid), cells_(cells), units_(units), whole_(layout_.part) {
    for (int axis = 0; axis < 3 && grid.volume().reservoir; ++axis)
      whole_.count[axis] = static_cast<int>(grid.volume().cells[axis]);
    whole_.first = {};
  }

  const CellBox& part() const { return layout_.part; }
  bool misses_the_slice(const CompletedWell& well) const {
    return std::ranges::all_of(well.completions, [&](const CompletedCell& own) {
      return holds(whole_, own.cell) && !holds(part(), own.cell);
    });
  }

  FineWell place(const CompletedWell& well) const {
    check_name(well.name);
    FineWell placed{.name = well.name, .specification = well.specification};
    bool has_open_cells = false;
    for (const CompletedCell& completion : well.completions) {
      if (!holds(whole_, completion.cell))
        throw InputError("the well {} has the cell ({}), which is outside the grid of {}", excerpt(well.name),
                         fmt::join(shifted(completion.cell, {1, 1, 1}), ", "), fmt::join(whole_.count, " x "));
      has_open_cells = has_open_cells || completion.is_open;
      if (!completion.is_open || !holds(part(), completion.cell)) continue;
      if (const std::optional<OpenCell> open = open_cell(well.name, completion)) placed.cells.push_back(*open);
    }
    if (has_open_cells && placed.cells.empty())
      throw InputError("the well {} is in dead rock: none of its cells, such as ({}), is active and conducts",
                       excerpt(well.name), fmt::join(shifted(well.completions.front().cell, {1, 1, 1}), ", "));
    return placed;
  }

private:
  double net_to_gross(const Cell3& cell) const {
    const Reservoir* const reservoir = grid_.volume().reservoir.get();
    if (reservoir == nullptr || reservoir->net_to_gross.empty()) return 1;
    return reservoir->net_to_gross[grid_.stored_index(layout_.to_grid(cell, part().count))];
  }

  std::optional<OpenCell> open_cell(const std::string& name, CompletedCell given) const {
    const Cell3 cell = within(part(), given.cell);
    const int number = cells_.number_of(cell);
    if (!cells_.is_active(number) || cells_.permeability[number].isZero(0)) return std::nullopt;
    if (!(given.radius > 0)) given.radius = half_a_foot / units_.metres();
    Peaceman formula(cells_.points.corners_of(cell), cells_.permeability[number], given.direction, net_to_gross(cell));
    if (given.kh > 0) formula.kh = given.kh;
    if (given.equivalent_radius > 0) formula.equivalent_radius = given.equivalent_radius;
    if (given.factor == 0 && formula.kh == 0) return std::nullopt;
    const double factor =
        given.factor > 0 ? given.factor / units_.transmissibility() : formula.factor(given.radius, given.skin);
    if (!(factor > 0))
      throw InputError(
          "the well {}: in the cell ({}), the radius {:.4g} and the skin {} are too large for Peaceman's formula, "
          "whose own radius is {:.4g} there",
          excerpt(name), fmt::join(shifted(given.cell, {1, 1, 1}), ", "), given.radius, given.skin,
          formula.equivalent_radius);
    return OpenCell{.cell = number, .factor = factor, .kh = formula.kh, .given = given};
  }

  const Grid& grid_;
  DeckLayout layout_;
  const SimulatorGrid& cells_;
  const DeckUnits& units_;
  CellBox whole_; // the deck, of which the grid may be a slice
};

} // namespace

// Peaceman, "Interpretation of well-block pressures in numerical reservoir simulation with nonsquare grid blocks and
// anisotropic permeability", 1983. Net-to-gross is taken out of the permeability, and shrinks the thickness.
Peaceman::Peaceman(const Hexahedron& cell, const Point<3>& permeability, int direction, double net_to_gross) {
  const Point<3> sizes(span_of(cell, 0).head<2>().norm(), span_of(cell, 1).head<2>().norm(),
                       net_to_gross * std::abs(span_of(cell, 2).z()));
  const Point<3> own = permeability.cwiseQuotient(Point<3>(net_to_gross, net_to_gross, 1));
  const int first = (direction + 1) % 3;
  const int second = (direction + 2) % 3;
  kh = std::sqrt(own[first] * own[second]) * sizes[direction];
  const double ratio = kh > 0 ? std::pow(own[second] / own[first], 0.25) : 1;
  equivalent_radius = 0.28 * std::hypot(ratio * sizes[first], sizes[second] / ratio) / (ratio + 1 / ratio);
}

double Peaceman::factor(double radius, double skin) const {
  const double resistance = std::log(std::max(equivalent_radius / radius, 1.0)) + skin;
  return resistance > 0 ? 2 * std::numbers::pi * kh / resistance : 0;
}

std::vector<FineWell> fine_wells(const Grid& grid, const SimulatorGrid& cells, const DeckUnits& units,
                                 const CoarsenOptions& options, const Context& context) {
  const DeckDetails& deck = details_of(grid);
  if (!options.wells && !deck.schedule_fault.empty())
    throw InputError("{}. That cannot be followed here; mend it, or give the wells with ⟦well⟧", deck.schedule_fault);
  const WellPlacer placer(grid, cells, units);
  std::vector<FineWell> wells;
  for (const CompletedWell& well : options.wells ? wells_of_options(*options.wells, placer.part()) : deck.wells) {
    if (!options.wells && !well.completions.empty() && placer.misses_the_slice(well)) {
      context.warn(
          fmt::format("the well {} does not reach this slice of the grid, and is dropped", excerpt(well.name)));
      continue;
    }
    wells.push_back(placer.place(well));
    if (wells.back().cells.empty())
      context.warn(fmt::format("the well {} has no open completion, and gets none", excerpt(well.name)));
  }
  return wells;
}

FineWell trial_well(const SimulatorGrid& cells, const std::vector<int>& column, const DeckUnits& units) {
  const Cell3 head = cells.cell_of(column.front());
  FineWell well{.name = fmt::format("{},{}", head[0] + 1, head[1] + 1)};
  for (const int cell : column) {
    const Peaceman formula(cells.points.corners_of(cells.cell_of(cell)), cells.permeability[cell], 2);
    const double radius = std::min(half_a_foot / units.metres(), widest_trial_well * formula.equivalent_radius);
    well.cells.push_back({.cell = cell,
                          .factor = formula.factor(radius, 0),
                          .kh = formula.kh,
                          .given = {.cell = cells.cell_of(cell), .radius = radius}});
  }
  return well;
}

std::vector<Tap> taps_of(const std::vector<FineWell>& wells) {
  std::vector<Tap> taps;
  for (int terminal = 0; terminal < std::ssize(wells); ++terminal)
    for (const OpenCell& open : wells[terminal].cells)
      taps.push_back({.node = open.cell, .terminal = terminal, .conductance = open.factor});
  return taps;
}

} // namespace upscaling
