#include "io/table/headings.hpp"

#include "io/text.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace upscaling {
namespace {

// Words that may go with the name of a coordinate.
constexpr std::string_view qualifiers = "m km ft cm mm um c coord coordinate pos centre center utm utme utmn tvd tvdss";

bool is_letter(char letter) { return letter >= 'a' && letter <= 'z'; }

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

// The runs of letters, in lower case.
std::vector<std::string> letter_runs(std::string_view text) {
  std::string letters = lower_case(text);
  std::ranges::replace_if(letters, std::not_fn(is_letter), ' ');
  const std::vector<std::string_view> runs = words(letters);
  return {runs.begin(), runs.end()};
}

bool mentions(std::string_view text, std::string_view list) {
  return std::ranges::any_of(letter_runs(text), [&](const std::string& word) { return is_one_of(word, list); });
}

// By role.
const std::map<std::string_view, std::string_view>& synonyms() {
  static const std::map<std::string_view, std::string_view> table{
      {"x", "easting east lon long longitude rechtswert ostwert"},
      {"y", "northing north lat latitude hochwert nordwert"},
      {"z", "depth elevation"},
      {"i", "ix col column"},
      {"j", "iy jy row"},
      {"layer", "iz lay"},
      {"label", "id index unnamed0 element cell node"},
      {"xx", "k11"},
      {"yy", "k22"},
      {"zz", "k33 vk"},
      {"xy", "k12"}};
  return table;
}

// As in xcoord or centrey.
bool is_qualified_axis(std::string_view plain, std::string_view axis) {
  if (plain.starts_with(axis) && is_one_of(plain.substr(1), qualifiers)) return true;
  return plain.ends_with(axis) &&
         is_one_of(plain.substr(0, plain.size() - 1), "coord pos centre center centroid point utm");
}

// As in north_m or Y_coord_ft.
bool is_axis_among_qualifiers(std::string_view name, std::string_view axis) {
  std::vector<std::string> parts = letter_runs(without_brackets(name));
  const std::size_t dropped = std::erase_if(parts, [](const std::string& part) { return is_one_of(part, qualifiers); });
  if (dropped == 0 || parts.size() != 1) return false;
  return parts[0] == axis || is_one_of(parts[0], synonyms().at(axis));
}

// "xx" for kx or permxmd, and "xy" for kxy.
std::optional<std::string> tensor_entry(const std::string& plain) {
  for (const std::string_view prefix : {"permeability", "perm", "k", "a"}) {
    if (!plain.starts_with(prefix)) continue;
    std::string axes = plain.substr(prefix.size());
    if (axes.ends_with("md")) axes.resize(axes.size() - 2);
    if (axes.size() == 1) axes += axes;
    if (axes.size() == 2 && axes.find_first_not_of("xyz") == std::string::npos) return axes;
  }
  return std::nullopt;
}

// A factor such as 1e-3 or 0.001, or a mark for gaps such as -999.
bool looks_like_a_setting(std::string_view number) {
  const double exponent = std::log10(parse_number(number).value_or(0));
  const bool power_of_ten = std::abs(exponent - std::round(exponent)) < 1e-9;
  const bool is_small = exponent < -1.5; // 0.1 and 10 are as likely to be a version or a size
  const bool is_factor = power_of_ten && (is_small || number.find('e') != std::string_view::npos);
  return is_factor || number.starts_with("-99") || number.starts_with("999");
}

} // namespace

std::string without_brackets(std::string_view text) {
  std::string result;
  for (int depth = 0; const char letter : text) {
    if (letter == '(' || letter == '[') ++depth;
    if (depth == 0) result += letter;
    if ((letter == ')' || letter == ']') && depth > 0) --depth;
  }
  return result;
}

std::string column_role(std::string_view name) {
  std::string plain = lower_case(without_brackets(name));
  std::erase_if(plain, [](char letter) { return !is_letter(letter) && !is_digit(letter); });
  for (const auto& [role, list] : synonyms())
    if (is_one_of(plain, list)) return std::string(role);
  for (const char* const axis : {"x", "y", "z"})
    if (is_qualified_axis(plain, axis)) return axis;
  for (const char* const axis : {"x", "y", "z"})
    if (is_axis_among_qualifiers(name, axis)) return axis;
  return tensor_entry(plain).value_or(plain);
}

bool is_missing_value(std::string_view field) {
  return is_one_of(lower_case(field), "na n/a <na> null none nodata missing - -- ? . #n/a #nv") ||
         (field.starts_with('#') && (field.ends_with('!') || field.ends_with('?')));
}

bool may_change_the_numbers(std::string_view title) {
  std::string spaced = lower_case(title);
  std::ranges::replace_if(
      spaced, [](char letter) { return std::string_view("#=:,;()[]\"*").find(letter) != std::string_view::npos; }, ' ');
  const std::vector<std::string_view> parts = words(spaced);
  if (spaced.find("10^") != std::string::npos || title.find("10**") != std::string_view::npos) return true;
  std::vector<std::string_view> numbers;
  for (std::string_view word : parts) {
    for (const std::string_view times : {"x", "×"})
      if (word.starts_with(times)) word.remove_prefix(times.size());
    if (parse_number(word)) numbers.push_back(word);
  }
  if (numbers.empty()) return false;
  if (mentions(title,
               "factor scale scaled scaling multiplier multiply multiplied mult cnstnt times divide divided offset "
               "nodata missing null undefined undef fill inactive blank unit units outside mask masked void dummy"))
    return true;
  if (mentions(title, "dx dy dz contrast min max")) return false;
  if (std::ranges::any_of(numbers, looks_like_a_setting)) return true;
  // A lone name and a number is a setting, unless the name only says which data these are, or it is a comment.
  return parts.size() == 2 && !speaks_of_layers(title) && !trim(title).starts_with('#') &&
         !mentions(title, "table figure fig sheet case model run sample realisation realization seed version year "
                          "report spe field zone export exported");
}

bool speaks_of_logarithms(std::string_view title) {
  return mentions(title, "ln logk lnk logperm logarithm") ||
         std::ranges::any_of(
             std::array{"log10", "log(", "log_", "_log", "log k", "log perm"},
             [text = lower_case(title)](const char* sign) { return text.find(sign) != std::string::npos; });
}

bool speaks_of_row_order(std::string_view title) {
  return mentions(title, "flipped upside") ||
         (mentions(title, "row rows origin") && mentions(title, "north top upper highest"));
}

bool speaks_of_layers(std::string_view title) { return mentions(title, "layer layers slice slices plane level z"); }

} // namespace upscaling
