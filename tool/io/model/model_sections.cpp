#include "io/model/model_sections.hpp"

#include "support/input_error.hpp"

#if UPSCALING_HAS_ZLIB
#include <zlib.h>
#endif

#include <cstring>

namespace upscaling {
namespace {

constexpr std::string_view magic = "\x89UPSCALE";
constexpr std::size_t preamble_size = 20; // magic, version, length
constexpr std::size_t checksum_size = 4;

std::uint32_t checksum(std::string_view bytes) {

#if UPSCALING_HAS_ZLIB
  return static_cast<std::uint32_t>(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
#else
  std::uint32_t sum = ~0U;
  for (const unsigned char byte : bytes) {
    sum ^= byte;
    for (int bit = 0; bit < 8; ++bit) sum = sum >> 1 ^ (sum & 1) * 0xEDB88320;
  }
  return ~sum;
#endif
}

template <class T> std::string raw(T value) { return {reinterpret_cast<const char*>(&value), sizeof value}; }

template <class T> T from_raw(std::string_view bytes) {
  T value{};
  std::memcpy(&value, bytes.data(), sizeof value);
  return value;
}

} // namespace

void SectionWriter::put(const SparseMatrix& matrix) {
  put(matrix.outerIndexPtr(), matrix.rows() + 1);
  put(matrix.innerIndexPtr(), matrix.nonZeros());
  put(matrix.valuePtr(), matrix.nonZeros());
}

std::string SectionWriter::seal(std::uint32_t version) const {
  std::uint64_t length = preamble_size + checksum_size;
  for (const std::string_view section : sections_) length += 8 + section.size();
  if (length > max_file_size)
    throw InputError("the model would have {:.1f} GB, beyond the limit of 4 GiB; raise ⟦tolerance⟧ or ⟦patches⟧",
                     static_cast<double>(length) / 1e9);
  std::string bytes = std::string(magic) + raw(version) + raw(length);
  bytes.reserve(length);
  for (const std::string_view section : sections_) bytes.append(raw<std::uint64_t>(section.size())).append(section);
  bytes += raw(checksum(bytes));
  return bytes;
}

SectionReader::SectionReader(const Source& source, std::uint32_t newest) {
  const std::string_view bytes = source.bytes;
  if (bytes.empty() || !magic.starts_with(bytes.substr(0, magic.size())))
    throw InputError("{}: this is not a model file; upscale build makes one", source.name);
  if (bytes.size() < preamble_size + checksum_size)
    throw InputError("{}: the model is truncated after {} bytes", source.name, bytes.size());
  version_ = from_raw<std::uint32_t>(bytes.substr(8));
  if (version_ > newest)
    throw InputError("{}: the model has format version {}, which is newer than this program's {}; upgrade upscale",
                     source.name, version_, newest);
  if (const auto length = from_raw<std::uint64_t>(bytes.substr(12)); length != bytes.size())
    throw InputError("{}: the model is {}: it should have {} bytes, but has {}", source.name,
                     length > bytes.size() ? "truncated" : "altered", length, bytes.size());
  const std::string_view checked = bytes.substr(0, bytes.size() - checksum_size);
  if (checksum(checked) != from_raw<std::uint32_t>(bytes.substr(checked.size())))
    throw InputError("{}: the checksum is wrong, so the model was altered or damaged; build it again", source.name);
  rest_ = checked.substr(preamble_size);
}

std::string_view SectionReader::take_bytes(std::size_t item_size) {
  require(rest_.size() >= 8, "a section is missing");
  const auto size = from_raw<std::uint64_t>(rest_);
  require(size <= rest_.size() - 8 && size % item_size == 0, "a section has an impossible length");
  const std::string_view bytes = rest_.substr(8, size);
  rest_.remove_prefix(8 + size);
  return bytes;
}

Batch SectionReader::take_rows(Eigen::Index width) {
  require(width > 0, "an array has no columns");
  const std::string_view bytes = take_bytes(width * sizeof(double));
  Batch rows(static_cast<Eigen::Index>(bytes.size() / sizeof(double)) / width, width);
  std::ranges::copy(bytes, reinterpret_cast<char*>(rows.data()));
  require(rows.allFinite(), "an array is not finite");
  return rows;
}

SparseMatrix SectionReader::take_matrix(Eigen::Index columns) {
  const std::vector<int> starts = take<int>();
  const std::vector<int> indices = take<int>();
  const Batch values = take_rows(1);
  require(starts.size() > 1 && starts[0] == 0 && std::ranges::is_sorted(starts) &&
              starts.back() == std::ssize(indices) && values.size() == std::ssize(indices),
          "the rows of a matrix do not fit its entries");
  const Eigen::Index rows = std::ssize(starts) - 1;
  if (columns < 0) columns = rows;
  for (Eigen::Index row = 0; row < rows; ++row)
    for (int entry = starts[row]; entry < starts[row + 1]; ++entry) {
      const int previous = entry == starts[row] ? -1 : indices[entry - 1];
      require(indices[entry] > previous && indices[entry] < columns, "a matrix has a column out of place");
    }
  require(!indices.empty(), "a matrix has no entries");
  return Eigen::Map<const SparseMatrix>(rows, columns, values.size(), starts.data(), indices.data(), values.data());
}

} // namespace upscaling
