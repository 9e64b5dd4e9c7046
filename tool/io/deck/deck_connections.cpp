#include "io/deck/deck_connections.hpp"

#include "io/deck/deck_contents.hpp"
#include "io/deck/deck_keywords.hpp"

namespace upscaling::deck {

// I, J and K of two cells, and a number. What may follow concerns several phases.
std::optional<NamedConnection> named_connection(const Record& items, const Extents& cells) {
  if (items.size() < 7) return std::nullopt;
  NamedConnection named{.cells = {}, .value = parse_number(items[6]).value_or(-1)};
  for (std::size_t k = 0; k < 6; ++k) {
    const std::size_t index = parse_count(items[k]).value_or(0);
    if (index < 1 || index > cells[k % 3]) return std::nullopt;
    named.cells[k / 3][k % 3] = static_cast<int>(index) - 1;
  }
  if (!(named.value >= 0) || named.value > largest_multiplier) return std::nullopt;
  return named;
}

// Two regions, a factor, the directions, the kinds of connection, and the first letter of the array.
std::optional<RegionMultiplier> region_multiplier(Record items, const std::string& array_before) {
  items.resize(std::max<std::size_t>(items.size(), 6));
  const auto region = [&](std::size_t k) {
    return items[k].empty() ? -1 : parse_number(items[k]).value_or(std::nan(""));
  };
  const std::string axes = items[3].empty() ? "xyz" : canonical(items[3]);
  const std::string kinds = items[4].empty() ? "all" : canonical(items[4]);
  const std::map<std::string, std::string> arrays{
      {"", array_before}, {"m", "multnum"}, {"f", "fluxnum"}, {"o", "opernum"}};
  const auto array = arrays.find(canonical(items[5]));
  const double factor = parse_number(items[2]).value_or(-1);
  const bool names_two_regions = !std::isnan(region(0) + region(1)) && (region(0) != region(1) || region(0) < 0);
  if (!names_two_regions || !(factor >= 0) || factor > largest_multiplier || array == arrays.end() ||
      axes.find_first_not_of("xyz") != std::string::npos || !is_one_of(kinds, "all nnc nonnc noaqunnc"))
    return std::nullopt;
  const auto has = [&](char letter) { return axes.find(letter) != std::string::npos; };
  return RegionMultiplier{.array = array->second,
                          .regions = {region(0), region(1)},
                          .factor = factor,
                          .axes = {has('x'), has('y'), has('z')},
                          .on_neighbours = kinds != "nnc",
                          .on_others = kinds != "nonnc"};
}

} // namespace upscaling::deck
