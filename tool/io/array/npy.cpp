#include "io/array/npy.hpp"

#include "support/input_error.hpp"

namespace upscaling {
namespace {

constexpr std::size_t max_values = 1 << 29;

// What follows 'key': in the header, which is a Python dictionary.
std::string_view entry(const std::string& name, std::string_view header, std::string_view key) {
  const std::size_t colon = header.find(':', header.find(key));
  if (colon == std::string_view::npos) throw InputError("{}: the .npy header has no {}", name, key);
  return trim(header.substr(colon + 1));
}

std::vector<std::size_t> shape_of(const std::string& name, std::string_view header) {
  const std::string_view text = entry(name, header, "shape");
  const std::string_view tuple = text.substr(0, text.find(')') + 1);
  std::vector<std::size_t> shape;
  bool valid = tuple.starts_with('(');
  for (std::string_view length :
       valid ? split(tuple.substr(1, tuple.size() - 2), ',') : std::vector<std::string_view>()) {
    if (length.ends_with('L')) length.remove_suffix(1); // from Python 2
    if (!trim(length).empty()) shape.push_back(parse_count(trim(length)).value_or(0));
    valid = valid && (shape.empty() || shape.back() > 0);
  }
  if (!valid || shape.empty() || shape.size() > 4)
    throw InputError("{}: the .npy header has the shape {}; one to four axes are needed, none of them empty", name,
                     excerpt(tuple));
  return shape;
}

// The first axis runs fastest.
std::vector<std::ptrdiff_t> fortran_strides(const ArrayView& view) {
  std::vector<std::ptrdiff_t> strides;
  std::size_t stride = view.item_size;
  for (const std::size_t length : view.shape) {
    strides.push_back(static_cast<std::ptrdiff_t>(stride));
    stride *= length;
  }
  return strides;
}

// In bytes, of the value that C's order numbers `index`.
std::ptrdiff_t offset_of(const ArrayView& view, std::size_t index) {
  std::ptrdiff_t offset = 0;
  for (auto axis = std::ssize(view.strides) - 1; axis >= 0; --axis) {
    offset += static_cast<std::ptrdiff_t>(index % view.shape[axis]) * view.strides[axis];
    index /= view.shape[axis];
  }
  return offset;
}

} // namespace

bool is_npy(const Source& source) { return source.bytes.starts_with(npy_magic) || source.name.ends_with(".npy"); }

ArrayView npy_view(const std::string& name, const Bytes& file) {
  const std::string_view bytes = file.view;
  if (!bytes.starts_with(npy_magic) || bytes.size() < 12)
    throw InputError("{}: byte 0: this is not the start of a .npy file", name);
  if (bytes[6] < 1 || bytes[6] > 3) throw InputError("{}: byte 6: .npy version {} is unknown", name, int{bytes[6]});
  const std::size_t start = bytes[6] == 1 ? 10 : 12;
  std::size_t header_size = 0;
  for (std::size_t at = start - 1; at >= 8; --at)
    header_size = header_size << 8 | static_cast<unsigned char>(bytes[at]);
  if (header_size > bytes.size() - start) throw InputError("{}: the file ends inside its .npy header", name);
  const std::string_view header = bytes.substr(start, header_size);
  const std::string_view data = bytes.substr(start + header_size);

  const std::string_view type = entry(name, header, "descr").substr(0, 5); // such as '<f8'
  const auto is_in = [&](std::size_t at, std::string_view letters) {
    return letters.find(type[at]) != std::string_view::npos;
  };
  if (type.size() < 5 || type[0] != type[4] || !is_in(1, "<>|=") || !is_in(2, "fiub") ||
      !is_in(3, type[2] == 'f' ? "248" : "1248"))
    throw InputError(
        "{}: the .npy header has the type {}; only booleans, and floats and integers of up to 8 bytes, are read", name,
        excerpt(type));
  const std::string_view order = entry(name, header, "fortran_order");
  if (!order.starts_with("True") && !order.starts_with("False"))
    throw InputError("{}: in the .npy header, fortran_order is neither True nor False", name);

  ArrayView view{.data = data.data(),
                 .kind = type[2] == 'b' ? 'u' : type[2],
                 .item_size = static_cast<std::size_t>(type[3] - '0'),
                 .shape = shape_of(name, header),
                 .big_endian = type[1] == '>',
                 .owner = file.owner};
  double count = 1;
  for (const std::size_t length : view.shape) count *= static_cast<double>(length);
  if (count * static_cast<double>(view.item_size) != static_cast<double>(data.size()))
    throw InputError("{}: the .npy header promises {} values of {} bytes, but {} bytes follow it", name,
                     fmt::join(view.shape, " x "), view.item_size, data.size());
  if (order.starts_with("True")) view.strides = fortran_strides(view);
  return view;
}

NpyArray read_npy(const Source& source) {
  const ArrayView view = npy_view(source.name, {nullptr, source.bytes});
  const std::size_t count = value_count(view);
  if (count > max_values) throw InputError("{}: more than the limit of 2^29 values", source.name);
  NpyArray array{view.shape, std::vector<double>(count)};
  const NumberReader read = number_reader(view.kind, view.item_size);
  const std::size_t width = view.strides.empty() ? count : view.shape.back();
  for (std::size_t first = 0; first < count; first += width) {
    const char* const start = static_cast<const char*>(view.data) + offset_of(view, first);
    read(start, view.strides.empty() ? static_cast<std::ptrdiff_t>(view.item_size) : view.strides.back(),
         view.big_endian, std::span(array.values).subspan(first, width));
  }
  return array;
}

std::string npy_header(const std::vector<std::size_t>& shape, std::string_view type) {
  std::string header = fmt::format("{{'descr': '<{}', 'fortran_order': False, 'shape': ({}{}), }}", type,
                                   fmt::join(shape, ", "), shape.size() == 1 ? "," : "");
  header.resize(117, ' '); // the data start at byte 128
  return std::string(npy_magic) + std::string{1, 0, 118, 0} + header + '\n';
}

std::string to_npy(const std::vector<std::size_t>& shape, std::span<const double> values) {
  return npy_header(shape, "f8").append(reinterpret_cast<const char*>(values.data()), values.size_bytes());
}

std::string to_npy(const Batch& array) {
  return to_npy({static_cast<std::size_t>(array.rows()), static_cast<std::size_t>(array.cols())},
                {array.data(), static_cast<std::size_t>(array.size())});
}

} // namespace upscaling
