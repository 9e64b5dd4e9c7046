#include "formats/volume.hpp"

#include "formats/npy.hpp"
#include "output/program.hpp"

#include <algorithm>
#include <utility>

namespace upscaling {
namespace {

constexpr Extents spe10_cells{60, 220, 85};
constexpr std::array<double, 3> spe10_cell_size{20, 10, 2}; // feet

// `values` has one value per cell, or all of kx, then of ky, then of kz.
Volume from_list(const std::string& name, std::vector<double> values, const Extents& cells,
                 std::function<std::string(std::size_t)> place) {
  const std::size_t count = cell_count(name, cells);
  if (values.size() != count && values.size() != 3 * count)
    throw InputError("{}: it has {} values, but a grid of {} needs {}, or three times as many for kx, ky and kz", name,
                     values.size(), fmt::join(cells, " x "), count);
  Volume volume{
      cells, {}, [count, place = std::move(place)](int axis, std::size_t cell) { return place(axis * count + cell); }};
  for (int axis = 2; axis > 0 && values.size() > count; --axis) {
    volume.k[axis].assign(values.end() - static_cast<std::ptrdiff_t>(count), values.end());
    values.resize(values.size() - count);
  }
  volume.k[0] = std::move(values);
  return volume;
}

Volume from_npy(const Source& source, const std::optional<Extents>& cells) {
  NpyArray array = read_npy(source);
  Extents found{1, 1, 1};
  std::ranges::reverse_copy(array.shape, found.begin());
  if (array.shape.size() == 1 && !cells)
    throw InputError("{}: the array has one axis, of {} values; give the grid's shape with --grid NX,NY", source.name,
                     found[0]);
  if (array.shape.size() > 1 && cells && *cells != found)
    throw InputError("{}: the array is a grid of {}, but --grid says {}", source.name, fmt::join(found, " x "),
                     fmt::join(*cells, " x "));
  return from_list(source.name, std::move(array.values), cells.value_or(found),
                   [shape = array.shape](std::size_t value) {
                     return NpyArray{shape, {}}.place(value);
                   });
}

Volume from_table(NumberTable table, std::optional<Extents> cells) {
  const std::vector<std::string>& header = table.header;
  if (header.size() > 2 && ((header[0] == "x" && header[1] == "y") || (header[0] == "i" && header[1] == "j")))
    throw InputError(
        "{}: the header says that this is a list of points; a medium must be a grid, with a row for each y",
        table.name);
  const bool spe10 = table.values.size() == 3 * cell_count(table.name, spe10_cells) &&
                     (cells ? *cells == spe10_cells : table.length(0) <= 10);
  if (spe10) cells = spe10_cells;
  if (!cells) {
    cells = {table.columns(), table.lines.size(), 1};
    // Such as a spe_perm.dat that is cut short.
    if ((*cells)[0] <= 10 && (*cells)[1] > 500 * (*cells)[0])
      throw InputError(
          "{}: {} lines of {} values look like a list, not like a grid's rows; give the shape with --grid NX,NY[,NZ]",
          table.name, (*cells)[1], (*cells)[0]);
  } else if (table.lines.size() == (*cells)[0] && table.length(0) == (*cells)[1] && (*cells)[0] != (*cells)[1] &&
             (*cells)[0] > 1 && (*cells)[1] > 1) {
    throw InputError("{}: it has {} rows of {} values, but --grid has NX first and so says the opposite", table.name,
                     (*cells)[0], (*cells)[1]);
  }
  std::vector<double> values = std::exchange(table.values, {});
  Volume volume =
      from_list(table.name, std::move(values), *cells, [table](std::size_t value) { return table.place(value); });
  if (spe10) volume.cell_size = spe10_cell_size;
  return volume;
}

bool is_grdecl(const std::string& name, std::string_view text) {
  const std::string extension = lower_case(Path(name).extension().string());
  if (extension == ".grdecl") return true;
  if (extension == ".csv" || (extension != ".inc" && text.find('/') == std::string_view::npos)) return false;
  return std::ranges::any_of(
      split(text, '\n'), [](std::string_view line) { return lower_case(trim(trim(line).substr(0, 6))) == "permx"; });
}

} // namespace

std::size_t cell_count(const std::string& name, const Extents& cells) {
  std::size_t count = 1;
  for (const std::size_t length : cells) {
    if (length == 0 || length > max_grid_cells / count)
      throw InputError("{}: a grid of {} is empty, or beyond the limit of {} cells", name, fmt::join(cells, " x "),
                       max_grid_cells);
    count *= length;
  }
  return count;
}

Volume read_volume(const Source& source, const std::optional<Extents>& cells, TextOptions options) {
  if (is_npy(source)) return from_npy(source, cells);
  if (const std::string text = decode_text(source); is_grdecl(source.name, text))
    return read_grdecl(source.name, text, cells);
  options.single_column = cells.has_value();
  return from_table(read_number_table(source, options), cells);
}

} // namespace upscaling
