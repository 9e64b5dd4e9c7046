// Values on the cells of a grid: the medium, and the fields of `effective`.
#include "grid/deck_details.hpp"
#include "io/array/npy.hpp"
#include "io/write/writers.hpp"
#include "report/output.hpp"
#include "report/pictures.hpp"
#include "report/vtu.hpp"
#include "support/input_error.hpp"

#include <bit>

namespace upscaling {
namespace {

// Through the middle of the grid, across `normal`. Each of its cells is cut into `parts` along each axis.
Picture slice_of(const Grid& grid, int normal, const Cell3& parts, const std::string& title, Shading shading,
                 const std::function<double(const Cell3&)>& value) {
  const std::array<int, 2> axes{normal == 0 ? 1 : 0, normal == 2 ? 1 : 2};
  const std::array<std::vector<double>, 2> lines{grid.lines(axes[0]), grid.lines(axes[1])};
  const int middle = grid.cells()[normal] / 2;
  Cell3 cell{};
  cell[normal] = middle * parts[normal];
  Picture picture{
      title + (grid.cells()[normal] > 1 ? fmt::format(", in slice {} along {}", middle + 1, "xyz"[normal]) : ""),
      {{lines[0].front(), lines[1].front()}, {lines[0].back(), lines[1].back()}},
      {400, 400, {}},
      shading};
  picture.axes = {std::string(1, "xyz"[axes[0]]), std::string(1, "xyz"[axes[1]])};
  for (const Point<2>& pixel : pixel_centres(picture.window, 400, 400)) {
    for (const int k : {0, 1}) {
      const int index = std::clamp(static_cast<int>(std::ranges::upper_bound(lines[k], pixel[k]) - lines[k].begin()), 1,
                                   grid.cells()[axes[k]]) -
                        1;
      const double share = (pixel[k] - lines[k][index]) / (lines[k][index + 1] - lines[k][index]);
      cell[axes[k]] = index * parts[axes[k]] +
                      static_cast<int>(std::fmin(std::fmax(share * parts[axes[k]], 0), parts[axes[k]] - 1));
    }
    const double found = value(cell);
    picture.raster.values.push_back(shading == Shading::log && found <= 0 ? std::nan("") : found);
  }
  return picture;
}

std::string picture_of_fields(const BlockTensors& tensors) {
  const Grid& grid = tensors.grid;
  Figure figure{"", "", {}, 2};
  for (const VoxelField& field : tensors.fields) {
    const Cell3 parts{field.cells[0] / grid.cells()[0], field.cells[1] / grid.cells()[1],
                      field.cells[2] / grid.cells()[2]};
    const auto index = [&](const Cell3& cell) {
      return (std::size_t{1} * cell[2] * field.cells[1] + cell[1]) * field.cells[0] + cell[0];
    };
    const auto speed = [&](const Cell3& cell) {
      const std::size_t at = index(cell);
      return std::isnan(field.potential[at]) ? std::nanf("")
                                             : std::hypot(field.flux[0][at], field.flux[1][at], field.flux[2][at]);
    };
    const int normal = field.axis == 2 ? 1 : 2;
    figure.panels.emplace_back(slice_of(grid, normal, parts, fmt::format("Potential along {}", "xyz"[field.axis]),
                                        Shading::linear,
                                        [&](const Cell3& cell) { return field.potential[index(cell)]; }));
    figure.panels.emplace_back(slice_of(grid, normal, parts, "Size of the flux", Shading::linear, speed));
  }
  return to_png(figure);
}

// A row for each cell, with the diagonal of its tensor; and the rest too, if the grid has that.
Matrix entries_of(const Grid& grid) {
  const std::vector<Point<3>> cells = grid.all();
  Matrix entries(std::ssize(cells), grid.volume().off_diagonal ? 6 : 3);
  entries.leftCols<3>() = Batch::Map(cells.front().data(), std::ssize(cells), 3);
  for (Eigen::Index row = 0; row < entries.rows() && entries.cols() > 3; ++row) {
    const Tensor<3> tensor = grid.tensor_at(cell_of_index(row, grid.cells()));
    entries.row(row).tail<3>() << tensor(0, 1), tensor(0, 2), tensor(1, 2);
  }
  return entries;
}

std::string cells_as_vtu(const Grid& grid, const Matrix& entries) {
  constexpr std::array names{"kx", "ky", "kz", "kxy", "kxz", "kyz"};
  std::vector<NamedField> fields(entries.cols());
  for (int column = 0; column < entries.cols(); ++column)
    fields[column] = {.name = names[column], .values = entries.col(column)};
  if (!has_true_corners(grid)) return to_vtu(std::array{grid.lines(0), grid.lines(1), grid.lines(2)}, fields);
  Cuts every_cell;
  for (int axis = 0; axis < 3; ++axis) every_cell[axis] = even_cuts(grid.cells()[axis], grid.cells()[axis]);
  return to_true_vtu(grid, every_cell, std::move(fields));
}

template <class Number> void append_bytes(std::string& bytes, std::span<const Number> numbers) {
  static_assert(std::endian::native == std::endian::little);
  bytes.append(reinterpret_cast<const char*>(numbers.data()), numbers.size_bytes());
}

// VTK's XML format for images, with the numbers appended as they are in memory.
std::string to_vti(const Path& path, const BlockTensors& tensors) {
  const Cell3& cells = tensors.fields.front().cells;
  std::array<double, 3> origin{};
  std::array<double, 3> spacing{};
  for (int axis = 0; axis < 3; ++axis) {
    const std::vector<double>& lines = tensors.grid.lines(axis);
    origin[axis] = lines.front();
    spacing[axis] = (lines.back() - lines.front()) / cells[axis];
    for (std::size_t k = 1; k < lines.size(); ++k)
      if (std::abs((lines[k] - lines[k - 1]) / (lines[1] - lines[0]) - 1) > 1e-4)
        throw InputError("{}: a .vti needs cells of one size; a .npy takes any", path.string());
  }
  std::string arrays;
  std::string data;
  const auto add = [&](const std::string& name, int components, std::span<const float> values) {
    arrays += fmt::format(
        "<DataArray type=\"Float32\" Name=\"{}\" NumberOfComponents=\"{}\" format=\"appended\" offset=\"{}\"/>\n", name,
        components, data.size());
    append_bytes<std::uint64_t>(data, std::array<std::uint64_t, 1>{values.size_bytes()});
    append_bytes(data, values);
  };
  for (const VoxelField& field : tensors.fields) {
    add(std::string("potential_") + "xyz"[field.axis], 1, field.potential);
    std::vector<float> vectors(3 * field.potential.size());
    for (std::size_t k = 0; k < vectors.size(); ++k) vectors[k] = field.flux[k % 3][k / 3];
    add(std::string("flux_") + "xyz"[field.axis], 3, vectors);
  }
  data.insert(0, fmt::format("<?xml version=\"1.0\"?>\n<VTKFile type=\"ImageData\" version=\"1.0\" "
                             "byte_order=\"LittleEndian\" header_type=\"UInt64\">\n"
                             "<ImageData WholeExtent=\"0 {0}\" Origin=\"{1}\" Spacing=\"{2}\">\n<Piece Extent=\"0 "
                             "{0}\">\n<CellData>\n{3}</CellData>\n</Piece>\n</ImageData>\n"
                             "<AppendedData encoding=\"raw\">\n_",
                             fmt::to_string(fmt::join(cells, " 0 ")), fmt::join(origin, " "), fmt::join(spacing, " "),
                             arrays));
  return data += "\n</AppendedData>\n</VTKFile>\n";
}

} // namespace

void write_medium(const Path& path, const Grid& grid) {
  protect_inputs(path, grid.volume().files);
  const std::string format = format_of(path, Product::medium);
  if (format == ".csv") return write_file(path, to_connection_table(grid));
  if (format == ".png") {
    Figure figure{"", "", {}};
    for (const int normal : {2, 1, 0})
      if (std::ranges::min(grid.cells()) > 1 || (grid.cells()[normal] == 1 && figure.panels.empty()))
        figure.panels.emplace_back(slice_of(grid, normal, {1, 1, 1},
                                            grid.volume().components == 1 ? "The medium" : "kx", Shading::log,
                                            [&](const Cell3& cell) { return grid.at(cell).x(); }));
    return write_file(path, to_png(figure));
  }
  const Matrix entries = entries_of(grid);
  if (format == ".vtu") return write_file(path, cells_as_vtu(grid, entries));
  std::vector<std::size_t> shape{static_cast<std::size_t>(entries.cols())};
  shape.insert(shape.end(), grid.cells().rbegin(), grid.cells().rend());
  write_file(path, to_npy(shape, {entries.data(), static_cast<std::size_t>(entries.size())}));
}

void write_fields(const Path& path, const BlockTensors& tensors) {
  protect_inputs(path, tensors.grid.volume().files);
  const std::string format = format_of(path, Product::fields);
  if (tensors.fields.empty()) throw InputError("{}: no field was kept; ⟦keep_fields⟧ does that", path.string());
  if (format != ".npy") return write_file(path, format == ".png" ? picture_of_fields(tensors) : to_vti(path, tensors));
  std::vector<std::size_t> shape{tensors.fields.size(), 4};
  shape.insert(shape.end(), tensors.fields[0].cells.rbegin(), tensors.fields[0].cells.rend());
  std::string bytes = npy_header(shape, "f4");
  bytes.reserve(bytes.size() + 4 * tensors.fields.size() * tensors.fields[0].potential.size() * sizeof(float));
  for (const VoxelField& field : tensors.fields) {
    append_bytes<float>(bytes, field.potential);
    for (const std::vector<float>& flux : field.flux) append_bytes<float>(bytes, flux);
  }
  write_file(path, bytes);
}

} // namespace upscaling
