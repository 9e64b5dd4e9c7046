// Tables that are laid out as the grid is.
#include "io/table/table_grids.hpp"

#include "io/table/headings.hpp"
#include "output/input_error.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace upscaling {
namespace {

constexpr Extents spe10_cells{60, 220, 85};
constexpr std::array<double, 3> spe10_cell_size{20, 10, 2}; // feet

// Whether three or more numbers, from `first` on, go up or down in equal steps.
bool has_equal_steps(const std::vector<double>& numbers, std::size_t first = 0) {
  if (numbers.size() < first + 3) return false;
  const double step = numbers[first + 1] - numbers[first];
  for (std::size_t k = first + 1; k < numbers.size(); ++k)
    if (!(std::abs(numbers[k] - numbers[k - 1] - step) < 1e-3 * std::abs(step))) return false;
  return true;
}

// Labels that only count, and so say nothing of the cells' size.
bool counts(const std::vector<double>& labels) {
  return labels.size() > 1 && (labels[0] == 0 || labels[0] == 1) &&
         labels.back() == labels[0] + static_cast<double>(labels.size() - 1) &&
         (labels.size() == 2 || has_equal_steps(labels));
}

void check_no_hidden_labels(const NumberTable& table, const ReadSettings& options) {
  if (table.is_ragged() || table.lines.size() < 2) return;
  const auto row = [&](std::size_t index) {
    const auto start = table.values.begin() + static_cast<std::ptrdiff_t>(table.lines[index].first_value);
    return std::vector(start, start + static_cast<std::ptrdiff_t>(table.length(0)));
  };
  const bool whole = std::ranges::all_of(table.values, [](double value) { return value == std::floor(value); });
  // A field that is linear throughout is no cause for doubt.
  const auto suspect = [&](const std::vector<double>& first, const std::vector<double>& second) {
    if (has_equal_steps(first) && counts(first) && (first[0] == 0 || !whole)) return true;
    return first.size() > 4 && has_equal_steps(first, 1) && !has_equal_steps(second, 1) &&
           std::ranges::adjacent_find(second, std::not_equal_to()) != second.end();
  };
  const std::size_t line = table.lines[0].number;
  if (options.skip_rows < 0 && table.header.empty() && suspect(row(0), row(1)))
    throw InputError("{}: line {} goes in equal steps: it could be data, or the columns' numbers or coordinates; give "
                     "⟦skip_rows {}⟧ to read it, or ⟦skip_rows {}⟧ to skip it",
                     table.name, line, line - 1, line);
  if (options.skip_columns < 0 && table.row_labels.empty() && table.length(0) > 1 &&
      (suspect(table.column(0), table.column(1)) ||
       (table.lines.size() > 3 && has_equal_steps(table.column(0)) && !has_equal_steps(table.column(1)))))
    throw InputError("{}: the first column goes in equal steps: it could be data, or the rows' numbers or coordinates; "
                     "give ⟦skip_columns 0⟧ to read it, or ⟦skip_columns 1⟧ to skip it",
                     table.name);
}

Extents shape_of(const NumberTable& table) {
  const std::size_t columns = table.columns();
  const std::size_t rows = table.lines.size();
  if (columns == 1 || (columns <= 4 && rows > 8 * columns) || (columns <= 10 && rows > 500 * columns))
    throw InputError("{}: {} lines of {} values look like a list, not like a grid's rows. Give the shape with ⟦cells "
                     "NX,NY[,NZ]⟧, which is {},{} if they are its rows after all; or name the coordinates of a list of "
                     "points with ⟦columns x,y,k⟧",
                     table.name, rows, columns, columns, rows);
  const std::size_t layers = table.breaks.size() + 1;
  bool stacked = layers > 1 && rows % layers == 0 && (rows / layers > 1 || table.breaks_name_layers);
  for (std::size_t k = 0; stacked && k < table.breaks.size(); ++k)
    stacked = table.breaks[k] == (k + 1) * (rows / layers);
  if (!stacked && layers > 1 && table.breaks_name_layers)
    throw InputError("{}: line {} starts a layer, but the layers differ in their number of rows", table.name,
                     table.lines[table.breaks.at(0)].number);
  if (stacked && !table.breaks_name_layers)
    throw InputError("{0}: a break before line {1} parts it into {2} equal blocks. If they are layers, give ⟦cells "
                     "{3},{4},{2}⟧; if they are one grid, ⟦cells {3},{5}⟧",
                     table.name, table.lines[table.breaks[0]].number, layers, columns, rows / layers, rows);
  return stacked ? Extents{columns, rows / layers, layers} : Extents{columns, rows, 1};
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

} // namespace

Volume from_table(NumberTable table, const std::optional<Extents>& cells, const ReadSettings& options) {
  const std::size_t rows = table.lines.size();
  const bool even = !table.is_ragged();
  const bool grid_is_table = cells && (*cells)[0] == table.length(0) && (*cells)[1] * (*cells)[2] == rows;
  if (!options.columns_are_plain()) {
    const bool named = table.find("xx") >= 0 || (table.find("x") >= 0 && table.find("y") >= 0) ||
                       (table.find("i") >= 0 && table.find("j") >= 0);
    if (named || (even && !grid_is_table && !coordinate_columns(table).empty()))
      return from_rows(table, cells, options);
    if (even && cells && table.length(0) > 1 && rows == cell_count(table.name, *cells)) {
      if (!table.header.empty() && (table.length(0) != 3 || !options.array.empty()))
        return from_rows(table, cells, options);
      if (table.length(0) == 3)
        throw InputError("{}: it has three values for each cell. If each row is a cell, give ⟦columns kx,ky,kz⟧; if "
                         "all of kx comes first, then ky and kz, give ⟦columns none⟧",
                         table.name);
    }
  }
  const bool spe10 = table.values.size() == 3 * cell_count(table.name, spe10_cells) &&
                     (cells ? *cells == spe10_cells : table.length(0) <= 10);
  if (!spe10 && (!cells || grid_is_table)) check_no_hidden_labels(table, options);
  const Extents shape = spe10 ? spe10_cells : (cells ? *cells : shape_of(table));
  if (!spe10 && !cells && !options.columns_are_plain()) check_no_hidden_points(table);
  if (cells && rows == shape[0] && table.length(0) == shape[1] && shape[0] != shape[1] && shape[0] > 1 && shape[1] > 1)
    throw InputError("{}: it has {} rows of {} values, but ⟦cells⟧ has NX first and so says the opposite", table.name,
                     shape[0], shape[1]);

  std::vector<double> values = std::exchange(table.values, {});
  Volume volume = from_list(table.name, spe10 ? "SPE10's permeabilities" : "a table", std::move(values), shape,
                            [table](std::size_t value) { return table.place(value); });
  volume.skipped = table.skipped;
  for (const std::string& title : table.skipped)
    if (speaks_of_row_order(title))
      volume.warnings.push_back(fmt::format(
          "{}: {} may say which way the rows run. The first is taken as the lowest y, unless you give ⟦flip⟧",
          table.name, title));
  for (int axis = 0; spe10 && axis < 3; ++axis) volume.widths[axis].assign(shape[axis], spe10_cell_size[axis]);
  std::vector<double> column_labels;
  column_labels.reserve(table.header.size());
  for (const std::string& word : table.header)
    column_labels.push_back(parse_number(word, word.find(',') == std::string::npos ? Decimal::point : Decimal::comma)
                                .value_or(std::nan("")));
  apply_labels(table.name, volume, 0, column_labels);
  apply_labels(table.name, volume, 1, table.row_labels);
  if (volume.widths[0].empty() || volume.widths[1].empty()) {
    volume.widths = {};
    volume.origin.reset();
  }
  return volume;
}

} // namespace upscaling
