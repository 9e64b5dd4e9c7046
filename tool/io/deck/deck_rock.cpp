// What a deck does to the flow beyond its permeabilities, as OPM has it.
#include "io/deck/deck_contents.hpp"
#include "io/deck/deck_keywords.hpp"
#include "support/input_error.hpp"

#include <algorithm>
#include <cmath>

namespace upscaling::deck {
namespace {

Extents indices_of(std::size_t cell, const Extents& cells) {
  return {cell % cells[0], cell / cells[0] % cells[1], cell / cells[0] / cells[1]};
}
std::size_t stride_of(int axis, const Extents& cells) { return Extents{1, cells[0], cells[0] * cells[1]}[axis]; }
double value_or(const std::vector<double>& values, std::size_t cell, double otherwise) {
  return values.empty() || std::isnan(values[cell]) ? otherwise : values[cell];
}

// "multx" for both it and "edit multx".
std::string keyword_of(const std::string& key) { return key.substr(key.find(' ') + 1); }

void check_factors(const Contents& deck, const Volume& volume) {
  for (const auto& [key, values] : deck.arrays) {
    if (key != "ntg" && !keyword_of(key).starts_with("mult")) continue;
    const auto is_in_range = [](double value) { return value >= 0 && value <= largest_multiplier; };
    for (std::size_t cell = 0; cell < values.size(); ++cell)
      if (!volume.inactive[cell] && !is_in_range(values[cell]))
        throw InputError("{}: {} is {} in cell {}, but must lie between 0 and 1e30", deck.name,
                         upper_case(keyword_of(key)), values[cell], cell + 1);
  }
}

double metres_in(const std::string& unit) {
  if (is_one_of(unit, "field feet")) return 0.3048;
  if (is_one_of(unit, "lab cm")) return 0.01;
  return 1;
}

// Pore volumes are in m³, barrels or cm³, and lengths in the deck's unit unless GRIDUNIT gives another.
double pore_volume_per_cubed_length(const Contents& deck) {
  constexpr double cubic_feet_in_a_barrel = 5.614583333;
  const double length = deck.grid_unit.empty() ? 1 : metres_in(deck.grid_unit) / metres_in(deck.units);
  return length * length * length / (deck.units == "field" ? cubic_feet_in_a_barrel : 1);
}

// NaN stands for what the deck does not tell.
struct CellPores {
  double porosity; // of the whole cell
  double volume;
  bool is_empty;
};

class PoreVolumes {
public:
  PoreVolumes(const Contents& deck, const Volume& volume)
      : volume_(volume), poro_(deck.array("poro")), ntg_(deck.array("ntg")), porv_(deck.array("porv")),
        multpv_(deck.array("multpv")), edit_multpv_(deck.array("edit multpv")),
        unit_(pore_volume_per_cubed_length(deck)) {}

  CellPores of(std::size_t cell) const {
    const double factor = value_or(multpv_, cell, 1) * value_or(edit_multpv_, cell, 1);
    const double given = value_or(porv_, cell, std::nan(""));
    if (!std::isnan(given)) {
      const double porosity = factor * given / bulk(cell);
      return {.porosity = porosity, .volume = factor * given, .is_empty = porosity <= 0 || factor * given == 0};
    }
    const double net_share = factor * value_or(ntg_, cell, 1);
    const double porosity = net_share * value_or(poro_, cell, std::nan(""));
    return {.porosity = porosity, .volume = porosity * bulk(cell), .is_empty = porosity <= 0 || net_share == 0};
  }

private:
  double bulk(std::size_t cell) const {
    if (std::ranges::any_of(volume_.widths, &std::vector<double>::empty)) return std::nan("");
    const Extents at = indices_of(cell, volume_.cells);
    return unit_ * volume_.widths[0][at[0]] * volume_.widths[1][at[1]] * volume_.widths[2][at[2]];
  }

  const Volume& volume_;
  const std::vector<double>& poro_;
  const std::vector<double>& ntg_;
  const std::vector<double>& porv_;
  const std::vector<double>& multpv_;
  const std::vector<double>& edit_multpv_;
  double unit_;
};

// Returns the cells that MINPV took out.
std::vector<bool> apply_pore_volumes(const Contents& deck, Volume& volume, Reservoir& reservoir) {
  const PoreVolumes pore_volumes(deck, volume);
  const std::vector<double>& own_limits = deck.array("minpvv");
  std::vector<double> porosity(volume.inactive.size());
  std::vector<bool> too_small(porosity.size());
  bool cannot_judge = false;
  for (std::size_t cell = 0; cell < porosity.size(); ++cell) {
    if (volume.inactive[cell]) continue;
    const CellPores pores = pore_volumes.of(cell);
    if (const double least = value_or(own_limits, cell, deck.least_pore_volume); least > 0) {
      cannot_judge = cannot_judge || std::isnan(pores.volume);
      too_small[cell] = pores.volume < least;
    }
    volume.inactive[cell] = too_small[cell] || pores.is_empty;
    if (!volume.inactive[cell]) porosity[cell] = pores.porosity;
  }
  if (cannot_judge)
    volume.left_out.push_back(deck.name + ": MINPV, since the deck does not give every cell's size and porosity");
  if (std::ranges::all_of(porosity, [](double value) { return std::isfinite(value); }))
    reservoir.porosity = std::move(porosity);
  return too_small;
}

// Whether PINCH would join two active cells across the inactive ones between them.
bool pinch_matters(double thickness, const Volume& volume, const std::vector<bool>& too_small, bool is_rectilinear) {
  const std::size_t layer = stride_of(2, volume.cells);
  const bool knows_thickness = is_rectilinear && !volume.widths[2].empty();
  for (std::size_t column = 0; column < layer; ++column) {
    enum class Above { nothing, active_cell, bridge } above = Above::nothing;
    for (std::size_t k = 0; k < volume.cells[2]; ++k) {
      const std::size_t cell = k * layer + column;
      if (!volume.inactive[cell]) {
        if (above == Above::bridge) return true;
        above = Above::active_cell;
        continue;
      }
      const bool may_be_bridged = too_small[cell] || !knows_thickness || volume.widths[2][k] <= thickness;
      above = above != Above::nothing && may_be_bridged ? Above::bridge : Above::nothing;
    }
  }
  return false;
}

bool is_outer_face(std::size_t cell, int axis, bool behind, const Extents& cells) {
  return indices_of(cell, cells)[axis] == (behind ? 0 : cells[axis] - 1);
}

std::vector<double> multipliers_along(int axis, const Contents& deck, const Volume& volume) {
  const std::size_t stride = stride_of(axis, volume.cells);
  std::vector<double> factors;
  const auto multiply = [&](std::size_t cell, bool behind, double factor) {
    if (factor == 1 || is_outer_face(cell, axis, behind, volume.cells)) return;
    const std::size_t first = behind ? cell - stride : cell;
    if (volume.inactive[first] || volume.inactive[first + stride]) return;
    factors.resize(volume.inactive.size(), 1);
    factors[first] = std::min(factors[first] * factor, largest_multiplier);
  };
  for (const char* section : {"", "edit "})
    for (const bool behind : {false, true}) {
      const std::vector<double>& given = deck.array(fmt::format("{}mult{}{}", section, "xyz"[axis], behind ? "-" : ""));
      for (std::size_t cell = 0; cell < given.size(); ++cell) multiply(cell, behind, given[cell]);
    }
  for (const auto& [name, fault] : deck.faults) {
    const double factor = fault.multipliers[0] * fault.multipliers[1];
    for (const Fault::Face& face : fault.faces)
      if (face.axis == axis && factor != 1)
        for_cells(face.cells, volume.cells, [&](std::size_t cell) { multiply(cell, face.behind, factor); });
  }
  return factors;
}

// Beyond the permeabilities and the sizes.
std::vector<std::string> applied_keywords(const Contents& deck) {
  std::vector<std::string> applied;
  for (const auto& [key, values] : deck.arrays) {
    const std::string keyword = keyword_of(key);
    if (is_one_of(keyword, other_arrays) && keyword != "tops" && std::ranges::count(applied, upper_case(keyword)) == 0)
      applied.push_back(upper_case(keyword));
  }
  if (deck.least_pore_volume > 0) applied.emplace_back("MINPV");
  const auto has_multiplier = [](const auto& item) { return item.second.multipliers != std::array<double, 2>{1, 1}; };
  if (std::ranges::any_of(deck.faults, has_multiplier)) applied.emplace_back("MULTFLT");
  return applied;
}

// Of the first `rows` rows in each layer.
void reverse_first_rows(std::vector<double>& values, const Extents& cells, std::size_t rows) {
  for (std::size_t layer = 0; layer < values.size(); layer += cells[0] * cells[1])
    for (std::size_t j = 0; j < rows / 2; ++j) {
      double* const low = &values[layer + j * cells[0]];
      std::swap_ranges(low, low + cells[0], &values[layer + (rows - 1 - j) * cells[0]]);
    }
}

} // namespace

void for_cells(const IndexBox& box, const Extents& cells, const std::function<void(std::size_t)>& visit) {
  for (std::size_t k = box[4] - 1; k < box[5]; ++k)
    for (std::size_t j = box[2] - 1; j < box[3]; ++j)
      for (std::size_t i = box[0] - 1; i < box[1]; ++i) visit((k * cells[1] + j) * cells[0] + i);
}

void apply_rock(const Contents& deck, const Geometry& geometry, Volume& volume, Reservoir& reservoir) {
  volume.inactive.resize(cell_count(deck.name, volume.cells));
  const std::vector<double>& actnum = deck.array("actnum");
  for (std::size_t cell = 0; cell < actnum.size(); ++cell) volume.inactive[cell] = actnum[cell] == 0;
  check_factors(deck, volume);
  const std::vector<bool> too_small = apply_pore_volumes(deck, volume, reservoir);
  if (deck.pinch && pinch_matters(*deck.pinch, volume, too_small, geometry.is_rectilinear))
    volume.left_out.push_back(deck.name + ": PINCH, which joins active cells across the inactive ones between them");
  reservoir.net_to_gross = deck.array("ntg");
  for (int axis = 0; axis < 3; ++axis) reservoir.multipliers[axis] = multipliers_along(axis, deck, volume);
  reservoir.placement = deck.placement;

  const std::vector<std::string> applied = applied_keywords(deck);
  std::vector<std::string> between_cells = applied;
  std::erase_if(between_cells, [](const std::string& name) { return !name.starts_with("MULT") || name == "MULTPV"; });
  if (!std::ranges::all_of(reservoir.multipliers, &std::vector<double>::empty))
    volume.warnings.push_back(fmt::format("{}: the multipliers of {} act between cells, so they are not in the cells' "
                                          "values; only the two-point value of effective applies them",
                                          deck.name, fmt::join(between_cells, ", ")));
  if (!applied.empty()) volume.format += fmt::format(", with {}", fmt::join(applied, ", "));
}

void reverse_rows(Volume& volume, Reservoir& reservoir) {
  reverse_axis(volume, 1);
  volume.row_order = "COORD has the first row at the highest y";
  const Extents& cells = volume.cells;
  reverse_first_rows(reservoir.net_to_gross, cells, cells[1]);
  reverse_first_rows(reservoir.porosity, cells, cells[1]);
  for (int axis = 0; axis < 3; ++axis) // along y there is one face fewer than there are cells
    reverse_first_rows(reservoir.multipliers[axis], cells, axis == 1 ? cells[1] - 1 : cells[1]);
}

} // namespace upscaling::deck
