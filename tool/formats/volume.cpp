#include "formats/volume.hpp"

#include "formats/array_files.hpp"
#include "formats/deck.hpp"
#include "formats/images.hpp"
#include "formats/table_grids.hpp"
#include "formats/text_grids.hpp"
#include "output/program.hpp"

#include <algorithm>
#include <memory>

namespace upscaling {
namespace {

Volume from_array(const std::string& name, Volume array, const std::optional<Extents>& cells,
                  const ReadOptions& options) {
  if (cells == array.cells) return array;
  return grid_or_points(name, std::move(array), options);
}

Volume read_any(const Source& source, const std::optional<Extents>& cells, const ReadOptions& options) {
  if (is_npy(source))
    return from_array(source.name, read_npy_volume(source.name, keep_bytes(source.bytes), cells), cells, options);
  if (is_npz(source)) return from_array(source.name, read_npz_volume(source, cells, options.array), cells, options);
  if (is_matlab(source)) return from_array(source.name, read_matlab(source, cells, options.array), cells, options);
  if (is_png(source)) return read_png(source);
  if (is_tiff(source)) return read_tiff(source);
  const std::string text = decode_text(source);
  if (is_esri(text)) return read_esri(source.name, text, options);
  if (is_deck(source.name, text)) return read_deck(source.name, text, cells);
  if (is_modflow(text)) return read_modflow(source.name, text, cells, options);
  if (is_gslib(text)) return read_gslib(source.name, text, cells, options);
  if (trim(text).starts_with("$MeshFormat"))
    throw InputError("{}: this is a Gmsh mesh; give it with --mesh", source.name);
  ReadOptions for_table = options;
  for_table.single_column = cells.has_value();
  return from_table(read_number_table(source.name, text, for_table), cells, options);
}

Volume checked(const std::string& name, Volume volume, const std::optional<Extents>& cells) {
  if (cells && *cells != volume.cells)
    throw InputError("{}: it describes a grid of {}, but --grid says {}", name, fmt::join(volume.cells, " x "),
                     fmt::join(*cells, " x "));
  return volume;
}

} // namespace

std::size_t cell_count(const std::string& name, const Extents& cells, std::size_t limit) {
  std::size_t count = 1;
  for (const std::size_t length : cells) {
    if (length == 0 || length > std::min(limit / count, max_grid_cells))
      throw InputError("{}: a grid of {} is empty, or beyond the limit of {} cells", name, fmt::join(cells, " x "),
                       limit);
    count *= length;
  }
  return count;
}

Volume from_list(const std::string& name, std::string format, std::vector<double> values, const Extents& cells,
                 std::function<std::string(std::size_t)> place) {
  const std::size_t count = cell_count(name, cells);
  if (values.size() != count && values.size() != 3 * count)
    throw InputError("{}: it has {} values, but a grid of {} needs {}, or three times as many for kx, ky and kz", name,
                     values.size(), fmt::join(cells, " x "), count);
  const auto kept = std::make_shared<const std::vector<double>>(std::move(values));
  return {std::move(format), cells, static_cast<int>(kept->size() / count),
          [count, kept](int axis, std::size_t cell) { return (*kept)[axis * count + cell]; },
          [count, place = std::move(place)](int axis, std::size_t cell) { return place(axis * count + cell); }};
}

void reverse_rows(Volume& volume) {
  const auto stored = [columns = volume.cells[0], rows = volume.cells[1]](std::size_t cell) {
    const std::size_t row = cell / columns % rows;
    return cell - row * columns + (rows - 1 - row) * columns;
  };
  volume.value = [stored, value = std::move(volume.value)](int axis, std::size_t cell) {
    return value(axis, stored(cell));
  };
  volume.place = [stored, place = std::move(volume.place)](int axis, std::size_t cell) {
    return place(axis, stored(cell));
  };
  const std::vector<bool> inactive = volume.inactive;
  for (std::size_t cell = 0; cell < inactive.size(); ++cell) volume.inactive[cell] = inactive[stored(cell)];
  std::ranges::reverse(volume.widths[1]);
}

std::size_t choose_array(const std::string& name, const std::vector<std::string>& names, const std::string& chosen) {
  if (chosen.empty() && names.size() == 1) return 0;
  auto found = std::ranges::find(names, chosen);
  if (found == names.end())
    found = std::ranges::find(names, lower_case(chosen), [](const std::string& word) { return lower_case(word); });
  if (!chosen.empty() && found != names.end()) return found - names.begin();
  if (names.empty()) throw InputError("{}: it holds no array of numbers", name);
  std::vector<std::string> shown(std::min<std::size_t>(names.size(), 30));
  for (std::size_t k = 0; k < shown.size(); ++k) shown[k] = excerpt(names[k]);
  throw InputError("{}: it holds the arrays {}{}; pick one with --array NAME", name, fmt::join(shown, ", "),
                   chosen.empty() ? "" : ", and none called " + excerpt(chosen));
}

Volume read_volume(const Source& source, const std::optional<Extents>& cells, const ReadOptions& options) {
  return checked(source.name, read_any(source, cells, options), cells);
}

Volume open_volume(const Path& path, const std::optional<Extents>& cells, const ReadOptions& options) {
  const Bytes mapped = map_file(path);
  if (!mapped.view.starts_with(npy_magic)) return read_volume(load_source(path), cells, options);
  return checked(path.string(),
                 from_array(path.string(), read_npy_volume(path.string(), mapped, cells), cells, options), cells);
}

} // namespace upscaling
