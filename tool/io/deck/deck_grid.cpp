#include "io/deck/deck_grid.hpp"

#include "io/deck/deck_keywords.hpp"
#include "support/input_error.hpp"
#include "support/memory.hpp"

#include <algorithm>
#include <cmath>

namespace upscaling::deck {
namespace {

// As OPM has them.
constexpr double default_least_pore_volume = 1e-6;
constexpr std::size_t letters_of_a_name = 8; // the rest of a longer one does not count

std::size_t total(const std::vector<Run>& runs) {
  std::size_t sum = 0;
  for (const Run& run : runs) sum += run.count;
  return sum;
}

// Each array has a double for each cell, and so has the porosity that follows from them. A permeability also keeps
// where each value stands.
double least_bytes_per_cell(const std::set<std::string>& arrays) {
  double bytes = sizeof(double);
  for (const std::string& array : arrays)
    bytes += is_diagonal_permeability(array) ? 2.0 * sizeof(double) : 1.0 * sizeof(double);
  return bytes;
}

bool lies_in(const IndexBox& box, const Extents& cells) {
  for (std::size_t axis = 0; axis < 3; ++axis)
    if (box[2 * axis] < 1 || box[2 * axis] > box[2 * axis + 1] || box[2 * axis + 1] > cells[axis]) return false;
  return true;
}

double edited(const std::string& keyword, double value, double number) {
  if (keyword == "equals") return number;
  if (keyword == "multiply") return value * number;
  if (keyword == "add") return value + number;
  if (keyword == "minvalue") return std::max(value, number);
  if (keyword == "maxvalue") return std::min(value, number);
  return value; // a copy
}

} // namespace

DeckGrid::DeckGrid(DeckLines& lines, const std::optional<Extents>& cells, const std::set<std::string>& expected_arrays)
    : contents{.name = lines.names().front()}, lines_(lines), cells_(cells),
      least_bytes_per_cell_(least_bytes_per_cell(expected_arrays)) {
  if (cells_) check_room();
}

void DeckGrid::check_room() const {
  const auto count = static_cast<double>(cell_count(contents.name, *cells_));
  check_memory(contents.name, least_bytes_per_cell_ * count, "take a part of the grid");
}

void DeckGrid::read_dimensions(const std::string& shown) {
  const Record items = lines_.record(shown);
  Extents found{};
  for (std::size_t axis = 0; axis < 3; ++axis)
    found[axis] = axis < items.size() ? parse_count(items[axis]).value_or(0) : 0;
  if (std::ranges::min(found) == 0)
    throw InputError("{}: {} needs three positive whole numbers", lines_.where(), shown);
  if (items.size() > 4 && lower_case(items[4]) == "t")
    throw InputError("{}: {} says that the grid is radial, which is not supported", lines_.where(), shown);
  if (cells_ && *cells_ != found)
    throw InputError("{}: it describes a grid of {}, but ⟦cells⟧ or an earlier keyword says {}", lines_.where(),
                     fmt::join(found, " x "), fmt::join(*cells_, " x "));
  const bool is_new = !cells_;
  cells_ = found;
  if (is_new) check_room();
}

const Extents& DeckGrid::cells(const std::string& shown, const std::vector<Run>& runs) const {
  if (cells_) return *cells_;
  throw InputError(
      "{}: {} {}, but no SPECGRID or DIMENS before it says the grid's shape; give it with ⟦cells NX,NY,NZ⟧",
      contents.name, shown, runs.empty() ? "acts on the grid" : fmt::format("has {} values", total(runs)));
}

IndexBox DeckGrid::whole(const std::string& shown) const {
  return {1, cells(shown)[0], 1, cells(shown)[1], 1, cells(shown)[2]};
}

IndexBox DeckGrid::box_of(const Record& items, std::size_t first, const std::optional<IndexBox>& before,
                          const std::string& shown) const {
  IndexBox box = whole(shown);
  bool is_given = false;
  for (std::size_t k = 0; k < 6 && first + k < items.size(); ++k) {
    if (items[first + k].empty()) continue;
    box[k] = parse_count(items[first + k]).value_or(0);
    is_given = true;
  }
  if (!is_given && before) box = *before;
  if (items.size() > first + box.size() || !lies_in(box, cells(shown)))
    throw InputError("{}: the box of {} does not lie in the grid of {}", lines_.where(), shown,
                     fmt::join(cells(shown), " x "));
  return box;
}

std::vector<double>& DeckGrid::array(const std::string& keyword) {
  double otherwise = std::nan("");
  if (is_one_of(keyword, "actnum ntg") || is_one_of(keyword, region_arrays) || keyword.starts_with("mult"))
    otherwise = 1;
  if (keyword.starts_with("perm") && !is_diagonal_permeability(keyword)) otherwise = 0;
  std::vector<double>& values = contents.arrays[key_of(keyword)];
  values.resize(cell_count(contents.name, *cells_), otherwise);
  return values;
}

void DeckGrid::set(const std::string& keyword, std::vector<double>& values, std::size_t cell, double value,
                   const Run& source) {
  values[cell] = value;
  if (keyword.size() != 5 || !keyword.starts_with("perm")) return; // only those of the diagonal
  std::vector<Origin>& origins = (*origins_)[keyword.back() - 'x'];
  origins.resize(values.size());
  origins[cell] = {source.file, source.line};
}

void DeckGrid::read_array(const std::string& keyword, const std::string& shown) {
  const std::string start = lines_.where();
  const std::vector<Run> runs = lines_.numbers(shown);
  cells(shown, runs);
  const IndexBox box = open_box.value_or(whole(shown));
  const Extents size{box[1] - box[0] + 1, box[3] - box[2] + 1, box[5] - box[4] + 1};
  const std::size_t needed = cell_count(contents.name, size);
  const bool upper_layers = is_one_of(keyword, "dx dy dz tops") && total(runs) > 0 && total(runs) < needed &&
                            total(runs) % (size[0] * size[1]) == 0;
  if (total(runs) != needed && !upper_layers)
    throw InputError("{}: {} has {} values, but a {} of {} needs {}", start, shown, total(runs),
                     open_box ? "BOX" : "grid", fmt::join(size, " x "), needed);
  std::vector<double>& values = array(keyword);
  auto run = runs.begin();
  std::size_t used = 0;
  for_cells(box, *cells_, [&](std::size_t cell) {
    if (run == runs.end()) return;
    if (!run->is_default) set(keyword, values, cell, run->value, *run);
    ++used;
    if (used < run->count) return;
    ++run;
    used = 0;
  });
  if (is_one_of(keyword, "permx permy permz poro") && box[4] == 1) fill_from_top(keyword, box);
}

// A cell that has no value yet takes that of the top layer.
void DeckGrid::fill_from_top(const std::string& keyword, const IndexBox& box) {
  std::vector<double>& values = array(keyword);
  const std::size_t layer = (*cells_)[0] * (*cells_)[1];
  std::vector<Origin>* const origins = keyword == "poro" ? nullptr : &(*origins_)[keyword.back() - 'x'];
  if (origins != nullptr) origins->resize(values.size());
  for_cells({box[0], box[1], box[2], box[3], 2, (*cells_)[2]}, *cells_, [&](std::size_t cell) {
    if (origins != nullptr ? (*origins)[cell].line > 0 : !std::isnan(values[cell])) return;
    values[cell] = values[cell % layer];
    if (origins != nullptr) (*origins)[cell] = (*origins)[cell % layer];
  });
}

void DeckGrid::read_list(const std::string& keyword, const std::string& shown) {
  if (!cells_) cells(shown, lines_.numbers(shown));
  constexpr std::size_t most_per_cell = 24; // COORD has six for each of the four pillars of a single cell
  std::vector<double>& values = contents.arrays[keyword];
  values.clear();
  const std::size_t most = most_per_cell * cell_count(contents.name, *cells_);
  lines_.for_numbers(shown, [&](const Run& run) {
    if (values.size() + run.count > most)
      throw InputError("{}: {} has more values than the grid can use", lines_.where(), shown);
    values.insert(values.end(), run.count, run.is_default ? std::nan("") : run.value);
  });
}

void DeckGrid::read_transmissibilities(const std::string& keyword, const std::string& shown) {
  const std::string start = lines_.where();
  const std::vector<Run> runs = lines_.numbers(shown);
  const CellBox box = cells_in(open_box.value_or(whole(shown)));
  if (total(runs) != count_of(box.count))
    throw InputError("{}: {} has {} values, but needs {}", start, shown, total(runs), count_of(box.count));
  std::vector<double> values;
  for (const Run& run : runs) values.insert(values.end(), run.count, run.is_default ? std::nan("") : run.value);
  add_edit({.axis = keyword.back() - 'x', .cells = box, .operation = "equals", .numbers = std::move(values)});
}

void DeckGrid::add_edit(TransmissibilityEdit edit) {
  const double least = edit.operation == "add" ? -largest_multiplier : 0;
  for (const double number : edit.numbers)
    if (number < least || number > largest_multiplier)
      throw InputError("{}: TRAN{} takes {}, but needs a number between 0 and 1e30", lines_.where(), "XYZ"[edit.axis],
                       number);
  contents.details.edits.push_back(std::move(edit));
}

bool DeckGrid::edit(const std::string& keyword, const std::string& target, const Record& items, const IndexBox& box) {
  const bool has_number = items.size() > 1 && parse_number(items[1]);
  const double number = has_number ? parse_number(items[1]).value_or(0) : 0;
  if (is_one_of(target, transmissibilities) && has_number && std::isfinite(number)) {
    add_edit({.axis = target.back() - 'x', .cells = cells_in(box), .operation = keyword, .numbers = {number}});
    return true;
  }
  if (!is_kept_array(target) && !is_one_of(target, region_arrays)) return false;
  const std::string source = canonical(items[0]);
  if (keyword == "copy") {
    const bool is_known =
        contents.arrays.contains(key_of(source)) && !is_one_of(source, lists) && !unknown_values_.contains(source);
    if (!is_known && is_one_of(target, used_arrays))
      throw InputError("{}: COPY takes {}, whose values are not known here", lines_.where(), upper_case(source));
    if (!is_known) return false;
  } else if (!has_number) {
    throw InputError("{}: {} needs an array and a number", lines_.where(), upper_case(keyword));
  }
  if (target == "porv" && keyword == "multiply") { // also where the deck has not given it
    std::vector<double>& factors = contents.arrays["multpv"];
    factors.resize(cell_count(contents.name, *cells_), 1);
    for_cells(box, *cells_, [&](std::size_t cell) { factors[cell] *= number; });
  }
  if (target == "porv" && keyword != "equals" && !contents.arrays.contains(target)) return keyword == "multiply";
  return apply_edit(keyword, source, target, number, box);
}

bool DeckGrid::apply_edit(const std::string& keyword, const std::string& source, const std::string& target,
                          double number, const IndexBox& box) {
  std::vector<double>& values = array(target);
  const std::vector<double>& from = contents.arrays.at(key_of(source));
  const bool needs_values = keyword != "equals" && target.starts_with("perm");
  for_cells(box, *cells_, [&](std::size_t cell) {
    if (needs_values && std::isnan(from[cell]))
      throw InputError("{}: {} uses {} where that has no value yet", lines_.where(), upper_case(keyword),
                       upper_case(source));
    set(target, values, cell, edited(keyword, from[cell], number), lines_.here());
  });
  return true;
}

void DeckGrid::forget(const std::string& array) {
  const bool is_new = unknown_values_.insert(array).second;
  if (is_new && is_one_of(array, region_arrays)) contents.details.unread_regions.push_back(array);
}

// A name, a box, and a side such as X, J- or Z+.
bool DeckGrid::add_fault_face(const Record& items) {
  if (items.size() != 8) return false;
  const std::string side = canonical(items[7]);
  const std::size_t letter = std::string_view("xyzijk").find(side[0]);
  if (letter == std::string_view::npos || (side.size() > 1 && !is_one_of(side.substr(1), "+ -"))) return false;
  Fault::Face face{.cells = {}, .axis = static_cast<int>(letter % 3), .behind = side.back() == '-'};
  for (std::size_t k = 0; k < face.cells.size(); ++k) face.cells[k] = parse_count(items[k + 1]).value_or(0);
  if (!lies_in(face.cells, cells("FAULTS"))) return false;
  contents.faults[std::string(trim(items[0]).substr(0, letters_of_a_name))].faces.push_back(face);
  return true;
}

// A name that ends in * stands for all that start so, and none for all.
bool DeckGrid::multiply_faults(const Record& items) {
  const double factor = items.size() < 2 || items[1].empty() ? 1 : parse_number(items[1]).value_or(-1);
  if (!(factor >= 0) || factor > largest_multiplier) return false;
  std::string start(trim(items[0]));
  const bool is_pattern = start.empty() || start.ends_with('*');
  if (start.ends_with('*')) start.pop_back();
  start = start.substr(0, letters_of_a_name);
  bool found = false;
  for (auto fault = contents.faults.lower_bound(start); fault != contents.faults.end(); ++fault) {
    const std::string& name = fault->first;
    if (is_pattern ? !name.starts_with(start) : name != start) break;
    fault->second.multipliers[in_edit ? 1 : 0] = factor;
    found = true;
  }
  return found;
}

void DeckGrid::take_setting(const std::string& keyword, const Record& items) {
  const auto number = [&](std::size_t k, double otherwise) {
    const std::optional<double> value = k < items.size() && !items[k].empty() ? parse_number(items[k]) : otherwise;
    if (!value || !std::isfinite(*value))
      throw InputError("{}: in {}, {} is no number", lines_.where(), upper_case(keyword), excerpt(items[k]));
    return *value;
  };
  if (keyword.starts_with("min")) {
    contents.least_pore_volume = number(0, default_least_pore_volume);
  } else if (keyword.starts_with("pinch")) {
    const auto word = [&](std::size_t k) { return k < items.size() ? canonical(items[k]) : ""; };
    contents.details.pinch = {.thickness = number(0, Pinch().thickness),
                              .bridges_small_cells = word(1) != "nogap",
                              .widest_gap = number(2, largest_multiplier),
                              .takes_least_multiplier = word(4) == "all"};
  } else if (keyword == "mapaxes") {
    contents.placement += fmt::format("MAPAXES\n{} {} {} {} {} {} /\n\n", number(0, 0), number(1, 1), number(2, 0),
                                      number(3, 0), number(4, 1), number(5, 0));
  } else if (const std::string unit = items.empty() ? "" : canonical(items[0]); is_one_of(unit, "metres feet cm")) {
    if (keyword == "gridunit") contents.details.units.grid_unit = unit;
    contents.placement += fmt::format("{}\n'{}'{} /\n\n", upper_case(keyword), upper_case(unit),
                                      items.size() > 1 && canonical(items[1]) == "map" ? " 'MAP'" : "");
  }
}

void DeckGrid::take_off_diagonal(Volume& volume) {
  const auto entries = std::make_shared<std::array<std::vector<double>, 3>>();
  constexpr std::array<std::array<const char*, 2>, 3> keywords{
      {{"permxy", "permyx"}, {"permxz", "permzx"}, {"permyz", "permzy"}}};
  for (std::size_t entry = 0; entry < keywords.size(); ++entry) {
    std::vector<double>& first = contents.arrays[keywords[entry][0]];
    std::vector<double>& second = contents.arrays[keywords[entry][1]];
    if (!first.empty() && !second.empty() && first != second)
      throw InputError("{}: {} and {} differ, but the tensor must be symmetric", contents.name,
                       upper_case(keywords[entry][0]), upper_case(keywords[entry][1]));
    std::vector<double>& given = first.empty() ? second : first;
    if (std::ranges::count(given, 0) < std::ssize(given)) (*entries)[entry] = std::move(given);
  }
  if (std::ranges::all_of(*entries, &std::vector<double>::empty)) return;
  volume.off_diagonal = [entries](std::size_t cell) {
    Point<3> values;
    for (int entry = 0; entry < 3; ++entry) values[entry] = (*entries)[entry].empty() ? 0 : (*entries)[entry][cell];
    return values;
  };
}

Volume DeckGrid::finish() {
  if (!contents.arrays.contains("permx")) throw InputError("{}: there is no PERMX in this file", contents.name);
  const auto k = std::make_shared<std::array<std::vector<double>, 3>>();
  for (int axis = 0; axis < 3; ++axis) (*k)[axis] = std::move(contents.arrays[std::string("perm") + "xyz"[axis]]);
  const auto given = [k](int axis) { return (*k)[axis].empty() ? 0 : axis; };
  Volume volume{.format = "an Eclipse deck", .cells = *cells_, .components = 3};
  volume.value = [k, given](int axis, std::size_t cell) { return (*k)[given(axis)][cell]; };
  volume.place = [given, origins = origins_, names = lines_.names()](int axis, std::size_t cell) {
    const auto [file, line] = (*origins)[given(axis)][cell];
    return fmt::format("{}line {}, value {} of PERM{}", file > 0 ? names[file] + ": " : "", line, cell + 1,
                       "XYZ"[given(axis)]);
  };
  const auto reservoir = std::make_shared<Reservoir>();
  const Geometry geometry = apply_geometry(contents, volume, *reservoir);
  apply_rock(contents, volume, *reservoir);
  take_off_diagonal(volume);
  for (int axis = 0; axis < 3; ++axis)
    for (std::size_t cell = 0; cell < (*k)[axis].size(); ++cell)
      if ((*origins_)[axis][cell].line == 0 && !volume.inactive[cell])
        throw InputError("{}: PERM{} is given for only part of the grid; cell {} has none", contents.name, "XYZ"[axis],
                         cell + 1);
  if (geometry.y_falls) reverse_rows(volume, *reservoir);
  if (std::ranges::count(volume.inactive, true) == 0) volume.inactive.clear();
  reservoir->details = std::make_shared<const DeckDetails>(std::move(contents.details));
  volume.reservoir = reservoir;
  return volume;
}

} // namespace upscaling::deck
