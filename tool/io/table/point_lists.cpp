// Tables with a row for each cell or point.
#include "io/table/headings.hpp"
#include "io/table/table_grids.hpp"
#include "support/input_error.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <utility>

namespace upscaling {
namespace {

constexpr std::size_t absent = SIZE_MAX;
constexpr int widest_list = 9; // columns, of a list that does not name its coordinates
// With fewer rows than this, a table that does not name its coordinates could form a lattice by chance.
constexpr std::size_t least_unnamed_points = 6;
// From so many rows on, filling half of a lattice is no chance either.
constexpr std::size_t least_points_with_gaps = 20;
// Points that fill less than this share of their lattice are scattered.
constexpr double least_filled_share = 0.1;

// Ascending, with those that differ by round-off taken as one.
std::vector<double> distinct(std::vector<double> values) {
  if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); })) return {};
  std::ranges::sort(values);
  constexpr double round_off = 1e-7;
  const double gap = round_off * (values.back() - values.front());
  values.erase(std::unique(values.begin(), values.end(), [&](double a, double b) { return b - a <= gap; }),
               values.end());
  return values;
}

struct PointLattice {
  std::array<std::vector<double>, 3> centres{{{0}, {0}, {0}}};
  std::vector<std::size_t> rows{}; // of each cell; empty if the points are scattered
  std::size_t repeated = absent;   // a row whose point came before

  Extents cells() const { return {centres[0].size(), centres[1].size(), centres[2].size()}; }
};

PointLattice point_lattice(const NumberTable& table, const std::vector<int>& columns) {
  PointLattice lattice;
  std::vector<std::size_t> cell_of(table.lines.size());
  double count = 1;
  for (std::size_t axis = 0; axis < columns.size(); ++axis) {
    const std::vector<double> values = table.column(columns[axis]);
    lattice.centres[axis] = distinct(values);
    const std::vector<double>& centres = lattice.centres[axis];
    const double cells = count * static_cast<double>(centres.size());
    if (centres.empty() || least_filled_share * cells > static_cast<double>(values.size())) return lattice;
    for (std::size_t row = 0; row < values.size(); ++row)
      cell_of[row] +=
          static_cast<std::size_t>(count) * (std::ranges::upper_bound(centres, values[row]) - centres.begin() - 1);
    count *= static_cast<double>(centres.size());
  }
  lattice.rows.assign(static_cast<std::size_t>(count), absent);
  for (std::size_t row = 0; row < cell_of.size(); ++row) {
    if (lattice.rows[cell_of[row]] != absent) lattice.repeated = row;
    lattice.rows[cell_of[row]] = row;
  }
  return lattice;
}

// For columns that have no name to say so.
bool form_a_lattice(const NumberTable& table, const std::vector<int>& columns) {
  const PointLattice lattice = point_lattice(table, columns);
  const std::size_t rows = table.lines.size();
  const Extents cells = lattice.cells();
  if (lattice.rows.empty() || lattice.repeated != absent || cells[0] < 2 || cells[1] < 2) return false;
  const bool each_coordinate_recurs = 2 * std::ranges::max(cells) <= rows;
  const std::size_t most_cells = rows < least_points_with_gaps ? rows : 2 * rows;
  return each_coordinate_recurs && lattice.rows.size() <= most_cells;
}

// Those of kx, ky and kz, or the one that has the values.
std::vector<int> value_columns(const NumberTable& table, const std::vector<int>& coordinates,
                               const ReadSettings& options) {
  if (options.array.empty() && table.find("xx") >= 0) {
    for (const char* role : {"xy", "xz", "yz", "yx", "zx", "zy"})
      if (table.find(role) >= 0)
        throw InputError("{}: the column {} is off the diagonal, but a grid holds only kx, ky and kz. A full tensor "
                         "needs a ⟦mesh⟧, and a row for each of its elements",
                         table.name, excerpt(table.header[table.find(role)]));
    const auto or_first = [&](const char* role) { return table.find(table.find(role) >= 0 ? role : "xx"); };
    return {table.find("xx"), or_first("yy"), or_first("zz")};
  }
  std::vector<int> others;
  std::vector<std::string> names;
  for (int column = 0; std::cmp_less(column, table.columns()); ++column) {
    if (std::ranges::count(coordinates, column) > 0) continue;
    others.push_back(column);
    names.push_back(table.header.empty() ? std::to_string(column + 1) : table.header[column]);
  }
  if (table.header.empty() && others.size() > 1 && options.array.empty())
    throw InputError("{}: it is a list with {} columns of values; name all its columns, as in ⟦columns x,y,kx,ky,kz⟧, "
                     "or pick one by its number with ⟦array⟧",
                     table.name, others.size());
  return {others[choose_array(table.name, names, options.array)]};
}

// In a table of three columns the third is that of the values, even in x, y, z or i, j, k.
std::vector<int> with_third(const NumberTable& table, std::vector<int> columns, std::string_view role) {
  if (table.has(role) && table.header.size() > 3) columns.push_back(table.find(role));
  return columns;
}

// The rows are the cells, in order.
std::vector<std::size_t> rows_in_order(const NumberTable& table, const std::optional<Extents>& cells) {
  if (!cells)
    throw InputError(
        "{}: it has a row for each of {} cells, but does not say their shape; give it with ⟦cells NX,NY[,NZ]⟧",
        table.name, table.lines.size());
  if (table.lines.size() != cell_count(table.name, *cells))
    throw InputError("{}: it has {} rows, but a grid of {} needs one for each cell", table.name, table.lines.size(),
                     fmt::join(*cells, " x "));
  std::vector<std::size_t> rows(table.lines.size());
  std::iota(rows.begin(), rows.end(), 0);
  return rows;
}

PointLattice checked_lattice(const NumberTable& table, const std::vector<int>& coordinates,
                             const ReadSettings& options) {
  const std::size_t width = table.columns();
  for (std::size_t row = 0; row < table.lines.size(); ++row)
    for (const int column : coordinates)
      if (!std::isfinite(table.values[row * width + column]))
        throw InputError("{}: {}: this coordinate is missing or not finite", table.name,
                         table.place(row * width + column));
  PointLattice lattice = point_lattice(table, coordinates);
  if (lattice.rows.empty())
    throw InputError("{}: it is a list of points, but they do not lie on a lattice; interpolate them onto a grid first",
                     table.name);
  if (lattice.repeated != absent)
    throw InputError("{}: line {}: this point comes a second time", table.name, table.lines[lattice.repeated].number);
  if (lattice.rows.size() > table.lines.size() && !options.gaps_allowed)
    throw InputError("{}: it is a list of {} points, but their lattice of {} has {}. Is the file cut short? If the "
                     "missing cells lie outside the domain, give ⟦inactive nan⟧",
                     table.name, table.lines.size(), fmt::join(lattice.cells(), " x "), lattice.rows.size());
  return lattice;
}

// `rows` has the row of each cell.
Volume volume_of_rows(const NumberTable& table, const std::vector<int>& coordinates, const ReadSettings& options,
                      const Extents& cells, std::vector<std::size_t> rows) {
  struct Listed {
    NumberTable table;
    std::size_t width;
    std::vector<int> columns;
    std::vector<std::size_t> rows;

    std::size_t index(int axis, std::size_t cell) const { return rows[cell] * width + columns[axis]; }
  };
  const auto list = std::make_shared<const Listed>(Listed{.table = table,
                                                          .width = table.columns(),
                                                          .columns = value_columns(table, coordinates, options),
                                                          .rows = std::move(rows)});
  Volume volume{.format = coordinates.empty() ? "a table with a row for each cell" : "a list of points",
                .cells = cells,
                .components = static_cast<int>(list->columns.size()),
                .skipped = table.skipped};
  volume.value = [list](int axis, std::size_t cell) {
    return list->rows[cell] == absent ? std::nan("") : list->table.values[list->index(axis, cell)];
  };
  volume.place = [list](int axis, std::size_t cell) {
    return list->rows[cell] == absent ? "a missing point" : list->table.place(list->index(axis, cell));
  };
  for (int column = 0; column < std::ssize(table.header); ++column)
    if (std::ranges::count(list->columns, column) + std::ranges::count(coordinates, column) == 0)
      volume.skipped.push_back("the column " + excerpt(table.header[column]));
  return volume;
}

} // namespace

std::vector<int> coordinate_columns(const NumberTable& table) {
  if (table.has("x") && table.has("y")) return with_third(table, {table.find("x"), table.find("y")}, "z");
  if (table.has("i") && table.has("j"))
    return with_third(table, {table.find("i"), table.find("j")}, table.has("layer") ? "layer" : "k");
  if (table.lines.size() < 4 || table.columns() > widest_list || table.has("xx")) return {};
  for (const std::vector<int>& columns : {std::vector{0, 1}, std::vector{0, 1, 2}})
    if (columns.size() < table.columns() && form_a_lattice(table, columns)) return columns;
  return {};
}

void check_no_hidden_points(const NumberTable& table) {
  const int width = static_cast<int>(table.columns());
  if (width < 3 || width > widest_list || table.lines.size() < least_unnamed_points) return;
  const auto refuse = [&](const std::string& sign) {
    throw InputError("{}: {}, so it could be a list of points or a grid of {} columns. If it is a list, name each "
                     "column in its order, as in ⟦columns k,x,y⟧; if it is a grid, give ⟦columns none⟧",
                     table.name, sign, width);
  };
  if (const std::vector<std::string>& names = table.header;
      !names.empty() && names.front() != names.back() &&
      is_one_of(column_role(names.back()), "k kf hk perm permeability conductivity value"))
    refuse("its last column is called " + excerpt(names.back()));
  // Each bit of `chosen` stands for a column.
  for (unsigned chosen = 0; chosen + 1 < 1U << width; ++chosen) {
    std::vector<int> columns;
    for (int column = 0; column < width; ++column)
      if ((chosen >> column & 1) != 0) columns.push_back(column);
    if ((columns.size() == 2 || columns.size() == 3) && form_a_lattice(table, columns))
      refuse("some of its columns form a lattice");
  }
}

Volume grid_or_points(const std::string& name, Volume array, const ReadSettings& options) {
  const auto [columns, rows, layers] = array.cells;
  const std::size_t width = std::min(columns, rows);
  const std::size_t points = std::max(columns, rows);
  const bool is_matrix = layers == 1 && array.components == 1;
  const bool has_shape_of_list =
      width >= 3 && width <= widest_list && points >= least_unnamed_points && points <= max_grid_cells / width;
  if (options.columns_are_plain() || !is_matrix || !has_shape_of_list) return array;
  NumberTable table{.name = name, .header = options.columns};
  if (!table.header.empty() && table.header.size() != width)
    throw InputError("{}: it has {} columns, but ⟦columns⟧ names {}", name, width, table.header.size());
  for (std::size_t point = 0; point < points; ++point) {
    table.lines.push_back({.number = point + 1, .first_value = table.values.size()});
    for (std::size_t k = 0; k < width; ++k)
      table.values.push_back(array.value(0, width == columns ? point * width + k : k * points + point));
  }
  if (coordinate_columns(table).empty()) {
    check_no_hidden_points(table);
    return array;
  }
  table.skipped = array.skipped;
  ReadSettings for_list = options;
  for_list.array.clear(); // it has picked the array
  return from_rows(table, std::nullopt, for_list);
}

Volume from_rows(const NumberTable& table, const std::optional<Extents>& cells, const ReadSettings& options) {
  const std::vector<int> coordinates = coordinate_columns(table);
  if (coordinates.empty()) {
    std::vector<std::size_t> rows = rows_in_order(table, cells);
    return volume_of_rows(table, coordinates, options, *cells, std::move(rows));
  }
  const bool are_named = table.has("x") || table.has("i");
  if (!are_named && table.lines.size() < least_unnamed_points)
    throw InputError("{}: it could be a list of points or a grid of {} columns; give ⟦columns x,y,k⟧ or ⟦columns none⟧",
                     table.name, table.columns());
  const PointLattice lattice = checked_lattice(table, coordinates, options);
  Volume volume = volume_of_rows(table, coordinates, options, lattice.cells(), lattice.rows);
  if (are_named && !table.has("x")) return volume; // indices say nothing of size or direction

  volume.row_order = "the points give y";
  for (int axis = 0; axis < std::ssize(coordinates); ++axis)
    place_by_centres(table.name, volume, axis, lattice.centres[axis]);
  if (!are_named)
    volume.warnings.push_back(
        fmt::format("{}: its first {} columns form a lattice, so they are taken for {}; ⟦columns⟧ names them otherwise",
                    table.name, coordinates.size(), coordinates.size() == 2 ? "x and y" : "x, y and z"));
  return volume;
}

} // namespace upscaling
