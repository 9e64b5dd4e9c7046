#include "support/text.hpp"

#include <algorithm>
#include <charconv>

namespace upscaling {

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

std::string in_capitals(std::string_view text) {
  std::string result(text);
  for (char& letter : result)
    if (letter >= 'a' && letter <= 'z') letter = static_cast<char>(letter - 'a' + 'A');
  return result;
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

bool has_assignment(std::string_view text) {
  for (std::size_t at = 0; (at = text.find_first_of("<>!=", at)) != std::string_view::npos; ++at) {
    if (text.substr(at + 1, 1) == "=")
      ++at;
    else if (text[at] == '=')
      return true;
  }
  return false;
}

std::string percent(double share) {
  return share > 0 && share < 1e-4 ? fmt::format("{:.1e}%", 100 * share)
                                   : fmt::format("{:.{}f}%", 100 * share, share < 0.1 ? 2 : 1);
}

} // namespace upscaling
