#include "grid/stored_numbers.hpp"
#include "support/input_error.hpp"

#include <bit>
#include <cstring>
#include <numeric>

namespace upscaling {
namespace {

template <class T> void gather(const char* first, std::ptrdiff_t stride, bool swapped, std::span<double> values) {
  for (double& value : values) {
    std::array<char, sizeof(T)> bytes{};
    std::memcpy(bytes.data(), first, sizeof(T));
    if (swapped) std::ranges::reverse(bytes);
    T number;
    std::memcpy(static_cast<void*>(&number), bytes.data(), sizeof(T));
    value = static_cast<double>(number);
    first += stride;
  }
}

} // namespace

NumberReader number_reader(char kind, std::size_t size) {
  const std::map<std::pair<char, std::size_t>, NumberReader> readers{
      {{'u', 1}, gather<std::uint8_t>},  {{'u', 2}, gather<std::uint16_t>}, {{'u', 4}, gather<std::uint32_t>},
      {{'u', 8}, gather<std::uint64_t>}, {{'i', 1}, gather<std::int8_t>},   {{'i', 2}, gather<std::int16_t>},
      {{'i', 4}, gather<std::int32_t>},  {{'i', 8}, gather<std::int64_t>},  {{'f', 2}, gather<Eigen::half>},
      {{'f', 4}, gather<float>},         {{'f', 8}, gather<double>}};
  if (!readers.contains({kind, size}))
    throw InputError("numbers of the kind '{}' and {} bytes are not read", kind, size);
  return readers.at({kind, size});
}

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

std::size_t value_count(const ArrayView& array) {
  return std::accumulate(array.shape.begin(), array.shape.end(), std::size_t{1}, std::multiplies());
}

std::string array_place(const std::vector<std::size_t>& shape, std::size_t index) {
  std::vector<std::size_t> place(shape.size());
  for (auto axis = std::ssize(shape) - 1; axis >= 0; --axis) {
    place[axis] = index % shape[axis];
    index /= shape[axis];
  }
  return fmt::format("element [{}]", fmt::join(place, ", "));
}

Volume volume_of(ArrayView array) {
  const std::vector<std::size_t> shape = array.shape;
  if (shape.size() < 2 || shape.size() > 4 || (shape.size() == 4 && shape[0] != 3 && shape[0] != 1 && shape[0] != 6))
    throw InputError(
        "the array has the shape ({}), but needs (NY, NX), (NZ, NY, NX), or (3, NZ, NY, NX) for kx, ky and kz",
        fmt::join(shape, ", "));
  if (!array.strides.empty() && array.strides.size() != shape.size())
    throw InputError("the array needs a stride for each axis");
  std::array<std::size_t, 4> sizes{1, 1, 1, 1}; // x first
  std::array<std::ptrdiff_t, 4> strides{};
  std::size_t packed = array.item_size; // the stride in C's order
  for (std::size_t k = 0; k < shape.size(); ++k) {
    sizes[k] = shape[shape.size() - 1 - k];
    strides[k] = array.strides.empty() ? static_cast<std::ptrdiff_t>(packed) : array.strides[shape.size() - 1 - k];
    packed *= sizes[k];
  }
  Volume volume{
      .format = "an array", .cells = {sizes[0], sizes[1], sizes[2]}, .components = static_cast<int>(sizes[3])};
  const std::size_t count = cell_count("the array", volume.cells, max_stored_cells);
  volume.row = [sizes, strides, read = number_reader(array.kind, array.item_size),
                data = static_cast<const char*>(array.data), owner = std::move(array.owner),
                swapped = array.big_endian != (std::endian::native == std::endian::big)](
                   int component, std::size_t cell, std::span<double> values) {
    std::ptrdiff_t offset = component * strides[3];
    for (int axis = 0; axis < 3; ++axis) {
      offset += static_cast<std::ptrdiff_t>(cell % sizes[axis]) * strides[axis];
      cell /= sizes[axis];
    }
    read(data + offset, strides[0], swapped, values);
  };
  volume.value = [row = volume.row](int component, std::size_t cell) {
    double value = 0;
    row(component, cell, {&value, 1});
    return value;
  };
  volume.place = [shape, count](int component, std::size_t cell) {
    return array_place(shape, component * count + cell);
  };
  if (volume.components == 3)
    volume.warnings.emplace_back("the array's first axis, which is 3 long, is taken for kx, ky and kz");
  if (volume.components == 6) {
    volume.warnings.emplace_back(
        "the array's first axis, which is 6 long, is taken for kxx, kyy, kzz, kxy, kxz and kyz");
    volume.components = 3;
    volume.off_diagonal = [value = volume.value](std::size_t cell) -> Point<3> {
      return {value(3, cell), value(4, cell), value(5, cell)};
    };
  }
  volume.is_image = array.kind != 'f' && array.item_size <= 2;
  return volume;
}

} // namespace upscaling
