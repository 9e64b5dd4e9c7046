#include "io/deck/deck_wells.hpp"

#include "io/deck/deck_keywords.hpp"
#include "support/input_error.hpp"

#include <fnmatch.h>

namespace upscaling::deck {
namespace {

// They make or change completions in ways that one set of connection factors cannot follow.
constexpr std::string_view beyond_us =
    "wpimult wpimultl welpi compdatl compdatm welspecl welsegs compsegs weltraj comptraj "
    "complump cskin winjmult";

// The items of COMPDAT.
enum Item {
  name,
  i,
  j,
  top,
  bottom,
  status,
  table,
  factor,
  diameter,
  kh,
  skin,
  d_factor,
  direction,
  radius,
  item_count
};

constexpr double largest_index = 1e8;
constexpr double most_layers = 1e5;

} // namespace

void Schedule::note_fault(const std::string& place_and_cause) {
  if (details_.schedule_fault.empty()) details_.schedule_fault = place_and_cause;
}

void Schedule::take(const std::string& keyword) {
  const std::string shown = upper_case(keyword);
  const auto check_opening = [&](const Record& items) {
    const auto names_completions = [](const std::string& item) { return parse_number(item).value_or(-1) >= 0; };
    if (items.size() > 2 && std::any_of(items.begin() + 2, items.end(), names_completions))
      throw InputError("{}: WELOPEN opens or shuts completions of {}", lines_.where(), excerpt(items[0]));
  };
  try {
    if (keyword == "welspecs") lines_.for_records(shown, [&](const Record& items) { specify(items); });
    if (keyword == "compdat") lines_.for_records(shown, [&](const Record& items) { complete(items); });
    if (keyword == "welopen") lines_.for_records(shown, check_opening);
  } catch (const Error& error) {
    note_fault(error.marked());
  }
  if (is_one_of(keyword, beyond_us))
    note_fault(fmt::format("{}: {} acts on the wells' completions", lines_.where(), shown));
  if (is_one_of(keyword, "tstep dates time actionx"))
    for (const CompletedWell& well : details_.wells)
      if (!well.completions.empty()) at_work_.insert(well.name);
}

void Schedule::specify(const Record& items) {
  const std::string own_name(trim(items[name]));
  if (items.size() < 4 || !parse_count(items[2]) || !parse_count(items[3]))
    throw InputError("{}: WELSPECS gives the well {} no I and J", lines_.where(), excerpt(own_name));
  auto well = std::ranges::find(details_.wells, own_name, &CompletedWell::name);
  if (well == details_.wells.end()) well = details_.wells.insert(well, {.name = own_name});
  if (!at_work_.contains(own_name)) well->specification.assign(items.begin() + 1, items.end());
}

double Schedule::number(const Record& items, std::size_t item) const {
  const std::optional<double> value = items[item].empty() ? 0 : parse_number(items[item]);
  if (!value || !(std::abs(*value) < (item <= bottom ? largest_index : 1e30)))
    throw InputError("{}: in COMPDAT of the well {}, {} is no usable number", lines_.where(), excerpt(items[name]),
                     excerpt(items[item]));
  return *value;
}

// Its name may be a pattern.
void Schedule::complete(Record items) {
  items.resize(item_count);
  const std::string pattern(items[name].empty() ? "*" : trim(items[name]));
  bool found = false;
  for (CompletedWell& well : details_.wells) {
    if (fnmatch(pattern.c_str(), well.name.c_str(), 0) != 0) continue;
    complete(well, items);
    found = true;
  }
  if (!found)
    throw InputError("{}: COMPDAT names the well {}, which no WELSPECS has", lines_.where(), excerpt(pattern));
}

void Schedule::complete(CompletedWell& well, const Record& items) {
  const std::string place = fmt::format("{}: COMPDAT of the well {}", lines_.where(), excerpt(well.name));
  const auto index = [&](std::size_t item) { // by default that of the well's head
    const double given = number(items, item);
    return static_cast<int>(given != 0 ? given
                                       : std::min(parse_number(well.specification[item]).value_or(0), largest_index)) -
           1;
  };
  const std::string axis = items[direction].empty() ? "z" : canonical(items[direction]);
  const double first = number(items, top);
  const double last = number(items, bottom);
  if (!is_one_of(axis, "x y z") || first < 1 || last < first || last - first > most_layers)
    throw InputError("{} has no layers K1 to K2, or no direction X, Y or Z", place);
  if (number(items, d_factor) != 0) throw InputError("{} has a D-factor, which makes its flow nonlinear", place);
  const double length = details_.units.length();
  CompletedCell completion{.cell = {index(i), index(j), 0},
                           .radius = number(items, diameter) / 2 / length,
                           .skin = number(items, skin),
                           .direction = axis[0] - 'x',
                           .factor = std::max(number(items, factor), 0.0),
                           .kh = std::max(number(items, kh), 0.0) / length,
                           .equivalent_radius = std::max(number(items, radius), 0.0) / length,
                           .is_open = canonical(items[status]) != "shut"};
  for (auto layer = static_cast<int>(first); layer <= last; ++layer) {
    completion.cell[2] = layer - 1;
    const auto earlier = std::ranges::find(well.completions, completion.cell, &CompletedCell::cell);
    if (earlier != well.completions.end() && *earlier == completion) continue;
    if (at_work_.contains(well.name)) throw InputError("{} changes its completions in the course of the run", place);
    if (earlier == well.completions.end())
      well.completions.push_back(completion);
    else
      *earlier = completion;
  }
}

} // namespace upscaling::deck
