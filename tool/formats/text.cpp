#include "formats/text.hpp"

#include "output/program.hpp"

#include <Eigen/Core>
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <memory>

namespace upscaling {
namespace {

void refuse_known_binary(const Source& source) {
  struct Format {
    std::size_t at;
    std::string_view mark;
    const char* name;
  };
  using namespace std::string_view_literals;
  constexpr std::array<Format, 22> formats{{{0, "PK\x03\x04", "a workbook or a zip archive"},
                                            {0, "\xD0\xCF\x11\xE0", "an Excel workbook"},
                                            {0, "\x89HDF", "an HDF5 or NetCDF-4 file"},
                                            {0, "CDF\x01", "a NetCDF file"},
                                            {0, "CDF\x02", "a NetCDF file"},
                                            {0, "\xFF\xD8\xFF", "a JPEG image"},
                                            {0, "GIF8", "a GIF image"},
                                            {8, "WEBP", "a WebP image"},
                                            {0, "%PDF", "a PDF document"},
                                            {0, "BZh9", "packed by bzip2"},
                                            {0,
                                             "\xFD"
                                             "7zXZ",
                                             "packed by xz"},
                                            {0, "\x28\xB5\x2F\xFD", "packed by zstd"},
                                            {0, "7z\xBC\xAF", "a 7z archive"},
                                            {257, "ustar", "a tar archive"},
                                            {0, "PAR1", "a Parquet file"},
                                            {0, "\0\0\0\x10"sv, "a binary Eclipse file, such as an EGRID or INIT"},
                                            {0, "\x80\x04\x95", "a Python pickle"},
                                            {0, "# vtk DataFile", "a VTK file"},
                                            {0, "NRRD0", "an NRRD image"},
                                            {0, "north:", "a GRASS grid"},
                                            {0, "%%MatrixMarket", "a Matrix Market file"},
                                            {0, "DSAA", "a Surfer grid"}}};
  const std::string_view bytes = source.bytes;
  const char* name = bytes.starts_with("BM") && bytes.substr(0, 10).ends_with("\0\0\0\0"sv) ? "a BMP image" : nullptr;
  if (bytes.size() > 2 && bytes[0] == 'P' && bytes[1] >= '1' && bytes[1] <= '6' && bytes[2] == '\n')
    name = "a Netpbm image";
  for (const Format& format : formats)
    if (bytes.size() > format.at && bytes.substr(format.at).starts_with(format.mark)) name = format.name;
  if (name != nullptr)
    throw InputError("{}: this is {}, which is not read; save the numbers as CSV, .npy, PNG or TIFF", source.name,
                     name);
}

std::string from_utf16(const Source& source, bool big_endian) {
  if (source.bytes.size() % 2 != 0) throw InputError("{}: this UTF-16 text ends in half a character", source.name);
  std::string text;
  for (std::size_t at = 0; at < source.bytes.size(); at += 2) {
    const auto byte = [&](bool high) {
      return static_cast<unsigned char>(source.bytes[at + (high == big_endian ? 0 : 1)]);
    };
    const int unit = byte(true) << 8 | byte(false);
    if (unit >= 0x800) text += {static_cast<char>(0xE0 | unit >> 12), static_cast<char>(0x80 | (unit >> 6 & 0x3F))};
    if (unit >= 0x80 && unit < 0x800) text += static_cast<char>(0xC0 | unit >> 6);
    text += static_cast<char>(unit < 0x80 ? unit : 0x80 | (unit & 0x3F));
  }
  return text;
}

std::string to_eight_bits(const Source& source) {
  const std::string& bytes = source.bytes;
  if (bytes.size() < 2) return bytes;
  // Without a byte-order mark, UTF-16 shows in the zero half of its first character.
  if (bytes.starts_with("\xFF\xFE") || (bytes[0] != 0 && bytes[1] == 0)) return from_utf16(source, false);
  if (bytes.starts_with("\xFE\xFF") || (bytes[0] == 0 && bytes[1] != 0)) return from_utf16(source, true);
  return bytes;
}

} // namespace

Bytes keep_bytes(std::string bytes) {
  const auto kept = std::make_shared<const std::string>(std::move(bytes));
  return {kept, *kept};
}

Bytes map_file(const Path& path) {
  std::error_code no_size;
  const std::size_t size = file_size(path, no_size);
  const int file = no_size ? -1 : open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return {};
  void* const start = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file, 0);
  close(file);
  if (start == MAP_FAILED) return {};
  return {{start, [size](void* mapped) { munmap(mapped, size); }}, {static_cast<const char*>(start), size}};
}

std::string gunzip(const Source& source) {
  z_stream stream{};
  if (inflateInit2(&stream, MAX_WBITS + 16) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> end(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(source.bytes.data())); // zlib only reads it
  stream.avail_in = static_cast<uInt>(std::min(source.bytes.size(), max_unpacked_size));
  std::string unpacked;
  std::array<char, 1 << 16> block{};
  for (int status = Z_OK; status != Z_STREAM_END || stream.avail_in > 0;) {
    if (status == Z_STREAM_END) inflateReset(&stream); // another member follows
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = block.size();
    status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END)
      throw InputError("{}: byte {}: the gzip data are damaged or cut short", source.name,
                       source.bytes.size() - stream.avail_in);
    unpacked.append(block.data(), block.size() - stream.avail_out);
    if (unpacked.size() > max_unpacked_size)
      throw InputError("{}: unpacks to more than the limit of 1 GiB", source.name);
  }
  return unpacked;
}

Source load_source(const Path& path) {
  Source source{path.string(), read_file(path)};
  if (source.bytes.starts_with("\x1F\x8B")) source.bytes = gunzip(source);
  return source;
}

std::string decode_text(const Source& source) {
  refuse_known_binary(source);
  const std::string raw = to_eight_bits(source);
  std::string_view rest = raw;
  while (rest.starts_with("\xEF\xBB\xBF")) rest.remove_prefix(3);
  if (rest.ends_with('\x1A')) rest.remove_suffix(1); // DOS's end of file
  if (rest.find('\0') == std::string_view::npos && rest.find('\r') == std::string_view::npos) return std::string(rest);
  std::string text;
  text.reserve(rest.size());
  for (std::size_t at = 0; at < rest.size(); ++at) {
    if (rest[at] == 0)
      throw InputError("{}: line {}: a zero byte; this is not text in UTF-8 or UTF-16", source.name,
                       std::ranges::count(text, '\n') + 1);
    if (rest[at] != '\r' || rest.substr(at + 1, 1) != "\n") text += rest[at] == '\r' ? '\n' : rest[at];
  }
  return text;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t end = 0; (end = text.find(separator)) != std::string_view::npos; text.remove_prefix(end + 1))
    parts.push_back(text.substr(0, end));
  parts.push_back(text);
  return parts;
}

std::vector<std::string_view> words(std::string_view text) {
  std::vector<std::string_view> parts;
  const auto is_blank = [](char letter) { return letter == ' ' || letter == '\t'; };
  for (text = trim(text); !text.empty(); text = trim(text.substr(parts.back().size())))
    parts.emplace_back(text.begin(), std::ranges::find_if(text, is_blank));
  return parts;
}

std::string_view trim(std::string_view text) {
  while (!text.empty() &&
         (text.front() == ' ' || text.front() == '\t' || text.starts_with("\xC2\xA0"))) // the no-break space
    text.remove_prefix(text.front() == '\xC2' ? 2 : 1);
  while (!text.empty() && (text.back() == ' ' || text.back() == '\t' || text.ends_with("\xC2\xA0")))
    text.remove_suffix(text.back() == '\xA0' ? 2 : 1);
  return text;
}

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& letter : result)
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  return result;
}

std::optional<double> parse_number(std::string_view word) {
  if (word.starts_with('+') && !word.starts_with("+-")) word.remove_prefix(1);
  double number = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), number);
  if (error != std::errc()) return std::nullopt;
  if (end == word.data() + word.size()) return number;
  if (*end != 'd' && *end != 'D') return std::nullopt;
  std::string with_e(word); // Fortran writes 1.5D3
  with_e[end - word.data()] = 'e';
  return parse_number(with_e);
}

double number_from_bits(std::uint64_t bits, char kind, std::size_t size) {
  const std::size_t spare = 64 - 8 * size;
  if (kind == 'u') return static_cast<double>(bits);
  if (kind == 'i') return static_cast<double>(static_cast<std::int64_t>(bits << spare) >> spare);
  if (size == 2) return static_cast<float>(Eigen::numext::bit_cast<Eigen::half>(static_cast<std::uint16_t>(bits)));
  return size == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits)) : std::bit_cast<double>(bits);
}

bool is_one_of(std::string_view word, std::string_view list) { return std::ranges::count(split(list, ' '), word) > 0; }

std::optional<std::size_t> parse_count(std::string_view word) {
  std::size_t count = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), count);
  if (error == std::errc::invalid_argument || end != word.data() + word.size()) return std::nullopt;
  return error == std::errc() ? count : SIZE_MAX;
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t longest = 60;
  std::string shown(text.substr(0, longest));
  std::ranges::replace_if(
      shown, [](unsigned char letter) { return letter < ' ' || letter == 0x7F; }, '?');
  return '\'' + shown + (text.size() > longest ? "...'" : "'");
}

} // namespace upscaling
