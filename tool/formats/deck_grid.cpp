#include "formats/deck_grid.hpp"

#include "formats/deck_keywords.hpp"
#include "output/program.hpp"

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
    throw InputError("{}: it describes a grid of {}, but --grid or an earlier keyword says {}", lines_.where(),
                     fmt::join(found, " x "), fmt::join(*cells_, " x "));
  cell_count(name_, found);
  cells_ = found;
}

const Extents& DeckGrid::cells(const std::string& shown, const std::vector<Run>& runs) const {
  if (cells_) return *cells_;
  throw InputError("{}: {} {}, but no SPECGRID or DIMENS before it says the grid's shape; give it with --grid NX,NY,NZ",
                   name_, shown, runs.empty() ? "acts on the grid" : fmt::format("has {} values", total(runs)));
}

CellBox DeckGrid::whole(const std::string& shown) const {
  return {1, cells(shown)[0], 1, cells(shown)[1], 1, cells(shown)[2]};
}

CellBox DeckGrid::box_of(const std::vector<std::string>& items, std::size_t first, CellBox box,
                         const std::string& shown) const {
  for (std::size_t k = 0; k < 6 && first + k < items.size(); ++k)
    if (!items[first + k].empty()) box[k] = parse_count(items[first + k]).value_or(0);
  for (std::size_t axis = 0; axis < 3; ++axis)
    if (box[2 * axis] < 1 || box[2 * axis] > box[2 * axis + 1] || box[2 * axis + 1] > cells(shown)[axis] ||
        items.size() > first + 6)
      throw InputError("{}: the box of {} does not lie in the grid of {}", lines_.where(), shown,
                       fmt::join(cells(shown), " x "));
  return box;
}

void DeckGrid::for_cells(const CellBox& box, const std::function<void(std::size_t)>& visit) const {
  for (std::size_t k = box[4] - 1; k < box[5]; ++k)
    for (std::size_t j = box[2] - 1; j < box[3]; ++j)
      for (std::size_t i = box[0] - 1; i < box[1]; ++i) visit((k * (*cells_)[1] + j) * (*cells_)[0] + i);
}

std::vector<double>& DeckGrid::array(const std::string& keyword) {
  const bool defaults_to_one = is_one_of(keyword, "actnum ntg") || keyword.starts_with("mult");
  std::vector<double>& values = arrays_[keyword];
  values.resize(cell_count(name_, *cells_), defaults_to_one ? 1 : std::nan(""));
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
  const CellBox box = open_box.value_or(whole(shown));
  const Extents size{box[1] - box[0] + 1, box[3] - box[2] + 1, box[5] - box[4] + 1};
  const std::size_t needed = cell_count(name_, size);
  const bool upper_layers = is_one_of(keyword, "dx dy dz tops") && total(runs) > 0 && total(runs) < needed &&
                            total(runs) % (size[0] * size[1]) == 0;
  if (total(runs) != needed && !upper_layers)
    throw InputError("{}: {} has {} values, but a {} of {} needs {}", start, shown, total(runs),
                     open_box ? "BOX" : "grid", fmt::join(size, " x "), needed);
  std::vector<double>& values = array(keyword);
  auto run = runs.begin();
  std::size_t used = 0;
  for_cells(box, [&](std::size_t cell) {
    if (run == runs.end()) return;
    set(keyword, values, cell, run->value, *run);
    if (++used < run->count) return;
    ++run;
    used = 0;
  });
}

bool DeckGrid::is_known(const std::string& array) const {
  return arrays_.contains(array) && !is_one_of(array, lists) && !unknown_values_.contains(array);
}

void DeckGrid::read_list(const std::string& keyword, const std::string& shown) {
  const std::vector<Run> runs = lines_.numbers(shown);
  std::vector<double>& values = arrays_[keyword] = {};
  if (total(runs) > 24 * cell_count(name_, cells(shown, runs)))
    throw InputError("{}: {} has more values than the grid can use", lines_.where(), shown);
  for (const Run& run : runs) values.insert(values.end(), run.count, run.value);
}

void DeckGrid::edit(const std::string& keyword, const std::string& target, const std::vector<std::string>& items,
                    const CellBox& box) {
  const std::string source = canonical(items[0]);
  const std::optional<double> number = items.size() > 1 ? parse_number(items[1]) : std::nullopt;
  if (keyword != "copy" && !number)
    throw InputError("{}: {} needs an array and a number", lines_.where(), upper_case(keyword));
  if (keyword == "copy" && !is_known(source))
    throw InputError("{}: COPY takes {}, whose values are not known here", lines_.where(), upper_case(source));
  std::vector<double>& values = array(target);
  const std::vector<double>& from = arrays_.at(source);
  for_cells(box, [&](std::size_t cell) {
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
}

void DeckGrid::warn_of_arrays(Volume& volume) const {
  for (const auto& [keyword, values] : arrays_) {
    if ((keyword == "ntg" || keyword.starts_with("mult")) && std::ranges::count(values, 1) < std::ssize(values))
      volume.warnings.push_back(
          fmt::format("{}: {} scales the flow between cells, but is not applied", name_, upper_case(keyword)));
    if (keyword != "poro") continue;
    volume.skipped.emplace_back("PORO");
    for (std::size_t cell = 0; cell < values.size(); ++cell)
      if (values[cell] == 0 && (volume.inactive.empty() || !volume.inactive[cell]))
        return volume.warnings.push_back(
            name_ + ": PORO is 0 in some cells; a simulator would drop them, but here only ACTNUM does");
  }
}

Volume DeckGrid::finish(std::vector<std::string> warnings, std::vector<std::string> skipped) {
  if (!arrays_.contains("permx")) throw InputError("{}: there is no PERMX in this file", name_);
  const auto k = std::make_shared<std::array<std::vector<double>, 3>>();
  for (int axis = 0; axis < 3; ++axis) (*k)[axis] = std::move(arrays_[std::string("perm") + "xyz"[axis]]);
  const auto given = [k](int axis) { return (*k)[axis].empty() ? 0 : axis; };
  Volume volume{"an Eclipse deck", *cells_, 3,
                [k, given](int axis, std::size_t cell) { return (*k)[given(axis)][cell]; },
                [given, origins = origins_, names = lines_.names()](int axis, std::size_t cell) {
                  const auto [file, line] = (*origins)[given(axis)][cell];
                  return fmt::format("{}line {}, value {} of PERM{}", file > 0 ? names[file] + ": " : "", line,
                                     cell + 1, "XYZ"[given(axis)]);
                }};
  volume.warnings = std::move(warnings);
  volume.skipped = std::move(skipped);
  if (arrays_.contains("actnum"))
    for (const double active : arrays_.at("actnum")) volume.inactive.push_back(active == 0);
  for (int axis = 0; axis < 3; ++axis)
    for (std::size_t cell = 0; cell < (*k)[axis].size(); ++cell)
      if ((*origins_)[axis][cell].line == 0 && (volume.inactive.empty() || !volume.inactive[cell]))
        throw InputError("{}: PERM{} is given for only part of the grid; cell {} has none", name_, "XYZ"[axis],
                         cell + 1);
  warn_of_arrays(volume);
  apply_geometry(name_, arrays_, volume);
  return volume;
}

} // namespace upscaling::deck
