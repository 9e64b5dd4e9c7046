// The one place where users' files become text, and words become numbers.
#pragma once

#include "output/files.hpp"

#include <memory>
#include <optional>
#include <vector>

namespace upscaling {

// A file's name, for messages, and its bytes.
struct Source {
  std::string name;
  std::string bytes;
};

inline constexpr std::size_t max_unpacked_size = std::size_t{1} << 30;

// Bytes that live as long as any copy of this.
struct Bytes {
  std::shared_ptr<const void> owner;
  std::string_view view;
};
Bytes keep_bytes(std::string bytes);
// The pages of a file are read only when they are used. Empty if it cannot be mapped, as a pipe cannot.
Bytes map_file(const Path& path);

// Unpacks gzip, whatever the file is called.
Source load_source(const Path& path);
std::string gunzip(const Source& source);

// From UTF-8, UTF-16 or a one-byte code page, with any line ends, to text with "\n". Refuses binary data, by name if it
// can.
std::string decode_text(const Source& source);

std::vector<std::string_view> split(std::string_view text, char separator);
// At runs of spaces and tabs.
std::vector<std::string_view> words(std::string_view text);
std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);
// `list` has spaces between its words.
bool is_one_of(std::string_view word, std::string_view list);

// With a decimal point. Also reads +1, Fortran's 1.0D+03, nan and inf.
std::optional<double> parse_number(std::string_view word);
std::optional<std::size_t> parse_count(std::string_view word);
// `kind` is f, i or u, for a float, a signed or an unsigned number of `size` bytes.
double number_from_bits(std::uint64_t bits, char kind, std::size_t size);

// A user's text for a message: in quotes, shortened, and with no control characters.
std::string excerpt(std::string_view text);

} // namespace upscaling
