#include "io/table/text_grids.hpp"

#include "io/table/headings.hpp"
#include "io/table/table_grids.hpp"
#include "output/input_error.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace upscaling {
namespace {

// The numbers in a title such as "6 4 1" or "rock (6x4x1)", if it ends in three or more.
std::vector<double> numbers_ending(std::string_view title) {
  std::string spaced = lower_case(title);
  std::ranges::replace_if(
      spaced, [](char letter) { return std::string_view("()x*,").find(letter) != std::string_view::npos; }, ' ');
  std::vector<double> numbers;
  for (const std::string_view word : words(spaced)) {
    const std::optional<double> number = parse_number(word);
    if (number)
      numbers.push_back(*number);
    else
      numbers.clear();
  }
  return numbers.size() >= 3 ? numbers : std::vector<double>();
}

std::size_t as_count(double number) {
  return number >= 1 && number <= 1e9 && number == std::floor(number) ? static_cast<std::size_t>(number) : 0;
}

} // namespace

Words first_lines(std::string_view text) { return split(text.substr(0, 16384), '\n'); }

bool has_content(std::string_view line) { return !trim(line).empty() && !trim(line).starts_with('#'); }

NumberTable table_below(const std::string& name, std::string_view text, std::size_t lines, ReadSettings options) {
  options.skip_rows = static_cast<int>(lines);
  options.skip_columns = 0;
  options.columns.clear();
  options.transformed = true;
  NumberTable table = read_number_table(name, text, options);
  table.skipped.erase(table.skipped.begin(), table.skipped.begin() + (lines > 0 ? 1 : 0));
  return table;
}

bool is_esri(std::string_view text) {
  const auto starts_a_line = [lines = first_lines(text)](std::string_view key) {
    return std::ranges::any_of(
        lines, [&](std::string_view line) { return lower_case(trim(line).substr(0, key.size())) == key; });
  };
  return starts_a_line("ncols") && starts_a_line("nrows");
}

Volume read_esri(const std::string& name, std::string_view text, const ReadSettings& options) {
  std::map<std::string, double> header;
  std::size_t lines = 0;
  for (const std::string_view line : first_lines(text)) {
    std::string spaced = lower_case(line);
    std::ranges::replace_if(
        spaced, [](char letter) { return letter == ';' || letter == ':' || letter == '='; }, ' ');
    const Words parts = words(spaced);
    if (has_content(line) && (parts.empty() || parts[0][0] < 'a' || parts[0][0] > 'z' || parse_number(parts[0]))) break;
    ++lines;
    if (!has_content(line)) continue;
    std::string digits(parts.back());
    std::ranges::replace(digits, ',', '.');
    const std::optional<double> value = parse_number(digits);
    if (!is_one_of(parts[0], "ncols nrows xllcorner yllcorner xllcenter yllcenter cellsize dx dy nodata_value") ||
        parts.size() != 2 || !value || !header.emplace(parts[0], *value).second)
      throw InputError("{}: line {}: {} has no place in the header of an ESRI grid", name, lines, excerpt(line));
  }
  const auto entry = [&](const std::string& key, double otherwise) {
    return header.contains(key) ? header.at(key) : otherwise;
  };
  const Extents cells{as_count(entry("ncols", 0)), as_count(entry("nrows", 0)), 1};
  const std::size_t count = cell_count(name, cells);
  NumberTable table = table_below(name, text, lines, options);
  if (table.values.size() != count)
    throw InputError("{}: it has {} values, but its ESRI header promises {} x {}", name, table.values.size(), cells[0],
                     cells[1]);
  const double nodata = entry("nodata_value", -9999);
  std::vector<bool> inactive(count);
  for (std::size_t cell = 0; cell < count; ++cell) // writers round the largest float in several ways
    inactive[cell] = std::isnan(nodata) ? std::isnan(table.values[cell])
                                        : std::abs(table.values[cell] - nodata) <=
                                              (std::abs(nodata) > 1e30 ? 1e-5 * std::abs(nodata) : 0);
  std::vector<double> values = std::exchange(table.values, {});
  Volume volume = from_list(name, "an ESRI grid", std::move(values), cells,
                            [table](std::size_t value) { return table.place(value); });
  volume.inactive = std::move(inactive);
  volume.skipped = table.skipped;
  volume.origin.emplace();
  for (const int axis : {0, 1}) {
    const std::string letter(1, "xy"[axis]);
    const double size = entry("d" + letter, entry("cellsize", 0));
    if (!(size > 0) || std::isinf(size)) throw InputError("{}: its ESRI header needs a positive cellsize", name);
    volume.widths[axis].assign(cells[axis], size);
    (*volume.origin)[axis] = entry(letter + "llcorner", entry(letter + "llcenter", size / 2) - size / 2);
  }
  reverse_axis(volume, 1);
  volume.row_order = "the first row is north";
  if (const Path system = Path(name).replace_extension(".prj"); exists(system)) {
    const std::string said = lower_case(trim(read_file(system)));
    if (said.starts_with("geogc") || (said.starts_with("projection") && said.find("geographic") != std::string::npos))
      to_metres(name, volume);
    volume.files.push_back(system);
  }
  return volume;
}

bool is_gslib(std::string_view text) {
  const Words lines = first_lines(text);
  if (lines.size() < 4 || words(lines[1]).empty()) return false;
  const std::size_t variables = parse_count(words(lines[1])[0]).value_or(0);
  if (variables == 0 || variables > lines.size() - 3) return false;
  const auto is_name = [](std::string_view line) {
    const std::string first = lower_case(trim(line).substr(0, trim(line).find_first_of(" \t,;")));
    return !first.empty() && first[0] >= 'a' && first[0] <= 'z' && !parse_number(first) && !is_missing_value(first);
  };
  return std::all_of(lines.begin() + 2, lines.begin() + 2 + static_cast<std::ptrdiff_t>(variables), is_name);
}

Volume read_gslib(const std::string& name, std::string_view text, std::optional<Extents> cells,
                  const ReadSettings& options) {
  const Words lines = first_lines(text);
  const std::size_t variables = parse_count(words(lines[1])[0]).value();
  NumberTable table = table_below(name, text, 2 + variables, options);
  if (table.values.size() % variables != 0 || (variables > 1 && table.columns() != variables))
    throw InputError("{}: its GSLIB header names {} variables, but line {} has {} values", name, variables,
                     table.lines[0].number, table.length(0));
  for (std::size_t k = 0; k < variables; ++k) table.header.emplace_back(trim(lines[2 + k]));
  table.header.erase(table.header.begin(), table.header.end() - static_cast<std::ptrdiff_t>(variables));
  if (!options.columns.empty() && options.columns.size() == variables) table.header = options.columns;
  for (const std::string& variable : table.header)
    if (!options.transformed && speaks_of_logarithms(variable) && (options.array.empty() || options.array == variable))
      throw InputError("{}: the variable {} may hold logarithms. Give ⟦transform 10^v⟧ or ⟦transform exp(v)⟧, or "
                       "⟦transform v⟧ if it does not",
                       name, excerpt(variable));

  // nx ny nz may follow the count of variables, and then the first centre and the cell size; or they may end the title.
  std::vector<double> grid = numbers_ending(trim(lines[1]).substr(words(lines[1])[0].size()));
  const bool in_title = grid.empty();
  if (in_title) grid = numbers_ending(lines[0]);
  if (grid.empty() || std::min({as_count(grid[0]), as_count(grid[1]), as_count(grid[2])}) == 0)
    grid.clear();
  else
    cells = Extents{as_count(grid[0]), as_count(grid[1]), as_count(grid[2])};
  const auto wrapped = [&] {
    if (table.values.size() != cell_count(name, *cells))
      throw InputError("{}: it has {} values, but a grid of {} needs one for each cell", name, table.values.size(),
                       fmt::join(*cells, " x "));
    return from_list(name, "", table.values, *cells, [table](std::size_t value) { return table.place(value); });
  };
  Volume volume = variables == 1 && cells ? wrapped() : from_rows(table, cells, options);
  volume.format = "GSLIB";
  volume.skipped.push_back("the title " + excerpt(lines[0]));
  // A title has no fixed order. It is GSLIB's, with the first centre before the sizes, unless those would be far the
  // larger.
  if (in_title && grid.size() >= 9 && std::min({grid[3], grid[4], grid[5]}) > 0 &&
      (std::min({grid[6], grid[7], grid[8]}) <= 0 || grid[6] > 2.01 * grid[3] || grid[7] > 2.01 * grid[4])) {
    if (!options.has_spacing)
      volume.left_out.push_back(fmt::format(
          "{}: the cell size in its title, which may stand before or after the origin; give it with ⟦spacing⟧", name));
  } else if (grid.size() >= 9 && std::min({grid[6], grid[7], grid[8]}) > 0) {
    volume.origin.emplace();
    for (int axis = 0; axis < 3; ++axis) {
      volume.widths[axis].assign(volume.cells[axis], grid[6 + axis]);
      (*volume.origin)[axis] = grid[3 + axis] - grid[6 + axis] / 2;
    }
  }
  return volume;
}

} // namespace upscaling
