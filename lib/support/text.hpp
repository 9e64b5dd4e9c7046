// Words and numbers in text.
#pragma once

#include "upscaling/types.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <optional>
#include <vector>

namespace upscaling {

std::vector<std::string_view> split(std::string_view text, char separator);
// At runs of spaces and tabs.
std::vector<std::string_view> words(std::string_view text);
std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);
std::string in_capitals(std::string_view text);
// `list` has spaces between its words.
bool is_one_of(std::string_view word, std::string_view list);

// With a decimal point. Also reads +1, Fortran's 1.0D+03, nan and inf.
std::optional<double> parse_number(std::string_view word);
std::optional<std::size_t> parse_count(std::string_view word);

// A user's text for a message: in quotes, shortened, and with no control characters.
std::string excerpt(std::string_view text);

// Whether `text` has an = that is no part of a comparison.
bool has_assignment(std::string_view text);

// "12.3%"
std::string percent(double share);
// "(1, 2.5)"
template <int Dim> std::string to_text(const Point<Dim>& point) {
  return fmt::format("({:.9g})", fmt::join(point.data(), point.data() + Dim, ", "));
}

} // namespace upscaling
