#include "formats/headings.hpp"

#include "formats/text.hpp"

#include <algorithm>
#include <map>

namespace upscaling {
namespace {

bool is_letter(char letter) { return letter >= 'a' && letter <= 'z'; }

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
  std::erase_if(plain, [](char letter) { return !is_letter(letter) && (letter < '0' || letter > '9'); });
  static const std::map<std::string_view, std::string_view> synonyms{{"x", "easting east lon long longitude"},
                                                                     {"y", "northing north lat latitude"},
                                                                     {"z", "depth elevation"},
                                                                     {"i", "ix col column"},
                                                                     {"j", "iy jy row"},
                                                                     {"layer", "iz lay"},
                                                                     {"label", "id index unnamed0 element cell node"},
                                                                     {"xx", "k11"},
                                                                     {"yy", "k22"},
                                                                     {"zz", "k33 vk"},
                                                                     {"xy", "k12"}};
  for (const auto& [role, list] : synonyms)
    if (is_one_of(plain, list)) return std::string(role);
  for (const char* const axis : {"x", "y", "z"}) {
    if (plain.starts_with(axis) &&
        is_one_of(plain.substr(1), "m km ft cm mm um c coord coordinate pos centre center utm"))
      return axis;
    if (plain.ends_with(axis) &&
        is_one_of(plain.substr(0, plain.size() - 1), "coord pos centre center centroid point utm"))
      return axis;
  }
  for (const std::string_view prefix : {"permeability", "perm", "k", "a"}) {
    if (!plain.starts_with(prefix)) continue;
    std::string axes = plain.substr(prefix.size());
    if (axes.ends_with("md")) axes.resize(axes.size() - 2);
    if (axes.size() == 1) axes += axes;
    if (axes.size() == 2 && axes.find_first_not_of("xyz") == std::string::npos) return axes;
  }
  return plain;
}

bool is_missing_value(std::string_view field) {
  return is_one_of(lower_case(field), "na n/a <na> null none nodata missing - -- ? . #n/a #nv") ||
         (field.starts_with('#') && (field.ends_with('!') || field.ends_with('?')));
}

bool may_change_the_numbers(std::string_view title) {
  std::string spaced(title);
  std::ranges::replace_if(
      spaced, [](char letter) { return std::string_view("#=:,;()[]\"*").find(letter) != std::string_view::npos; }, ' ');
  const std::vector<std::string_view> parts = words(spaced);
  const auto has_number = [](std::string_view word) {
    return parse_number(word.substr(word.starts_with('x') ? 1 : 0)) || word.find("10^") != std::string_view::npos;
  };
  if (std::ranges::none_of(parts, has_number)) return false;
  if (mentions(title, "factor scale scaled scaling multiplier multiply multiplied mult cnstnt times divide divided "
                      "offset nodata missing "
                      "null undefined undef fill inactive blank unit units"))
    return true;
  // A lone name and a number is a setting, unless the name only says which data these are.
  return parts.size() == 2 && !speaks_of_layers(title) &&
         !mentions(title, "table figure fig sheet case model run sample realisation realization seed version year "
                          "report spe field zone export exported");
}

bool speaks_of_logarithms(std::string_view title) {
  return mentions(title, "ln logk lnk logperm logarithm") ||
         std::ranges::any_of(
             std::array{"log10", "log(", "log_", "_log", "log k", "log perm"},
             [text = lower_case(title)](const char* sign) { return text.find(sign) != std::string::npos; });
}

bool speaks_of_layers(std::string_view title) { return mentions(title, "layer layers slice slices plane level z"); }

} // namespace upscaling
