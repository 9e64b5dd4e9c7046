#include "io/table/table_fields.hpp"

#include "io/text.hpp"
#include "support/input_error.hpp"

#include <algorithm>

namespace upscaling {

namespace {

// A separator within quotes is text.
Fields split_outside_quotes(std::string_view line, char separator) {
  Fields fields;
  bool is_quoted = false;
  std::size_t start = 0;
  for (std::size_t at = 0; at < line.size(); ++at) {
    if (line[at] == '"') is_quoted = !is_quoted;
    if (is_quoted || line[at] != separator) continue;
    fields.push_back(trim(line.substr(start, at - start)));
    start = at + 1;
  }
  fields.push_back(trim(line.substr(start)));
  return fields;
}

bool cuts_into_numbers(const TextLine& line, char separator) {
  const Fields fields = fields_of(line.text, separator);
  const auto has_loose_comma = [](std::string_view field) { return field.starts_with(',') || field.ends_with(','); };
  return std::ranges::count_if(fields, is_number) > 1 && std::ranges::none_of(fields, has_loose_comma);
}

} // namespace

Fields fields_of(std::string_view line, char separator, bool keep_empty) {
  Fields fields = separator == ' ' ? words(line) : split_outside_quotes(line, separator);
  for (std::string_view& field : fields)
    if (field.size() >= 2 && field.front() == '"' && field.back() == '"')
      field = trim(field.substr(1, field.size() - 2));
  while (!keep_empty && !fields.empty() && fields.back().empty()) fields.pop_back();
  return fields;
}

bool is_number(std::string_view field) {
  if (const std::size_t star = field.find('*'); star != std::string_view::npos && parse_count(field.substr(0, star)))
    field.remove_prefix(star + 1);
  return parse_number(field, Decimal::point) || parse_number(field, Decimal::comma);
}

// The first that cuts one of the last lines into several numbers.
char find_separator(std::span<const TextLine> lines, Decimal decimal) {
  constexpr std::size_t tried_lines = 3;
  const std::span<const TextLine> last_lines = lines.last(std::min(lines.size(), tried_lines));
  // Commas can part numbers that have decimal commas only if those are quoted.
  const bool may_be_comma = decimal != Decimal::comma || lines.back().text.find('"') != std::string_view::npos;
  for (const char separator : {';', '|', '\t', ' ', ','}) {
    if (separator == ',' && !may_be_comma) continue;
    if (std::ranges::any_of(last_lines, [&](const TextLine& line) { return cuts_into_numbers(line, separator); }))
      return separator;
  }
  for (const char separator : {';', ','}) // a single column with padding, or rows that will prove to be bad
    if (lines.back().text.find(separator) != std::string_view::npos && !is_number(trim(lines.back().text)))
      return separator;
  return ' ';
}

Decimal find_decimal(const std::string& name, std::span<const TextLine> lines, char separator) {
  std::string doubt;
  for (const TextLine& line : lines)
    for (const std::string_view field : fields_of(line.text, separator)) {
      if (const Decimal proven = proven_decimal(field); proven != Decimal::unknown) return proven;
      // Semicolons are the mark of a locale with a decimal comma; elsewhere a point is the usual decimal mark.
      if (doubt.empty() && field.find(separator == ';' ? '.' : ',') != std::string_view::npos && is_number(field))
        doubt = fmt::format("line {}: {}", line.number, excerpt(field));
    }
  if (!doubt.empty())
    throw InputError(
        "{}: {} is ambiguous: the mark could be decimal or group thousands; give ⟦decimal point⟧ or ⟦decimal comma⟧",
        name, doubt);
  return separator == ';' ? Decimal::comma : Decimal::point;
}

void check_not_one_column(const std::string& name, std::span<const TextLine> lines) {
  const auto could_be_one = [](const TextLine& line) {
    return parse_number(trim(line.text), Decimal::comma) && line.text.find('.') == std::string_view::npos;
  };
  if (std::ranges::all_of(lines, could_be_one))
    throw InputError("{}: line {}: {} is ambiguous: two numbers, or one with a decimal comma; give ⟦decimal point⟧ or "
                     "⟦decimal comma⟧",
                     name, lines.back().number, excerpt(lines.back().text));
}

} // namespace upscaling
