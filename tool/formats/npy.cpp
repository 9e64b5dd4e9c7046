#include "formats/npy.hpp"

#include "output/program.hpp"

#include <bit>

namespace upscaling {
namespace {

constexpr std::string_view npy_magic = "\x93NUMPY";
constexpr double max_values = 1 << 29;

std::uint64_t unsigned_at(std::string_view bytes, std::size_t at, std::size_t size, bool big_endian) {
  std::uint64_t bits = 0;
  for (std::size_t k = 0; k < size; ++k)
    bits = bits << 8 | static_cast<unsigned char>(bytes[at + (big_endian ? k : size - 1 - k)]);
  return bits;
}

double value_of(std::uint64_t bits, char kind, std::size_t size) {
  const std::size_t spare = 64 - 8 * size;
  if (kind == 'u') return static_cast<double>(bits);
  if (kind == 'i') return static_cast<double>(static_cast<std::int64_t>(bits << spare) >> spare);
  if (size == 2) return static_cast<float>(Eigen::numext::bit_cast<Eigen::half>(static_cast<std::uint16_t>(bits)));
  return size == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits)) : std::bit_cast<double>(bits);
}

// What follows 'key': in the header, which is a Python dictionary.
std::string_view entry(const Source& source, std::string_view header, std::string_view key) {
  const std::size_t colon = header.find(':', header.find(key));
  if (colon == std::string_view::npos) throw InputError("{}: the .npy header has no {}", source.name, key);
  return trim(header.substr(colon + 1));
}

std::vector<std::size_t> shape_of(const Source& source, std::string_view header) {
  const std::string_view text = entry(source, header, "shape");
  const std::string_view tuple = text.substr(0, text.find(')') + 1);
  std::vector<std::size_t> shape;
  bool valid = tuple.starts_with('(');
  for (std::string_view length :
       valid ? split(tuple.substr(1, tuple.size() - 2), ',') : std::vector<std::string_view>()) {
    if (length.ends_with('L')) length.remove_suffix(1); // from Python 2
    if (!trim(length).empty()) shape.push_back(parse_count(trim(length)).value_or(0));
    valid = valid && (shape.empty() || shape.back() > 0);
  }
  if (!valid || shape.empty() || shape.size() > 3)
    throw InputError("{}: the .npy header has the shape {}; one to three axes are needed, none of them empty",
                     source.name, excerpt(tuple));
  return shape;
}

} // namespace

bool is_npy(const Source& source) { return source.bytes.starts_with(npy_magic) || source.name.ends_with(".npy"); }

std::string NpyArray::place(std::size_t value) const {
  std::vector<std::size_t> index(shape.size());
  for (std::size_t axis = shape.size(); axis-- > 0; value /= shape[axis]) index[axis] = value % shape[axis];
  return fmt::format("element [{}]", fmt::join(index, ", "));
}

NpyArray read_npy(const Source& source) {
  const std::string_view bytes = source.bytes;
  if (!bytes.starts_with(npy_magic) || bytes.size() < 12)
    throw InputError("{}: byte 0: this is not the start of a .npy file", source.name);
  if (bytes[6] < 1 || bytes[6] > 3)
    throw InputError("{}: byte 6: .npy version {} is unknown", source.name, int{bytes[6]});
  const std::size_t start = bytes[6] == 1 ? 10 : 12;
  const std::size_t header_size = unsigned_at(bytes, 8, start - 8, false);
  if (header_size > bytes.size() - start) throw InputError("{}: the file ends inside its .npy header", source.name);
  const std::string_view header = bytes.substr(start, header_size);
  const std::string_view data = bytes.substr(start + header_size);

  const std::string_view type = entry(source, header, "descr").substr(0, 5); // such as '<f8'
  const auto is_in = [&](std::size_t at, std::string_view letters) {
    return letters.find(type[at]) != std::string_view::npos;
  };
  if (type.size() < 5 || type[0] != type[4] || !is_in(1, "<>|=") || !is_in(2, "fiu") ||
      !is_in(3, type[2] == 'f' ? "248" : "1248"))
    throw InputError("{}: the .npy header has the type {}; only floats and integers of up to 8 bytes are read",
                     source.name, excerpt(type));
  const std::string_view order = entry(source, header, "fortran_order");
  if (!order.starts_with("True") && !order.starts_with("False"))
    throw InputError("{}: in the .npy header, fortran_order is neither True nor False", source.name);

  NpyArray array{shape_of(source, header), {}};
  const std::size_t size = type[3] - '0';
  double count = 1;
  for (const std::size_t length : array.shape) count *= static_cast<double>(length);
  if (count * static_cast<double>(size) != static_cast<double>(data.size()))
    throw InputError("{}: the .npy header promises {} values of {} bytes, but {} bytes follow it", source.name,
                     fmt::join(array.shape, " x "), size, data.size());
  if (count > max_values) throw InputError("{}: more than the limit of 2^29 values", source.name);

  array.values.resize(data.size() / size);
  for (std::size_t stored = 0; stored < array.values.size(); ++stored) {
    std::size_t index = stored;
    if (order.starts_with("True")) {
      index = 0;
      for (std::size_t rest = stored; const std::size_t length : array.shape) {
        index = index * length + rest % length;
        rest /= length;
      }
    }
    array.values[index] = value_of(unsigned_at(data, stored * size, size, type[1] == '>'), type[2], size);
  }
  return array;
}

std::string to_npy(const Batch& array) {
  std::string header = fmt::format("{{'descr': '{}f8', 'fortran_order': False, 'shape': ({}, {}), }}",
                                   std::endian::native == std::endian::big ? '>' : '<', array.rows(), array.cols());
  header.resize(117, ' '); // the data start at byte 128
  std::string bytes = std::string(npy_magic) + std::string{1, 0, 118, 0} + header + '\n';
  return bytes.append(reinterpret_cast<const char*>(array.data()), array.size() * sizeof(double));
}

} // namespace upscaling
