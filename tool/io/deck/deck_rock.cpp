// What a deck does to the flow beyond its permeabilities, as OPM has it.
#include "grid/corner_points.hpp"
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

// NaN stands for what the deck does not tell.
struct CellPores {
  double porosity; // of the whole cell
  double volume;
  bool is_empty;
};

class PoreVolumes {
public:
  PoreVolumes(const Contents& deck, const Volume& volume, const Reservoir& reservoir)
      : volume_(volume), poro_(deck.array("poro")), ntg_(deck.array("ntg")), porv_(deck.array("porv")),
        multpv_(deck.array("multpv")), edit_multpv_(deck.array("edit multpv")),
        unit_(deck.details.units.pore_volume()) {
    if (deck.details.has_corner_points || !deck.details.uneven_layers.empty())
      points_ = {.cells = counts_in(volume.cells), .pillar = reservoir.pillar, .depth = reservoir.depth};
  }

  CellPores of(std::size_t cell) const {
    const double whole = bulk(cell);
    if (whole == 0) return {.porosity = 0, .volume = 0, .is_empty = true};
    const double factor = value_or(edit_multpv_, cell, 1); // PORV replaces what GRID has made, with its MULTPV
    const double given = value_or(porv_, cell, std::nan(""));
    if (!std::isnan(given)) {
      const double porosity = factor * given / whole;
      return {.porosity = porosity, .volume = factor * given, .is_empty = porosity <= 0 || factor * given == 0};
    }
    const double net_share = factor * value_or(multpv_, cell, 1) * value_or(ntg_, cell, 1);
    const double porosity = net_share * value_or(poro_, cell, std::nan(""));
    return {.porosity = porosity, .volume = porosity * whole, .is_empty = porosity <= 0 || net_share == 0};
  }

private:
  double bulk(std::size_t cell) const {
    if (std::ranges::any_of(volume_.widths, &std::vector<double>::empty)) return std::nan("");
    if (points_.pillar) {
      const Hexahedron corners = points_.corners_of(cell_of_index(cell, points_.cells));
      return span_of(corners, 2).z() == 0 ? 0 : unit_ * std::abs(signed_volume_of(corners));
    }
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
  CornerPoints points_; // only if the widths do not tell
};

// Returns the cells that MINPV took out.
std::vector<bool> apply_pore_volumes(const Contents& deck, Volume& volume, Reservoir& reservoir) {
  const PoreVolumes pore_volumes(deck, volume, reservoir);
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
bool pinch_matters(const DeckDetails& details, const Volume& volume) {
  const std::size_t layer = stride_of(2, volume.cells);
  const bool knows_thickness = !details.has_corner_points && details.uneven_layers.empty() && !volume.widths[2].empty();
  for (std::size_t column = 0; column < layer; ++column) {
    enum class Above { nothing, active_cell, bridge } above = Above::nothing;
    for (std::size_t k = 0; k < volume.cells[2]; ++k) {
      const std::size_t cell = k * layer + column;
      if (!volume.inactive[cell]) {
        if (above == Above::bridge) return true;
        above = Above::active_cell;
        continue;
      }
      const bool may_be_bridged =
          details.too_small[cell] || !knows_thickness || volume.widths[2][k] <= details.pinch->thickness;
      above = above != Above::nothing && may_be_bridged ? Above::bridge : Above::nothing;
    }
  }
  return false;
}

bool has_thick_cells_to_bridge(const DeckDetails& details, const Volume& volume, const Reservoir& reservoir) {
  if (!reservoir.pillar) return false;
  const CornerPoints points{.cells = counts_in(volume.cells), .pillar = reservoir.pillar, .depth = reservoir.depth};
  for (std::size_t cell = 0; cell < volume.inactive.size(); ++cell) {
    if (!volume.inactive[cell]) continue;
    const double thickness = std::abs(span_of(points.corners_of(cell_of_index(cell, points.cells)), 2).z());
    if (thickness > 0 && (thickness <= details.pinch->thickness || details.too_small[cell])) return true;
  }
  return false;
}

// Of the flow through one face of each cell: its own keyword's, in GRID and in EDIT, and those of the faults.
std::vector<double> face_factors(const Contents& deck, const Volume& volume, int axis, bool behind) {
  std::vector<double> factors;
  const auto multiply = [&](std::size_t cell, double factor) {
    const bool is_usable = factor >= 0 && factor <= largest_multiplier; // that of an inactive cell was not checked
    if (factor == 1 || !is_usable) return;
    factors.resize(volume.inactive.size(), 1);
    factors[cell] = std::min(factors[cell] * factor, largest_multiplier);
  };
  for (const char* section : {"", "edit "}) {
    const std::vector<double>& given = deck.array(fmt::format("{}mult{}{}", section, "xyz"[axis], behind ? "-" : ""));
    for (std::size_t cell = 0; cell < given.size(); ++cell) multiply(cell, given[cell]);
  }
  for (const auto& [name, fault] : deck.faults) {
    const double factor = std::min(fault.multipliers[0] * fault.multipliers[1], largest_multiplier);
    for (const Fault::Face& face : fault.faces)
      if (face.axis == axis && face.behind == behind && factor != 1)
        for_cells(face.cells, volume.cells, [&](std::size_t cell) { multiply(cell, factor); });
  }
  return factors;
}

// To scale a transmissibility, or to close it, is what a multiplier does.
bool only_scales(const TransmissibilityEdit& edit) {
  return edit.operation == "multiply" || (edit.operation == "equals" && edit.numbers == std::vector{0.0});
}

// All that multiplies the flow from each cell to the next.
std::vector<double> multipliers_along(int axis, const DeckDetails& details, const Volume& volume) {
  const std::size_t stride = stride_of(axis, volume.cells);
  std::vector<double> factors;
  const auto multiply = [&](std::size_t cell, double factor) {
    if (factor == 1 || indices_of(cell, volume.cells)[axis] + 1 == volume.cells[axis]) return;
    if (volume.inactive[cell] || volume.inactive[cell + stride]) return;
    factors.resize(volume.inactive.size(), 1);
    factors[cell] = std::min(factors[cell] * factor, largest_multiplier);
  };
  for (std::size_t cell = 0; cell + stride < volume.inactive.size(); ++cell)
    multiply(cell, value_or(details.multipliers_ahead[axis], cell, 1) *
                       value_or(details.multipliers_behind[axis], cell + stride, 1) *
                       details.region_factor(cell, cell + stride, axis, true));
  for (const TransmissibilityEdit& edit : details.edits)
    if (edit.axis == axis && only_scales(edit))
      for_each_cell(edit.cells, [&](const Cell3& cell) {
        multiply(index_of_cell(cell, counts_in(volume.cells)), edit.numbers[0]);
      });
  return factors;
}

// Moves the arrays whose values are all known into the details.
void take_regions(Contents& deck, Volume& volume) {
  DeckDetails& details = deck.details;
  for (const std::string_view keyword : words(region_arrays)) {
    const auto found = deck.arrays.find(keyword);
    if (found == deck.arrays.end()) continue;
    if (std::ranges::count(details.unread_regions, keyword) == 0)
      details.regions[found->first] = std::move(found->second);
    deck.arrays.erase(found);
  }
  std::erase_if(details.region_multipliers, [&](RegionMultiplier& record) {
    if (record.array.empty())
      record.array = deck.regions_are_multnum || !details.regions.contains("fluxnum") ? "multnum" : "fluxnum";
    if (details.regions.contains(record.array)) return false;
    const std::string item = fmt::format("{}: MULTREGT, since {} is not known", deck.name, upper_case(record.array));
    if (std::ranges::count(volume.left_out, item) == 0) volume.left_out.push_back(item);
    return true;
  });
}

// Those keywords need the cells' sizes.
void name_what_is_beyond_multipliers(Contents& deck, Volume& volume, const Reservoir& reservoir) {
  DeckDetails& details = deck.details;
  std::vector<std::string>& keywords = details.beyond_multipliers;
  if (details.pinch && pinch_matters(details, volume)) keywords.emplace_back("PINCH");
  if (!details.added.empty()) keywords.emplace_back("NNC");
  if (!details.scaled.empty()) keywords.emplace_back("EDITNNC");
  for (const TransmissibilityEdit& edit : details.edits)
    if (const std::string keyword = std::string("TRAN") + "XYZ"[edit.axis];
        !only_scales(edit) && std::ranges::count(keywords, keyword) == 0)
      keywords.push_back(keyword);
  if (reservoir.pillar || keywords.empty()) return;
  volume.left_out.push_back(
      fmt::format("{}: {}, since the deck does not give every cell's size", deck.name, fmt::join(keywords, ", ")));
  keywords.clear();
  details.pinch.reset();
  details.added.clear();
  details.scaled.clear();
  std::erase_if(details.edits, std::not_fn(only_scales));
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
  const DeckDetails& details = deck.details;
  if (!details.region_multipliers.empty()) applied.emplace_back("MULTREGT");
  if (std::ranges::any_of(details.edits, only_scales)) applied.emplace_back("MULTIPLY on TRANX or its kin");
  applied.insert(applied.end(), details.beyond_multipliers.begin(), details.beyond_multipliers.end());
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

void apply_rock(Contents& deck, Volume& volume, Reservoir& reservoir) {
  volume.inactive.resize(cell_count(deck.name, volume.cells));
  const std::vector<double>& actnum = deck.array("actnum");
  for (std::size_t cell = 0; cell < actnum.size(); ++cell) volume.inactive[cell] = actnum[cell] == 0;
  check_factors(deck, volume);
  DeckDetails& details = deck.details;
  details.too_small = apply_pore_volumes(deck, volume, reservoir);
  details.bridges_thick_cells = details.pinch && has_thick_cells_to_bridge(details, volume, reservoir);
  take_regions(deck, volume);
  name_what_is_beyond_multipliers(deck, volume, reservoir);
  reservoir.net_to_gross = deck.array("ntg");
  for (int axis = 0; axis < 3; ++axis) {
    details.multipliers_ahead[axis] = face_factors(deck, volume, axis, false);
    details.multipliers_behind[axis] = face_factors(deck, volume, axis, true);
    reservoir.multipliers[axis] = multipliers_along(axis, details, volume);
  }
  reservoir.placement = deck.placement;

  const std::vector<std::string> applied = applied_keywords(deck);
  std::vector<std::string> between_cells = applied;
  std::erase_if(between_cells, [](const std::string& name) { return !name.starts_with("MULT") || name == "MULTPV"; });
  if (!std::ranges::all_of(reservoir.multipliers, &std::vector<double>::empty))
    volume.warnings.push_back(fmt::format("{}: the multipliers of {} act between cells, so they are not in the cells' "
                                          "values; only coarsen and the two-point value of effective apply them",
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
