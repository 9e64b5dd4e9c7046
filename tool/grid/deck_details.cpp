#include "grid/deck_details.hpp"

#include "support/text.hpp"

namespace upscaling {
namespace {

double metres_in(const std::string& unit) {
  if (is_one_of(unit, "field feet")) return 0.3048;
  if (is_one_of(unit, "lab cm")) return 0.01;
  return 1;
}

} // namespace

double DeckUnits::metres() const { return metres_in(grid_unit.empty() ? system : grid_unit); }
double DeckUnits::length() const { return metres() / metres_in(system); }

// Transmissibilities are in cP·m³/(day·bar), cP·bbl/(day·psi) or cP·cm³/(hour·atm).
double DeckUnits::transmissibility() const {
  if (system == "field") return 0.00112711614 * length();
  return (system == "lab" ? 3.6 : 0.00852701731) * length();
}

// Pore volumes are in m³, barrels or cm³.
double DeckUnits::pore_volume() const {
  constexpr double cubic_feet_in_a_barrel = 5.614583333;
  return std::pow(length(), 3) / (system == "field" ? cubic_feet_in_a_barrel : 1);
}

// The last record for two regions replaces the earlier ones. Of several arrays, the first by name counts.
double DeckDetails::region_factor(std::size_t from, std::size_t to, int axis, bool are_neighbours) const {
  if (region_multipliers.empty()) return 1;
  for (const auto& [name, numbers] : regions) {
    if (numbers[from] == numbers[to]) continue;
    const auto names_both = [&, &array = name, &of = numbers](const RegionMultiplier& record) {
      const auto names = [&](int end, std::size_t cell) {
        return record.regions[end] < 0 || record.regions[end] == of[cell];
      };
      return ((names(0, from) && names(1, to)) || (names(0, to) && names(1, from))) && record.array == array;
    };
    const auto last = std::find_if(region_multipliers.rbegin(), region_multipliers.rend(), names_both);
    if (last == region_multipliers.rend() || !last->axes[axis]) continue;
    if (are_neighbours ? last->on_neighbours : last->on_others) return last->factor;
  }
  return 1;
}

const DeckDetails& details_of(const Grid& grid) {
  static const DeckDetails none;
  const Reservoir* const reservoir = grid.volume().reservoir.get();
  return reservoir != nullptr && reservoir->details ? *reservoir->details : none;
}

bool has_true_corners(const Grid& grid) { return details_of(grid).has_corner_points && grid.options().spacing.empty(); }

} // namespace upscaling
