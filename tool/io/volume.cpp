#include "io/volume.hpp"

#include "io/array/array_files.hpp"
#include "io/deck/deck.hpp"
#include "io/image/images.hpp"
#include "io/image/rasters.hpp"
#include "io/image/scans.hpp"
#include "io/table/table_grids.hpp"
#include "io/table/text_grids.hpp"
#include "support/input_error.hpp"

#include <algorithm>
#include <memory>
#include <mutex>

namespace upscaling {
namespace {

// A matrix may also be a list of points, unless the options say what it is.
Volume from_array(const std::string& name, LabelledArray stored, const std::optional<Extents>& cells,
                  const ReadSettings& options) {
  Volume array = interpret(name, std::move(stored), options.order);
  if (cells == array.cells || !options.order.empty()) return array;
  return grid_or_points(name, std::move(array), options);
}

Volume read_any(const Source& source, const std::optional<Extents>& cells, const ReadSettings& options) {
  const std::string& name = source.name;
  const std::string& order = options.order;
  if (is_npy(source))
    return from_array(name, read_npy_array(name, keep_bytes(source.bytes), cells, order), cells, options);
  if (is_npz(source)) return from_array(name, read_npz(source, cells, options), cells, options);
  if (is_matlab(source)) return from_array(name, read_matlab(source, cells, options), cells, options);
  if (is_png(source.bytes)) return interpret(name, read_png(source), order);
  if (is_tiff(source.bytes)) return interpret(name, read_tiff(name, keep_bytes(source.bytes), !order.empty()), order);
  if (is_hdf5(source.bytes) || is_netcdf(name, source.bytes))
    throw InputError("{}: an HDF5 or NetCDF file is read only as it lies on the disk; unpack it", name);
  if (is_meta_image(source.bytes)) return interpret(name, read_meta_image(source), order);
  if (!order.empty()) throw InputError("{}: ⟦order⟧ is for arrays, images and raw bytes, but this is text", name);
  const std::string text = decode_text(source);
  if (is_esri(text)) return read_esri(source.name, text, options);
  if (is_deck(source.name, text)) return read_deck(source.name, text, cells);
  if (is_modflow(text)) return read_modflow(source.name, text, cells, options);
  if (is_gslib(text)) return read_gslib(source.name, text, cells, options);
  if (trim(text).starts_with("$MeshFormat"))
    throw InputError("{}: this is a Gmsh mesh; give it with ⟦mesh⟧", source.name);
  ReadSettings for_table = options;
  for_table.single_column = cells.has_value();
  return from_table(read_number_table(source.name, text, for_table), cells, options);
}

Volume checked(const std::string& name, Volume volume, const std::optional<Extents>& cells) {
  if (cells && *cells != volume.cells)
    throw InputError("{}: it describes a grid of {}, but ⟦cells⟧ says {}", name, fmt::join(volume.cells, " x "),
                     fmt::join(*cells, " x "));
  return volume;
}

} // namespace

Volume from_list(const std::string& name, std::string format, std::vector<double> values, const Extents& cells,
                 std::function<std::string(std::size_t)> place) {
  const std::size_t count = cell_count(name, cells);
  if (values.size() != count && values.size() != 3 * count)
    throw InputError("{}: it has {} values, but a grid of {} needs {}, or three times as many for kx, ky and kz", name,
                     values.size(), fmt::join(cells, " x "), count);
  const auto kept = std::make_shared<const std::vector<double>>(std::move(values));
  Volume volume{.format = std::move(format), .cells = cells, .components = static_cast<int>(kept->size() / count)};
  volume.value = [count, kept](int axis, std::size_t cell) { return (*kept)[axis * count + cell]; };
  volume.place = [count, place = std::move(place)](int axis, std::size_t cell) { return place(axis * count + cell); };
  return volume;
}

void reverse_axis(Volume& volume, int axis) {
  const auto stored = [stride = axis == 0 ? 1 : volume.cells[0], count = volume.cells[axis]](std::size_t cell) {
    const std::size_t index = cell / stride % count;
    return cell - index * stride + (count - 1 - index) * stride;
  };
  volume.value = [stored, value = std::move(volume.value)](int component, std::size_t cell) {
    return value(component, stored(cell));
  };
  if (volume.off_diagonal) // the entries are along the axes as they are meant to run
    volume.off_diagonal = [stored, entries = std::move(volume.off_diagonal)](std::size_t cell) {
      return entries(stored(cell));
    };
  volume.place = [stored, place = std::move(volume.place)](int component, std::size_t cell) {
    return place(component, stored(cell));
  };
  if (volume.row && axis == 1)
    volume.row = [stored, row = std::move(volume.row)](int component, std::size_t cell, std::span<double> values) {
      row(component, stored(cell), values);
    };
  else
    volume.row = {};
  const std::vector<bool> inactive = volume.inactive;
  for (std::size_t cell = 0; cell < inactive.size(); ++cell) volume.inactive[cell] = inactive[stored(cell)];
  std::ranges::reverse(volume.widths[axis]);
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
  throw InputError("{}: it holds the arrays {}{}; pick one with ⟦array NAME⟧", name, fmt::join(shown, ", "),
                   chosen.empty() ? "" : ", and none called " + excerpt(chosen));
}

Volume read_volume(const Source& source, const std::optional<Extents>& cells, const ReadSettings& options) {
  return checked(source.name, read_any(source, cells, options), cells);
}

Volume open_volume(const Path& path, const std::optional<Extents>& cells, const ReadSettings& options) {
  static std::recursive_mutex one_at_a_time; // the libraries of the formats keep global state
  const std::scoped_lock turn(one_at_a_time);
  const std::string name = path.string();
  const auto read = [&]() -> Volume {
    const auto interpreted = [&](LabelledArray array) { return interpret(name, std::move(array), options.order); };
    if (std::error_code ignored; is_directory(path, ignored)) return interpreted(read_slices(path));
    const Bytes mapped = map_file(path);
    const auto lasting = [&] { return options.mapped ? mapped : copy_of(name, mapped); };
    const bool is_plain_npy = mapped.view.starts_with(npy_magic) && options.dtype.empty();
    if (is_plain_npy) return from_array(name, read_npy_array(name, lasting(), cells, options.order), cells, options);
    if (is_raw(name, mapped.view, cells, options)) return interpreted(read_raw(path, lasting(), cells, options));
    if (is_netcdf(name, mapped.view)) return interpreted(read_netcdf(name, mapped.view, options.array));
    if (is_raster(path, mapped.view)) return interpreted(read_raster(path, name, options.array));
    if (is_tiff(mapped.view)) return interpreted(read_tiff(name, lasting(), !options.order.empty()));
    if (is_hdf5(mapped.view)) return interpreted(read_hdf5(path, options.array));
    const Source source = load_source(path);
    if (!is_tiff(source.bytes) || !is_raster({}, source.bytes)) return read_any(source, cells, options);
    const ScratchFolder scratch; // it was packed
    write_file(scratch.path() / "raster.tif", source.bytes);
    return interpreted(read_raster(scratch.path() / "raster.tif", name, options.array));
  };
  Volume volume = checked(name, read(), cells);
  volume.files.push_back(name);
  for (std::string& file : volume.files) file = std::filesystem::absolute(file); // the working folder may change
  return volume;
}

} // namespace upscaling
