#include "io/table/number_style.hpp"

#include "io/text.hpp"

#include <algorithm>

namespace upscaling {

std::optional<double> parse_number(std::string_view field, Decimal decimal) {
  const char mark = decimal == Decimal::comma ? ',' : '.';
  const char grouping = decimal == Decimal::comma ? '.' : ',';
  if (decimal != Decimal::comma && field.find(',') == std::string_view::npos) return parse_number(field);
  std::string plain(field);
  if (plain.find(grouping) != std::string::npos) {
    const std::size_t sign = field.starts_with('-') || field.starts_with('+') ? 1 : 0;
    const std::size_t fraction = std::min(field.find(mark), field.size());
    if (field.find(grouping, fraction) != std::string_view::npos) return std::nullopt;
    const std::vector<std::string_view> groups = split(field.substr(sign, fraction - sign), grouping);
    if (!parse_count(groups[0]) || groups[0].size() > 3 || groups[0].starts_with('0')) return std::nullopt;
    for (std::size_t k = 1; k < groups.size(); ++k)
      if (groups[k].size() != 3 || !parse_count(groups[k])) return std::nullopt;
    std::erase(plain, grouping);
  }
  std::ranges::replace(plain, mark, '.');
  return parse_number(plain);
}

Decimal proven_decimal(std::string_view field) {
  const bool point = parse_number(field, Decimal::point).has_value();
  const bool comma = parse_number(field, Decimal::comma).has_value();
  if (point == comma) return Decimal::unknown;
  return point ? Decimal::point : Decimal::comma;
}

} // namespace upscaling
