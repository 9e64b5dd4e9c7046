#include "io/text.hpp"

#include "support/input_error.hpp"
#include "support/memory.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>
#if UPSCALING_HAS_ZLIB
#include <zlib.h>
#endif

#include <algorithm>
#include <array>

#include <memory>

namespace upscaling {
namespace {

// The name of a format that is not read; null if this is none that we know.
const char* foreign_format(const Source& source) {
  struct Format {
    std::size_t at;
    std::string_view mark;
    const char* name;
  };
  using namespace std::string_view_literals;
  constexpr std::array<Format, 19> formats{{{0, "PK\x03\x04", "a workbook or a zip archive"},
                                            {0, "\xD0\xCF\x11\xE0", "an Excel workbook"},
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
  for (const Format& format : formats)
    if (bytes.size() > format.at && bytes.substr(format.at).starts_with(format.mark)) return format.name;
  if (bytes.starts_with("BM") && bytes.substr(0, 10).ends_with("\0\0\0\0"sv)) return "a BMP image";
  if (bytes.size() > 2 && bytes[0] == 'P' && bytes[1] >= '1' && bytes[1] <= '6' && bytes[2] == '\n')
    return "a Netpbm image";
  if (bytes.size() > 348 && (bytes.substr(128, 4) == "DICM" || bytes.substr(344, 4) == "n+1\0"sv))
    return "a DICOM or NIfTI image";
  if (bytes.starts_with("# AmiraMesh") || bytes.starts_with("# Avizo")) return "an Amira file";
  const std::string_view head = bytes.substr(0, 500); // XML may start with a declaration and comments
  if (head.find("<VTKFile") != std::string_view::npos) return "a VTK file";
  if (head.find("<VRTDataset") != std::string_view::npos) return "a virtual raster (VRT)";
  return nullptr;
}

// In one, two or three bytes, of which all but the first carry six bits.
void append_as_utf8(int unit, std::string& text) {
  const auto continuation = [&](int shift) { return static_cast<char>(0x80 | ((unit >> shift) & 0x3F)); };
  if (unit < 0x80)
    text += static_cast<char>(unit);
  else if (unit < 0x800)
    text += {static_cast<char>(0xC0 | (unit >> 6)), continuation(0)};
  else
    text += {static_cast<char>(0xE0 | (unit >> 12)), continuation(6), continuation(0)};
}

std::string from_utf16(const Source& source, bool big_endian) {
  if (source.bytes.size() % 2 != 0) throw InputError("{}: this UTF-16 text ends in half a character", source.name);
  std::string text;
  for (std::size_t at = 0; at < source.bytes.size(); at += 2) {
    const auto first = static_cast<unsigned char>(source.bytes[at]);
    const auto second = static_cast<unsigned char>(source.bytes[at + 1]);
    append_as_utf8(big_endian ? first << 8 | second : second << 8 | first, text);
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

Bytes copy_of(const std::string& name, const Bytes& mapped) {
  check_memory(name, static_cast<double>(mapped.view.size()), "map the file in place of reading it");
  return keep_bytes(std::string(mapped.view));
}

void refuse_without(const std::string& name, std::string_view library, std::string_view package) {
  throw InputError("{}: this needs {}, which this build lacks. Install it (Debian: {}), and build again", name, library,
                   package);
}

#if UPSCALING_HAS_ZLIB
std::string inflated(const std::string& name, std::string_view bytes, std::size_t size) {
  const bool could_fit = size / most_deflation <= bytes.size();
  std::string unpacked(could_fit ? size : 0, 0);
  uLongf length = unpacked.size();
  if (uncompress(reinterpret_cast<Bytef*>(unpacked.data()), &length, reinterpret_cast<const Bytef*>(bytes.data()),
                 bytes.size()) != Z_OK ||
      length != size)
    throw InputError("{}: its compressed data are damaged, or do not have the size that it promises", name);
  return unpacked;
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

#else
std::string inflated(const std::string& name, std::string_view, std::size_t) {
  refuse_without(name, "zlib", "zlib1g-dev");
}
std::string gunzip(const Source& source) { refuse_without(source.name, "zlib", "zlib1g-dev"); }
#endif

Source load_source(const Path& path) {
  Source source{path.string(), read_file(path)};
  if (source.bytes.starts_with("\x1F\x8B")) source.bytes = gunzip(source);
  return source;
}

std::string decode_text(const Source& source) {
  if (const char* const format = foreign_format(source))
    throw InputError("{}: this is {}, which is not read; save the numbers as CSV, .npy, PNG or TIFF", source.name,
                     format);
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
    if (rest.substr(at, 2) == "\r\n") continue;
    text += rest[at] == '\r' ? '\n' : rest[at];
  }
  return text;
}

} // namespace upscaling
