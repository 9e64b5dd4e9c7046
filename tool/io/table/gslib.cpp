// GSLIB's files: a title, the number of variables, a line with the name of each, and then a row for each cell or point.
#include "io/table/headings.hpp"
#include "io/table/table_grids.hpp"
#include "io/table/text_grids.hpp"
#include "support/input_error.hpp"

#include <algorithm>

namespace upscaling {
namespace {

// The numbers that end a title such as "6 4 1" or "rock (6x4x1)".
std::vector<double> numbers_ending(std::string_view title) {
  const std::string spaced = with_spaces_for("()x*,", title);
  std::vector<double> numbers;
  for (const std::string_view word : words(spaced)) {
    if (const std::optional<double> number = parse_number(word))
      numbers.push_back(*number);
    else
      numbers.clear();
  }
  return numbers;
}

struct GslibGrid {
  Extents cells;
  bool is_in_title;
  std::optional<Point<3>> first_centre{};
  Point<3> sizes = Point<3>::Zero();
};

// nx ny nz may follow the count of variables, and then the first centre and the cell size; or they may end the title.
std::optional<GslibGrid> grid_in_heading(const Words& lines) {
  std::vector<double> numbers = numbers_ending(trim(lines[1]).substr(words(lines[1])[0].size()));
  const bool is_in_title = numbers.size() < 3;
  if (is_in_title) numbers = numbers_ending(lines[0]);
  if (numbers.size() < 3) return std::nullopt;
  GslibGrid grid{.cells = {as_count(numbers[0]), as_count(numbers[1]), as_count(numbers[2])},
                 .is_in_title = is_in_title};
  if (std::ranges::min(grid.cells) == 0) return std::nullopt;
  if (numbers.size() < 9) return grid;
  grid.first_centre = Point<3>(&numbers[3]);
  grid.sizes = Point<3>(&numbers[6]);
  return grid;
}

// A title has no fixed order. It is GSLIB's, with the first centre before the sizes, unless those would not be
// positive, or would be more than twice that centre, which a grid from the origin has at half a cell.
bool may_have_sizes_first(const GslibGrid& grid) {
  constexpr double twice_with_rounding = 2.01;
  const Point<3>& centre = *grid.first_centre;
  if (!grid.is_in_title || centre.minCoeff() <= 0) return false;
  return grid.sizes.minCoeff() <= 0 ||
         (grid.sizes.head<2>().array() > twice_with_rounding * centre.head<2>().array()).any();
}

void place_gslib_grid(const std::string& name, const GslibGrid& grid, const ReadSettings& options, Volume& volume) {
  if (may_have_sizes_first(grid)) {
    if (!options.has_spacing)
      volume.left_out.push_back(fmt::format(
          "{}: the cell size in its title, which may stand before or after the origin; give it with ⟦spacing⟧", name));
    return;
  }
  if (!(grid.sizes.minCoeff() > 0)) return;
  volume.origin.emplace();
  for (int axis = 0; axis < 3; ++axis) {
    volume.widths[axis].assign(volume.cells[axis], grid.sizes[axis]);
    (*volume.origin)[axis] = (*grid.first_centre)[axis] - grid.sizes[axis] / 2;
  }
}

NumberTable gslib_table(const std::string& name, std::string_view text, const Words& lines,
                        const ReadSettings& options) {
  const std::size_t variables = parse_count(words(lines[1])[0]).value();
  NumberTable table = table_below(name, text, 2 + variables, options);
  if (variables > 1 && table.columns() != variables)
    throw InputError("{}: its GSLIB header names {} variables, but line {} has {} values", name, variables,
                     table.lines[0].number, table.length(0));
  table.header.clear();
  for (std::size_t k = 0; k < variables; ++k) table.header.emplace_back(trim(lines[2 + k]));
  if (options.columns.size() == variables) table.header = options.columns;
  for (const std::string& variable : table.header) {
    const bool may_be_used = options.array.empty() || options.array == variable;
    if (may_be_used && !options.transformed && speaks_of_logarithms(variable))
      throw InputError("{}: the variable {} may hold logarithms. Give ⟦transform 10^v⟧ or ⟦transform exp(v)⟧, or "
                       "⟦transform v⟧ if it does not",
                       name, excerpt(variable));
  }
  return table;
}

} // namespace

bool is_gslib(std::string_view text) {
  const Words lines = first_lines(text);
  if (lines.size() < 4 || words(lines[1]).empty()) return false;
  const std::size_t variables = parse_count(words(lines[1])[0]).value_or(0);
  if (variables == 0 || variables > lines.size() - 3) return false;
  const auto is_name = [](std::string_view line) {
    const std::string first = lower_case(trim(line).substr(0, trim(line).find_first_of(" \t,;")));
    return !first.empty() && first[0] >= 'a' && first[0] <= 'z' && !parse_number(first) && !is_missing_value(first);
  };
  return std::ranges::all_of(std::span(lines).subspan(2, variables), is_name);
}

Volume read_gslib(const std::string& name, std::string_view text, std::optional<Extents> cells,
                  const ReadSettings& options) {
  const Words lines = first_lines(text);
  NumberTable table = gslib_table(name, text, lines, options);
  const std::optional<GslibGrid> grid = grid_in_heading(lines);
  if (grid) cells = grid->cells;
  // The values of a single variable may stand several to a line.
  const bool is_plain_list = table.header.size() == 1 && cells;
  if (is_plain_list && table.values.size() != cell_count(name, *cells))
    throw InputError("{}: it has {} values, but a grid of {} needs one for each cell", name, table.values.size(),
                     fmt::join(*cells, " x "));
  Volume volume = is_plain_list ? from_values_of(table, "", *cells) : from_rows(table, cells, options);
  volume.format = "GSLIB";
  volume.skipped.push_back("the title " + excerpt(lines[0]));
  if (grid && grid->first_centre) place_gslib_grid(name, *grid, options, volume);
  return volume;
}

} // namespace upscaling
