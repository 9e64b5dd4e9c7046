// Tables that are laid out as the grid is.
#include "io/table/table_grids.hpp"

#include "io/table/headings.hpp"
#include "support/input_error.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace upscaling {
namespace {

constexpr Extents spe10_cells{60, 220, 85};
constexpr std::array<double, 3> spe10_cell_size{20, 10, 2}; // feet
constexpr std::size_t most_values_in_a_line_of_spe10 = 10;

// Printed coordinates are rounded, so their steps agree only to this share.
constexpr double step_rounding = 1e-3;

// Whether three or more numbers, from `first` on, go up or down in equal steps.
bool has_equal_steps(const std::vector<double>& numbers, std::size_t first = 0) {
  if (numbers.size() < first + 3) return false;
  const double step = numbers[first + 1] - numbers[first];
  for (std::size_t k = first + 1; k < numbers.size(); ++k)
    if (!(std::abs(numbers[k] - numbers[k - 1] - step) < step_rounding * std::abs(step))) return false;
  return true;
}

// Labels that only count, and so say nothing of the cells' size.
bool counts(const std::vector<double>& labels) {
  return labels.size() > 1 && (labels[0] == 0 || labels[0] == 1) &&
         labels.back() == labels[0] + static_cast<double>(labels.size() - 1) &&
         (labels.size() == 2 || has_equal_steps(labels));
}

// Whether the first row or column may be labels, judged beside the second.
bool may_be_labels(const std::vector<double>& first, const std::vector<double>& second, bool all_are_whole) {
  // Among whole numbers, 1, 2, 3 may well be data.
  if (has_equal_steps(first) && counts(first) && (first[0] == 0 || !all_are_whole)) return true;
  // The first entry may be a corner. A field that is linear throughout, or constant, is no cause for doubt.
  const bool second_varies = std::ranges::adjacent_find(second, std::not_equal_to()) != second.end();
  return first.size() > 4 && has_equal_steps(first, 1) && !has_equal_steps(second, 1) && second_varies;
}

void check_no_hidden_labels(const NumberTable& table, const ReadSettings& options) {
  if (table.is_ragged() || table.lines.size() < 2) return;
  const bool all_are_whole = std::ranges::all_of(table.values, [](double value) { return value == std::floor(value); });
  const bool first_row_is_settled = options.skip_rows >= 0 || !table.header.empty();
  if (!first_row_is_settled && may_be_labels(table.row(0), table.row(1), all_are_whole)) {
    const std::size_t line = table.lines[0].number;
    throw InputError("{}: line {} goes in equal steps: it could be data, or the columns' numbers or coordinates; give "
                     "⟦skip_rows {}⟧ to read it, or ⟦skip_rows {}⟧ to skip it",
                     table.name, line, line - 1, line);
  }
  if (options.skip_columns >= 0 || !table.row_labels.empty() || table.length(0) < 2) return;
  const std::vector<double> first = table.column(0);
  const std::vector<double> second = table.column(1);
  const bool alone_has_equal_steps = first.size() > 3 && has_equal_steps(first) && !has_equal_steps(second);
  if (alone_has_equal_steps || may_be_labels(first, second, all_are_whole))
    throw InputError("{}: the first column goes in equal steps: it could be data, or the rows' numbers or coordinates; "
                     "give ⟦skip_columns 0⟧ to read it, or ⟦skip_columns 1⟧ to skip it",
                     table.name);
}

// Lists of points have a few columns, and programs wrap lists of values at up to ten.
bool looks_like_a_list(std::size_t columns, std::size_t rows) {
  const bool like_points = columns <= 4 && rows > 8 * columns;
  const bool like_wrapped_values = columns <= 10 && rows > 500 * columns;
  return columns == 1 || like_points || like_wrapped_values;
}

// Whether its breaks part it into blocks of one size. Blank lines between all rows do not.
bool has_equal_blocks(const NumberTable& table) {
  const std::size_t blocks = table.breaks.size() + 1;
  const std::size_t rows_of_each = table.lines.size() / blocks;
  if (blocks == 1 || table.lines.size() % blocks != 0) return false;
  if (rows_of_each == 1 && !table.breaks_name_layers) return false;
  for (std::size_t k = 0; k < table.breaks.size(); ++k)
    if (table.breaks[k] != (k + 1) * rows_of_each) return false;
  return true;
}

Extents shape_of(const NumberTable& table) {
  const std::size_t columns = table.columns();
  const std::size_t rows = table.lines.size();
  if (looks_like_a_list(columns, rows))
    throw InputError("{}: {} lines of {} values look like a list, not like a grid's rows. Give the shape with ⟦cells "
                     "NX,NY[,NZ]⟧, which is {},{} if they are its rows after all; or name the coordinates of a list of "
                     "points with ⟦columns x,y,k⟧",
                     table.name, rows, columns, columns, rows);
  const std::size_t layers = table.breaks.size() + 1;
  if (!has_equal_blocks(table)) {
    if (layers > 1 && table.breaks_name_layers)
      throw InputError("{}: line {} starts a layer, but the layers differ in their number of rows", table.name,
                       table.lines[table.breaks[0]].number);
    return {columns, rows, 1};
  }
  if (!table.breaks_name_layers)
    throw InputError("{0}: a break before line {1} parts it into {2} equal blocks. If they are layers, give ⟦cells "
                     "{3},{4},{2}⟧; if they are one grid, ⟦cells {3},{5}⟧",
                     table.name, table.lines[table.breaks[0]].number, layers, columns, rows / layers, rows);
  return {columns, rows / layers, layers};
}

// Sorts the rows or the columns by their labels, if those are coordinates.
void apply_labels(const std::string& name, Volume& volume, int axis, const std::vector<double>& labels) {
  if (labels.size() != volume.cells[axis] || labels.size() < 2 || counts(labels)) return;
  if (!std::ranges::all_of(labels, [](double label) { return std::isfinite(label); })) return;
  std::vector<std::size_t> order(labels.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t k) { return labels[k]; });
  std::vector<double> centres = labels;
  std::ranges::sort(centres);
  if (std::ranges::adjacent_find(centres) != centres.end())
    throw InputError("{}: two {} have the same label", name, axis == 0 ? "columns" : "rows");
  const auto stored = [order, stride = axis == 0 ? 1 : volume.cells[0]](std::size_t cell) {
    const std::size_t index = cell / stride % order.size();
    return cell - index * stride + order[index] * stride;
  };
  volume.value = [stored, value = std::move(volume.value)](int k, std::size_t cell) { return value(k, stored(cell)); };
  volume.row = {};
  volume.place = [stored, place = std::move(volume.place)](int k, std::size_t cell) { return place(k, stored(cell)); };
  if (!counts(centres)) place_by_centres(name, volume, axis, centres);
  // Rising labels may be distances from the top, so --flip keeps its say over them.
  if (axis == 1 && !std::ranges::is_sorted(labels)) volume.row_order = "the rows' labels give y";
}

void apply_all_labels(const NumberTable& table, Volume& volume) {
  std::vector<double> column_labels(table.header.size());
  std::ranges::transform(table.header, column_labels.begin(), parse_label_number);
  apply_labels(table.name, volume, 0, column_labels);
  apply_labels(table.name, volume, 1, table.row_labels);
  if (!volume.widths[0].empty() && !volume.widths[1].empty()) return;
  volume.widths = {}; // the coordinates of one axis alone are of no use
  volume.origin.reset();
}

bool is_laid_out_as(const NumberTable& table, const std::optional<Extents>& cells) {
  return cells && (*cells)[0] == table.length(0) && (*cells)[1] * (*cells)[2] == table.lines.size();
}

bool has_a_row_for_each_cell(const NumberTable& table, const std::optional<Extents>& cells,
                             const ReadSettings& options) {
  if (options.columns_are_plain()) return false;
  if (table.has("xx") || (table.has("x") && table.has("y")) || (table.has("i") && table.has("j"))) return true;
  if (table.is_ragged()) return false;
  if (!is_laid_out_as(table, cells) && !coordinate_columns(table).empty()) return true;
  const std::size_t width = table.length(0);
  if (!cells || width == 1 || table.lines.size() != cell_count(table.name, *cells)) return false;
  const bool names_one_column = !table.header.empty() && !options.array.empty();
  if (width == 3 && !names_one_column)
    throw InputError("{}: it has three values for each cell. If each row is a cell, give ⟦columns kx,ky,kz⟧; if "
                     "all of kx comes first, then ky and kz, give ⟦columns none⟧",
                     table.name);
  return !table.header.empty();
}

bool is_spe10(const NumberTable& table, const std::optional<Extents>& cells) {
  if (table.values.size() != 3 * cell_count(table.name, spe10_cells)) return false;
  return cells ? *cells == spe10_cells : table.length(0) <= most_values_in_a_line_of_spe10;
}

// Of a table that is laid out as the grid is, or is a list of its values.
Extents checked_shape(const NumberTable& table, const std::optional<Extents>& cells, const ReadSettings& options) {
  if (!cells || is_laid_out_as(table, cells)) check_no_hidden_labels(table, options);
  if (!cells) {
    const Extents shape = shape_of(table);
    if (!options.columns_are_plain()) check_no_hidden_points(table);
    return shape;
  }
  const auto [nx, ny, nz] = *cells;
  if (table.lines.size() == nx && table.length(0) == ny && nx != ny && std::min(nx, ny) > 1)
    throw InputError("{}: it has {} rows of {} values, but ⟦cells⟧ has NX first and so says the opposite", table.name,
                     nx, ny);
  return *cells;
}

} // namespace

Volume from_table(NumberTable table, const std::optional<Extents>& cells, const ReadSettings& options) {
  if (has_a_row_for_each_cell(table, cells, options)) return from_rows(table, cells, options);
  const bool spe10 = is_spe10(table, cells);
  const Extents shape = spe10 ? spe10_cells : checked_shape(table, cells, options);
  Volume volume = from_values_of(table, spe10 ? "SPE10's permeabilities" : "a table", shape);
  volume.skipped = table.skipped;
  for (const std::string& title : table.skipped)
    if (speaks_of_row_order(title))
      volume.warnings.push_back(fmt::format(
          "{}: {} may say which way the rows run. The first is taken as the lowest y, unless you give ⟦flip⟧",
          table.name, title));
  if (spe10)
    for (int axis = 0; axis < 3; ++axis) volume.widths[axis].assign(shape[axis], spe10_cell_size[axis]);
  if (spe10) volume.length_unit = "ft";
  apply_all_labels(table, volume);
  return volume;
}

Volume from_values_of(NumberTable& table, std::string format, const Extents& cells) {
  std::vector<double> values = std::exchange(table.values, {}); // so that the copy below is small
  return from_list(table.name, std::move(format), std::move(values), cells,
                   [table](std::size_t value) { return table.place(value); });
}

} // namespace upscaling
