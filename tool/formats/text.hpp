// The one place where users' files become text, and words become numbers.
#pragma once

#include "output/files.hpp"

#include <optional>
#include <vector>

namespace upscaling {

// A file's name, for messages, and its bytes.
struct Source {
  std::string name;
  std::string bytes;
};

// Unpacks gzip, whatever the file is called.
Source load_source(const Path& path);
std::string gunzip(const Source& source);

// From UTF-8, UTF-16 or a one-byte code page, with any line ends, to text with "\n". Refuses binary data.
std::string decode_text(const Source& source);

std::vector<std::string_view> split(std::string_view text, char separator);
// At runs of spaces and tabs.
std::vector<std::string_view> words(std::string_view text);
std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);

// With a decimal point. Also reads +1, Fortran's 1.0D+03, nan and inf.
std::optional<double> parse_number(std::string_view word);
std::optional<std::size_t> parse_count(std::string_view word);

// A user's text for a message: in quotes, shortened, and with no control characters.
std::string excerpt(std::string_view text);

} // namespace upscaling
