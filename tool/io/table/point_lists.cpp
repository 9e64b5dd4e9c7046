// Tables with a row for each cell or point.
#include "io/table/headings.hpp"
#include "io/table/table_grids.hpp"
#include "output/input_error.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <utility>

namespace upscaling {
namespace {

constexpr std::size_t absent = SIZE_MAX;
constexpr int widest_list = 9; // columns, of a list that does not name its coordinates

// Ascending, with those that differ by round-off taken as one.
std::vector<double> distinct(std::vector<double> values) {
  if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); })) return {};
  std::ranges::sort(values);
  const double gap = 1e-7 * (values.back() - values.front());
  values.erase(std::unique(values.begin(), values.end(), [&](double a, double b) { return b - a <= gap; }),
               values.end());
  return values;
}

struct Lattice {
  std::array<std::vector<double>, 3> centres{{{0}, {0}, {0}}};
  std::vector<std::size_t> rows{}; // of each cell; empty if the points fill less than a tenth of a lattice
  std::size_t repeated = absent;   // a row whose point came before

  Extents cells() const { return {centres[0].size(), centres[1].size(), centres[2].size()}; }
};

Lattice lattice_of(const NumberTable& table, const std::vector<int>& columns) {
  Lattice lattice;
  std::vector<std::size_t> cell_of(table.lines.size());
  double count = 1;
  for (std::size_t axis = 0; axis < columns.size(); ++axis) {
    const std::vector<double> values = table.column(columns[axis]);
    const std::vector<double>& centres = lattice.centres[axis] = distinct(values);
    if (centres.empty() || count * static_cast<double>(centres.size()) > 10.0 * static_cast<double>(values.size()))
      return lattice;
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
  const Lattice lattice = lattice_of(table, columns);
  const std::size_t rows = table.lines.size();
  const Extents cells = lattice.cells();
  // Few rows with few values could fill part of a lattice by chance, so a small table must fill all of it.
  return !lattice.rows.empty() && lattice.repeated == absent && cells[0] > 1 && cells[1] > 1 &&
         2 * std::ranges::max(cells) <= rows && rows * (rows < 20 ? 1 : 2) >= lattice.rows.size();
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

} // namespace

void place_by_centres(const std::string& name, Volume& volume, int axis, const std::vector<double>& centres) {
  if (centres.size() < 2) return;
  std::vector<double>& widths = volume.widths[axis];
  const double mean = (centres.back() - centres.front()) / static_cast<double>(centres.size() - 1);
  widths.assign(centres.size(), mean);
  bool equal = true;
  for (std::size_t k = 1; k < centres.size(); ++k)
    equal = equal && std::abs(centres[k] - centres[k - 1] - mean) < 0.02 * mean;
  for (std::size_t k = 0; !equal && k < centres.size(); ++k) {
    const std::size_t before = k > 0 ? k - 1 : 0;
    const std::size_t after = std::min(k + 1, centres.size() - 1);
    widths[k] = (centres[after] - centres[before]) / static_cast<double>(after - before);
  }
  if (!equal)
    volume.warnings.push_back(
        fmt::format("{}: the steps in {} are unequal, so the cells are taken to meet halfway between the points", name,
                    "xyz"[axis]));
  if (!volume.origin) volume.origin.emplace();
  (*volume.origin)[axis] = centres.front() - widths.front() / 2;
}

std::vector<int> coordinate_columns(const NumberTable& table) {
  for (const auto& roles : {std::array{"x", "y", "z"}, std::array{"i", "j", "layer"}}) {
    std::vector<int> columns{table.find(roles[0]), table.find(roles[1])};
    if (std::ranges::min(columns) < 0) continue;
    // A third name may be that of the values, as in x, y, z or i, j, k.
    const int third = table.find(roles[2]) >= 0 || roles[0][0] == 'x' ? table.find(roles[2]) : table.find("k");
    if (third >= 0 && table.header.size() > 3) columns.push_back(third);
    return columns;
  }
  if (table.lines.size() < 4 || table.columns() > widest_list || table.find("xx") >= 0) return {};
  for (const std::vector<int>& columns : {std::vector{0, 1}, std::vector{0, 1, 2}})
    if (columns.size() < table.columns() && form_a_lattice(table, columns)) return columns;
  return {};
}

void check_no_hidden_points(const NumberTable& table) {
  const int width = static_cast<int>(table.columns());
  if (width < 3 || width > widest_list || table.lines.size() < 6) return;
  const auto refuse = [&](const std::string& sign) {
    throw InputError("{}: {}, so it could be a list of points or a grid of {} columns. If it is a list, name each "
                     "column in its order, as in ⟦columns k,x,y⟧; if it is a grid, give ⟦columns none⟧",
                     table.name, sign, width);
  };
  if (const std::vector<std::string>& names = table.header;
      !names.empty() && names.front() != names.back() &&
      is_one_of(column_role(names.back()), "k kf hk perm permeability conductivity value"))
    refuse("its last column is called " + excerpt(names.back()));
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
  if (options.columns_are_plain() || layers > 1 || array.components > 1 || width < 3 || width > widest_list ||
      points < 6 || points > max_grid_cells / width)
    return array;
  NumberTable table{name, options.columns};
  if (!table.header.empty() && table.header.size() != width)
    throw InputError("{}: it has {} columns, but ⟦columns⟧ names {}", name, width, table.header.size());
  for (std::size_t point = 0; point < points; ++point) {
    table.lines.push_back({point + 1, table.values.size()});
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
  const std::size_t width = table.columns();
  const bool unnamed = table.find("x") < 0 && table.find("i") < 0;
  const std::vector<int> coordinates =
      unnamed && cells && !table.header.empty() && table.length(0) < 3 ? std::vector<int>() : coordinate_columns(table);
  if (coordinates.empty() && !cells)
    throw InputError(
        "{}: it has a row for each of {} cells, but does not say their shape; give it with ⟦cells NX,NY[,NZ]⟧",
        table.name, table.lines.size());
  if (unnamed && !coordinates.empty() && table.lines.size() < 6)
    throw InputError("{}: it could be a list of points or a grid of {} columns; give ⟦columns x,y,k⟧ or ⟦columns none⟧",
                     table.name, width);
  const std::vector<int> columns = value_columns(table, coordinates, options);

  Lattice lattice;
  if (coordinates.empty()) {
    lattice.rows.resize(table.lines.size());
    std::iota(lattice.rows.begin(), lattice.rows.end(), 0);
    if (lattice.rows.size() != cell_count(table.name, *cells))
      throw InputError("{}: it has {} rows, but a grid of {} needs one for each cell", table.name, lattice.rows.size(),
                       fmt::join(*cells, " x "));
  } else {
    for (std::size_t row = 0; row < table.lines.size(); ++row)
      for (const int column : coordinates)
        if (!std::isfinite(table.values[row * width + column]))
          throw InputError("{}: {}: this coordinate is missing or not finite", table.name,
                           table.place(row * width + column));
    lattice = lattice_of(table, coordinates);
    if (lattice.rows.empty())
      throw InputError(
          "{}: it is a list of points, but they do not lie on a lattice; interpolate them onto a grid first",
          table.name);
    if (lattice.repeated != absent)
      throw InputError("{}: line {}: this point comes a second time", table.name, table.lines[lattice.repeated].number);
    if (lattice.rows.size() > table.lines.size() && !options.gaps_allowed)
      throw InputError("{}: it is a list of {} points, but their lattice of {} has {}. Is the file cut short? If the "
                       "missing cells lie outside the domain, give ⟦inactive nan⟧",
                       table.name, table.lines.size(), fmt::join(lattice.cells(), " x "), lattice.rows.size());
  }
  const auto kept = std::make_shared<const NumberTable>(table);
  const auto rows = std::make_shared<const std::vector<std::size_t>>(lattice.rows);
  const auto index = [=](int axis, std::size_t cell) { return (*rows)[cell] * width + columns[axis]; };
  Volume volume{coordinates.empty() ? "a table with a row for each cell" : "a list of points",
                coordinates.empty() ? *cells : lattice.cells(), static_cast<int>(columns.size()),
                [=](int axis, std::size_t cell) {
                  return (*rows)[cell] == absent ? std::nan("") : kept->values[index(axis, cell)];
                },
                [=](int axis, std::size_t cell) {
                  return (*rows)[cell] == absent ? "a missing point" : kept->place(index(axis, cell));
                }};
  volume.skipped = table.skipped;
  for (int column = 0; column < std::ssize(table.header); ++column)
    if (std::ranges::count(columns, column) + std::ranges::count(coordinates, column) == 0)
      volume.skipped.push_back("the column " + excerpt(table.header[column]));
  if (coordinates.empty() || (table.find("x") < 0 && !unnamed))
    return volume; // indices say nothing of size or direction
  volume.row_order = "the points give y";
  for (int axis = 0; axis < std::ssize(coordinates); ++axis)
    place_by_centres(table.name, volume, axis, lattice.centres[axis]);
  if (unnamed)
    volume.warnings.push_back(
        fmt::format("{}: its first {} columns form a lattice, so they are taken for {}; ⟦columns⟧ names them otherwise",
                    table.name, coordinates.size(), coordinates.size() == 2 ? "x and y" : "x, y and z"));
  return volume;
}

} // namespace upscaling
