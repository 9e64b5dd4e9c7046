#include "formats/npy.hpp"

#include "output/program.hpp"

#include <bit>

namespace upscaling {
namespace {

constexpr std::size_t max_values = 1 << 29;

std::uint64_t unsigned_at(std::string_view bytes, std::size_t at, std::size_t size, bool big_endian) {
  std::uint64_t bits = 0;
  for (std::size_t k = 0; k < size; ++k)
    bits = bits << 8 | static_cast<unsigned char>(bytes[at + (big_endian ? k : size - 1 - k)]);
  return bits;
}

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

} // namespace

bool is_npy(const Source& source) { return source.bytes.starts_with(npy_magic) || source.name.ends_with(".npy"); }

std::string array_place(const std::vector<std::size_t>& shape, std::size_t index) {
  std::vector<std::size_t> place(shape.size());
  for (std::size_t axis = shape.size(); axis-- > 0; index /= shape[axis]) place[axis] = index % shape[axis];
  return fmt::format("element [{}]", fmt::join(place, ", "));
}

NpyView::NpyView(const std::string& name, std::string_view bytes) {
  if (!bytes.starts_with(npy_magic) || bytes.size() < 12)
    throw InputError("{}: byte 0: this is not the start of a .npy file", name);
  if (bytes[6] < 1 || bytes[6] > 3) throw InputError("{}: byte 6: .npy version {} is unknown", name, int{bytes[6]});
  const std::size_t start = bytes[6] == 1 ? 10 : 12;
  const std::size_t header_size = unsigned_at(bytes, 8, start - 8, false);
  if (header_size > bytes.size() - start) throw InputError("{}: the file ends inside its .npy header", name);
  const std::string_view header = bytes.substr(start, header_size);
  data_ = bytes.substr(start + header_size);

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

  shape_ = shape_of(name, header);
  kind_ = type[2] == 'b' ? 'u' : type[2];
  item_size_ = type[3] - '0';
  big_endian_ = type[1] == '>';
  fortran_order_ = order.starts_with("True");
  double count = 1;
  for (const std::size_t length : shape_) count *= static_cast<double>(length);
  if (count * static_cast<double>(item_size_) != static_cast<double>(data_.size()))
    throw InputError("{}: the .npy header promises {} values of {} bytes, but {} bytes follow it", name,
                     fmt::join(shape_, " x "), item_size_, data_.size());
}

double NpyView::operator[](std::size_t index) const {
  std::size_t stored = fortran_order_ ? 0 : index;
  for (std::size_t axis = shape_.size(); fortran_order_ && axis-- > 0; index /= shape_[axis])
    stored = stored * shape_[axis] + index % shape_[axis];
  return number_from_bits(unsigned_at(data_, stored * item_size_, item_size_, big_endian_), kind_, item_size_);
}

NpyArray read_npy(const Source& source) {
  const NpyView view(source.name, source.bytes);
  if (view.size() > max_values) throw InputError("{}: more than the limit of 2^29 values", source.name);
  NpyArray array{view.shape(), std::vector<double>(view.size())};
  for (std::size_t index = 0; index < view.size(); ++index) array.values[index] = view[index];
  return array;
}

std::string to_npy(const std::vector<std::size_t>& shape, std::span<const double> values) {
  std::string header = fmt::format("{{'descr': '{}f8', 'fortran_order': False, 'shape': ({}), }}",
                                   std::endian::native == std::endian::big ? '>' : '<', fmt::join(shape, ", "));
  header.resize(117, ' '); // the data start at byte 128
  std::string bytes = std::string(npy_magic) + std::string{1, 0, 118, 0} + header + '\n';
  bytes.append(reinterpret_cast<const char*>(values.data()), values.size_bytes());
  return bytes;
}

std::string to_npy(const Batch& array) {
  return to_npy({static_cast<std::size_t>(array.rows()), static_cast<std::size_t>(array.cols())},
                {array.data(), static_cast<std::size_t>(array.size())});
}

} // namespace upscaling
