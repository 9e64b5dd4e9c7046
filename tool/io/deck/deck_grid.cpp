#include "io/deck/deck_grid.hpp"

#include "io/deck/deck_keywords.hpp"
#include "output/input_error.hpp"

#include <algorithm>
#include <cmath>

namespace upscaling::deck {
namespace {

std::size_t total(const std::vector<Run>& runs) {
  std::size_t sum = 0;
  for (const Run& run : runs) sum += run.count;
  return sum;
}

} // namespace

void DeckGrid::read_dimensions(const std::string& shown) {
  const std::vector<std::string> items = lines_.record(shown);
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
  cell_count(contents.name, found);
  cells_ = found;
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

IndexBox DeckGrid::box_of(const std::vector<std::string>& items, std::size_t first,
                          const std::optional<IndexBox>& before, const std::string& shown) const {
  IndexBox box = whole(shown);
  bool is_given = false;
  for (std::size_t k = 0; k < 6 && first + k < items.size(); ++k) {
    if (items[first + k].empty()) continue;
    box[k] = parse_count(items[first + k]).value_or(0);
    is_given = true;
  }
  if (!is_given && before) box = *before;
  for (std::size_t axis = 0; axis < 3; ++axis)
    if (box[2 * axis] < 1 || box[2 * axis] > box[2 * axis + 1] || box[2 * axis + 1] > cells(shown)[axis] ||
        items.size() > first + 6)
      throw InputError("{}: the box of {} does not lie in the grid of {}", lines_.where(), shown,
                       fmt::join(cells(shown), " x "));
  return box;
}

std::vector<double>& DeckGrid::array(const std::string& keyword) {
  const bool defaults_to_one = is_one_of(keyword, "actnum ntg") || keyword.starts_with("mult");
  std::vector<double>& values = contents.arrays[key_of(keyword)];
  values.resize(cell_count(contents.name, *cells_), defaults_to_one ? 1 : std::nan(""));
  return values;
}

void DeckGrid::set(const std::string& keyword, std::vector<double>& values, std::size_t cell, double value,
                   const Run& source) {
  values[cell] = value;
  if (!keyword.starts_with("perm")) return;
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
    if (++used < run->count) return;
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
  const std::vector<Run> runs = lines_.numbers(shown);
  std::vector<double>& values = contents.arrays[keyword] = {};
  if (total(runs) > 24 * cell_count(contents.name, cells(shown, runs)))
    throw InputError("{}: {} has more values than the grid can use", lines_.where(), shown);
  for (const Run& run : runs) values.insert(values.end(), run.count, run.is_default ? std::nan("") : run.value);
}

bool DeckGrid::edit(const std::string& keyword, const std::string& target, const std::vector<std::string>& items,
                    const IndexBox& box) {
  const std::optional<double> number = items.size() > 1 ? parse_number(items[1]) : std::nullopt;
  // To scale a transmissibility, or to close it, is what a multiplier does.
  if (is_one_of(target, "tranx trany tranz") && number &&
      (keyword == "multiply" || (keyword == "equals" && number == 0))) {
    const std::string multiplier = std::string("mult") + target.back();
    return edit("multiply", multiplier, {multiplier, items[1]}, box);
  }
  if (!is_kept_array(target)) return false;
  const std::string source = canonical(items[0]);
  if (keyword != "copy" && !number)
    throw InputError("{}: {} needs an array and a number", lines_.where(), upper_case(keyword));
  if (keyword == "copy" &&
      (!contents.arrays.contains(key_of(source)) || is_one_of(source, lists) || unknown_values_.contains(source))) {
    if (!is_one_of(target, used_arrays)) return false;
    throw InputError("{}: COPY takes {}, whose values are not known here", lines_.where(), upper_case(source));
  }
  if (target == "porv" && keyword == "multiply" && !contents.arrays.contains(target))
    return edit(keyword, "multpv", {"multpv", items[1]}, box);
  if (target == "porv" && keyword != "equals" && !contents.arrays.contains(target)) return false;
  std::vector<double>& values = array(target);
  const std::vector<double>& from = contents.arrays.at(key_of(source));
  for_cells(box, *cells_, [&](std::size_t cell) {
    double value = keyword == "equals" ? *number : from[cell];
    if (std::isnan(value) && target.starts_with("perm"))
      throw InputError("{}: {} uses {} where that has no value yet", lines_.where(), upper_case(keyword),
                       upper_case(source));
    if (keyword == "multiply") value *= *number;
    if (keyword == "add") value += *number;
    if (keyword == "minvalue") value = std::max(value, *number);
    if (keyword == "maxvalue") value = std::min(value, *number);
    set(target, values, cell, value, lines_.here());
  });
  return true;
}

bool DeckGrid::add_fault_face(const std::vector<std::string>& items) {
  const std::string side = items.size() == 8 ? canonical(items[7]) : "";
  if (side.empty() || !is_one_of(side.substr(0, 1), "x y z i j k") ||
      (side.size() > 1 && !is_one_of(side.substr(1), "+ -")))
    return false;
  Fault::Face face{{}, side[0] - (side[0] < 'x' ? 'i' : 'x'), side.back() == '-'};
  for (std::size_t k = 0; k < 6; ++k) {
    face.cells[k] = parse_count(items[k + 1]).value_or(0);
    if (face.cells[k] < (k % 2 == 0 ? 1 : face.cells[k - 1]) || face.cells[k] > cells("FAULTS")[k / 2]) return false;
  }
  contents.faults[std::string(trim(items[0]))].faces.push_back(face);
  return true;
}

// A name that ends in * stands for all that start so.
bool DeckGrid::multiply_faults(const std::vector<std::string>& items) {
  const double factor = items.size() < 2 || items[1].empty() ? 1 : parse_number(items[1]).value_or(-1);
  if (!(factor >= 0) || factor > 1e30) return false;
  const std::string_view pattern = trim(items[0]);
  bool found = false;
  for (auto& [name, fault] : contents.faults) {
    if (name != pattern && !pattern.empty() &&
        !(pattern.ends_with('*') && name.starts_with(pattern.substr(0, pattern.size() - 1))))
      continue;
    fault.multipliers[in_edit ? 1 : 0] = factor;
    found = true;
  }
  return found;
}

void DeckGrid::take_setting(const std::string& keyword, const std::vector<std::string>& items) {
  const auto number = [&](std::size_t k, double otherwise) {
    const std::optional<double> value = k < items.size() && !items[k].empty() ? parse_number(items[k]) : otherwise;
    if (!value || !std::isfinite(*value))
      throw InputError("{}: in {}, {} is no number", lines_.where(), upper_case(keyword), excerpt(items[k]));
    return *value;
  };
  if (keyword.starts_with("min")) {
    contents.least_pore_volume = number(0, 1e-6);
  } else if (keyword.starts_with("pinch")) {
    contents.pinch = number(0, 1e-3);
  } else if (keyword == "mapaxes") {
    contents.placement += fmt::format("MAPAXES\n{} {} {} {} {} {} /\n\n", number(0, 0), number(1, 1), number(2, 0),
                                      number(3, 0), number(4, 1), number(5, 0));
  } else if (const std::string unit = items.empty() ? "" : canonical(items[0]); is_one_of(unit, "metres feet cm")) {
    if (keyword == "gridunit") contents.grid_unit = unit;
    contents.placement += fmt::format("{}\n'{}'{} /\n\n", upper_case(keyword), upper_case(unit),
                                      items.size() > 1 && canonical(items[1]) == "map" ? " 'MAP'" : "");
  }
}

Volume DeckGrid::finish() {
  if (!contents.arrays.contains("permx")) throw InputError("{}: there is no PERMX in this file", contents.name);
  const auto k = std::make_shared<std::array<std::vector<double>, 3>>();
  for (int axis = 0; axis < 3; ++axis) (*k)[axis] = std::move(contents.arrays[std::string("perm") + "xyz"[axis]]);
  const auto given = [k](int axis) { return (*k)[axis].empty() ? 0 : axis; };
  Volume volume{"an Eclipse deck", *cells_, 3,
                [k, given](int axis, std::size_t cell) { return (*k)[given(axis)][cell]; },
                [given, origins = origins_, names = lines_.names()](int axis, std::size_t cell) {
                  const auto [file, line] = (*origins)[given(axis)][cell];
                  return fmt::format("{}line {}, value {} of PERM{}", file > 0 ? names[file] + ": " : "", line,
                                     cell + 1, "XYZ"[given(axis)]);
                }};
  const auto reservoir = std::make_shared<Reservoir>();
  const bool y_falls = apply_geometry(contents, volume, *reservoir);
  apply_rock(contents, volume, *reservoir);
  for (int axis = 0; axis < 3; ++axis)
    for (std::size_t cell = 0; cell < (*k)[axis].size(); ++cell)
      if ((*origins_)[axis][cell].line == 0 && !volume.inactive[cell])
        throw InputError("{}: PERM{} is given for only part of the grid; cell {} has none", contents.name, "XYZ"[axis],
                         cell + 1);
  if (y_falls) reverse_rows(volume, *reservoir);
  if (std::ranges::count(volume.inactive, true) == 0) volume.inactive.clear();
  volume.reservoir = reservoir;
  return volume;
}

} // namespace upscaling::deck
