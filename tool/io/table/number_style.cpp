#include "io/table/number_style.hpp"

#include "io/text.hpp"

#include <algorithm>

namespace upscaling {

namespace {

// Such as 12,345,678.
bool is_grouped_in_threes(std::string_view digits, char grouping) {
  const std::vector<std::string_view> groups = split(digits, grouping);
  if (!parse_count(groups[0]) || groups[0].size() > 3 || groups[0].starts_with('0')) return false;
  return std::all_of(groups.begin() + 1, groups.end(),
                     [](std::string_view group) { return group.size() == 3 && parse_count(group); });
}

} // namespace

std::optional<double> parse_number(std::string_view field, Decimal decimal) {
  if (decimal != Decimal::comma && field.find(',') == std::string_view::npos) return parse_number(field);
  const char mark = decimal == Decimal::comma ? ',' : '.';
  const char grouping = decimal == Decimal::comma ? '.' : ',';
  std::string plain(field);
  if (plain.find(grouping) != std::string::npos) {
    const std::size_t start = field.starts_with('-') || field.starts_with('+') ? 1 : 0;
    const std::size_t fraction = std::min(field.find(mark), field.size());
    if (field.find(grouping, fraction) != std::string_view::npos) return std::nullopt;
    if (!is_grouped_in_threes(field.substr(start, fraction - start), grouping)) return std::nullopt;
    std::erase(plain, grouping);
  }
  std::ranges::replace(plain, mark, '.');
  return parse_number(plain);
}

double parse_label_number(std::string_view field) {
  const Decimal decimal = field.find(',') == std::string_view::npos ? Decimal::point : Decimal::comma;
  return parse_number(field, decimal).value_or(std::nan(""));
}

Decimal proven_decimal(std::string_view field) {
  const bool point = parse_number(field, Decimal::point).has_value();
  const bool comma = parse_number(field, Decimal::comma).has_value();
  if (point == comma) return Decimal::unknown;
  return point ? Decimal::point : Decimal::comma;
}

} // namespace upscaling
