#include "formats/text.hpp"

#include "output/program.hpp"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <memory>

namespace upscaling {
namespace {

constexpr std::size_t max_unpacked_size = std::size_t{1} << 30;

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
  const std::string raw = to_eight_bits(source);
  std::string_view rest = raw;
  while (rest.starts_with("\xEF\xBB\xBF")) rest.remove_prefix(3);
  if (rest.ends_with('\x1A')) rest.remove_suffix(1); // DOS's end of file
  if (rest.starts_with("PK\x03\x04") || rest.starts_with("\xD0\xCF\x11\xE0"))
    throw InputError("{}: this is a workbook or an archive; save the numbers as CSV or .npy", source.name);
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
  for (text = trim(text); !text.empty(); text = trim(text.substr(parts.back().size())))
    parts.push_back(text.substr(0, text.find_first_of(" \t")));
  return parts;
}

std::string_view trim(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view blank : {" ", "\t", "\xC2\xA0"}) { // the last is the no-break space
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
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
  std::string plain(word);
  if (const std::size_t exponent = plain.find_first_of("dD"); exponent != std::string::npos) plain[exponent] = 'e';
  double number = 0;
  const auto [end, error] = std::from_chars(plain.data(), plain.data() + plain.size(), number);
  if (error != std::errc() || end != plain.data() + plain.size()) return std::nullopt;
  return number;
}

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
