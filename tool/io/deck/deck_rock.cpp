// What a deck does to the flow beyond its permeabilities, as OPM has it.
#include "io/deck/deck_contents.hpp"
#include "io/deck/deck_keywords.hpp"
#include "output/input_error.hpp"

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

void check_factors(const Contents& deck, const Volume& volume) {
  for (const auto& [keyword, values] : deck.arrays)
    for (std::size_t cell = 0; (keyword == "ntg" || keyword.find("mult") != std::string::npos) && cell < values.size();
         ++cell)
      if (!volume.inactive[cell] && (!(values[cell] >= 0) || values[cell] > 1e30))
        throw InputError("{}: {} is {} in cell {}, but must lie between 0 and 1e30", deck.name,
                         upper_case(keyword.substr(keyword.find(' ') + 1)), values[cell], cell + 1);
}

// Pore volumes are in m³, barrels or cm³, and lengths in the deck's unit unless GRIDUNIT gives another.
double pore_volume_per_cubed_length(const Contents& deck) {
  const auto metres = [](const std::string& unit) {
    return is_one_of(unit, "field feet") ? 0.3048 : (is_one_of(unit, "lab cm") ? 0.01 : 1);
  };
  const double length = deck.grid_unit.empty() ? 1 : metres(deck.grid_unit) / metres(deck.units);
  return length * length * length / (deck.units == "field" ? 5.614583333 : 1);
}

// Returns the cells that MINPV took out.
std::vector<bool> apply_pore_volumes(const Contents& deck, Volume& volume, Reservoir& reservoir) {
  const auto& [poro, ntg, porv, minpvv] =
      std::tie(deck.array("poro"), deck.array("ntg"), deck.array("porv"), deck.array("minpvv"));
  const auto& [multpv, edit_multpv] = std::tie(deck.array("multpv"), deck.array("edit multpv"));
  const bool has_sizes = std::ranges::none_of(volume.widths, &std::vector<double>::empty);
  const double unit = pore_volume_per_cubed_length(deck);
  std::vector<double> porosity(volume.inactive.size());
  std::vector<bool> too_small(porosity.size());
  bool is_unknown = false;
  for (std::size_t cell = 0; cell < porosity.size(); ++cell) {
    if (volume.inactive[cell]) continue;
    const Extents at = indices_of(cell, volume.cells);
    const double bulk =
        has_sizes ? unit * volume.widths[0][at[0]] * volume.widths[1][at[1]] * volume.widths[2][at[2]] : std::nan("");
    const double factor = value_or(multpv, cell, 1) * value_or(edit_multpv, cell, 1);
    const double given = value_or(porv, cell, std::nan(""));
    porosity[cell] =
        factor * (std::isnan(given) ? value_or(poro, cell, std::nan("")) * value_or(ntg, cell, 1) : given / bulk);
    const double least = value_or(minpvv, cell, deck.least_pore_volume);
    const double pores = std::isnan(given) ? porosity[cell] * bulk : factor * given;
    is_unknown = is_unknown || (least > 0 && std::isnan(pores));
    too_small[cell] = least > 0 && pores < least;
    volume.inactive[cell] = too_small[cell] || porosity[cell] <= 0 || factor == 0 ||
                            (std::isnan(given) ? value_or(ntg, cell, 1) : given) == 0;
    if (volume.inactive[cell]) porosity[cell] = 0;
  }
  if (is_unknown)
    volume.left_out.push_back(deck.name + ": MINPV, since the deck does not give every cell's size and porosity");
  if (std::ranges::all_of(porosity, [](double value) { return std::isfinite(value); }))
    reservoir.porosity = std::move(porosity);
  return too_small;
}

// Whether PINCH would join two active cells across the inactive ones between them.
bool pinch_matters(double thickness, const Volume& volume, const std::vector<bool>& too_small) {
  const std::size_t layer = stride_of(2, volume.cells);
  for (std::size_t column = 0; column < layer; ++column) {
    bool from_active = false;
    bool bridged = false;
    for (std::size_t k = 0, cell = column; k < volume.cells[2]; ++k, cell += layer) {
      if (!volume.inactive[cell] && from_active && bridged) return true;
      bridged = volume.inactive[cell];
      from_active = !bridged || (from_active && (too_small[cell] || !volume.left_out.empty() ||
                                                 volume.widths[2].empty() || volume.widths[2][k] <= thickness));
    }
  }
  return false;
}

std::vector<double> multipliers_along(int axis, const Contents& deck, const Volume& volume) {
  const std::size_t stride = stride_of(axis, volume.cells);
  std::vector<double> factors;
  const auto multiply = [&](std::size_t cell, bool behind, double factor) {
    if (factor == 1 || indices_of(cell, volume.cells)[axis] == (behind ? 0 : volume.cells[axis] - 1)) return;
    const std::size_t first = behind ? cell - stride : cell;
    if (volume.inactive[first] || volume.inactive[first + stride]) return;
    factors.resize(volume.inactive.size(), 1);
    factors[first] = std::min(factors[first] * factor, 1e30);
  };
  for (const char* section : {"", "edit "})
    for (const bool behind : {false, true})
      for (std::size_t cell = 0;
           const double factor : deck.array(fmt::format("{}mult{}{}", section, "xyz"[axis], behind ? "-" : "")))
        multiply(cell++, behind, factor);
  for (const auto& [name, fault] : deck.faults)
    for (const Fault::Face& face : fault.faces)
      if (const double factor = fault.multipliers[0] * fault.multipliers[1]; face.axis == axis && factor != 1)
        for_cells(face.cells, volume.cells, [&](std::size_t cell) { multiply(cell, face.behind, factor); });
  return factors;
}

} // namespace

void for_cells(const IndexBox& box, const Extents& cells, const std::function<void(std::size_t)>& visit) {
  for (std::size_t k = box[4] - 1; k < box[5]; ++k)
    for (std::size_t j = box[2] - 1; j < box[3]; ++j)
      for (std::size_t i = box[0] - 1; i < box[1]; ++i) visit((k * cells[1] + j) * cells[0] + i);
}

void apply_rock(const Contents& deck, Volume& volume, Reservoir& reservoir) {
  volume.inactive.resize(cell_count(deck.name, volume.cells));
  for (std::size_t cell = 0; const double active : deck.array("actnum")) volume.inactive[cell++] = active == 0;
  check_factors(deck, volume);
  const std::vector<bool> too_small = apply_pore_volumes(deck, volume, reservoir);
  if (deck.pinch && pinch_matters(*deck.pinch, volume, too_small))
    volume.left_out.push_back(deck.name + ": PINCH, which joins active cells across the inactive ones between them");
  reservoir.net_to_gross = deck.array("ntg");
  for (int axis = 0; axis < 3; ++axis) reservoir.multipliers[axis] = multipliers_along(axis, deck, volume);
  reservoir.placement = deck.placement;

  std::vector<std::string> applied;
  for (const auto& [keyword, values] : deck.arrays)
    if (const std::string name = keyword.substr(keyword.find(' ') + 1);
        is_one_of(name, other_arrays) && name != "tops" && std::ranges::count(applied, upper_case(name)) == 0)
      applied.push_back(upper_case(name));
  if (deck.least_pore_volume > 0) applied.emplace_back("MINPV");
  if (std::ranges::any_of(deck.faults, [](const auto& item) {
        return item.second.multipliers != std::array<double, 2>{1, 1};
      }))
    applied.emplace_back("MULTFLT");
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
  const std::size_t row = volume.cells[0];
  for (std::vector<double>* values : {&reservoir.net_to_gross, &reservoir.porosity, reservoir.multipliers.data(),
                                      &reservoir.multipliers[1], &reservoir.multipliers[2]}) {
    // There is one face fewer than there are cells.
    const std::size_t rows = volume.cells[1] - (values == &reservoir.multipliers[1] ? 1 : 0);
    for (std::size_t first = 0; first < values->size(); first += row * volume.cells[1])
      for (std::size_t j = 0; j < rows / 2; ++j)
        std::swap_ranges(&(*values)[first + j * row], &(*values)[first + j * row] + row,
                         &(*values)[first + (rows - 1 - j) * row]);
  }
}

} // namespace upscaling::deck
