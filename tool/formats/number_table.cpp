#include "formats/number_table.hpp"

#include "output/program.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace upscaling {
namespace {

using Fields = std::vector<std::string_view>;

struct TextLine {
  std::size_t number;
  std::string_view text;
};

// A spreadsheet's #N/A or #DIV/0! is a missing value, and no comment.
bool is_comment(std::string_view line) {
  line = trim(line);
  const std::string_view first = line.substr(0, line.find_first_of(",;| \t"));
  const bool error = first.starts_with("#N/A") || first == "#NV" || first.ends_with('!') || first.ends_with('?') ||
                     (first.starts_with("###") && line.find_first_of("0123456789") != std::string_view::npos &&
                      line.find_first_not_of("#0123456789.,;|eE+- \t") == std::string_view::npos);
  return line.starts_with('#') && !error;
}

std::vector<TextLine> lines_with_content(std::string_view text, int skip_rows) {
  std::vector<TextLine> lines;
  std::size_t number = 0;
  for (const std::string_view line : split(text, '\n')) {
    const bool blank = trim(line).find_first_not_of(" \t,;|\"") == std::string_view::npos;
    if (std::cmp_greater(++number, skip_rows) && !blank && !is_comment(line)) lines.push_back({number, line});
  }
  return lines;
}

// The separator ' ' stands for any run of blanks. Empty fields at the end are padding.
Fields fields_of(std::string_view line, char separator) {
  Fields fields = separator == ' ' ? words(line) : Fields();
  bool quoted = false;
  for (std::size_t at = 0, start = 0; separator != ' ' && at <= line.size(); ++at) {
    if (at < line.size() && line[at] == '"') quoted = !quoted;
    if (at < line.size() && (quoted || line[at] != separator)) continue;
    fields.push_back(trim(line.substr(start, at - start)));
    start = at + 1;
  }
  for (std::string_view& field : fields)
    if (field.size() >= 2 && field.front() == '"' && field.back() == '"')
      field = trim(field.substr(1, field.size() - 2));
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return fields;
}

bool is_number(std::string_view field) {
  return parse_number(field, Decimal::point) || parse_number(field, Decimal::comma);
}

// The first that cuts one of the last lines into several numbers.
char find_separator(const std::vector<TextLine>& lines, Decimal decimal) {
  for (const char separator : {';', '|', '\t', ' ', ','}) {
    if (separator == ',' && decimal == Decimal::comma && lines.back().text.find('"') == std::string_view::npos) break;
    for (std::size_t k = lines.size() - std::min<std::size_t>(lines.size(), 3); k < lines.size(); ++k) {
      const Fields fields = fields_of(lines[k].text, separator);
      const auto dangles = [](std::string_view field) { return field.starts_with(',') || field.ends_with(','); };
      if (std::ranges::count_if(fields, is_number) > 1 && std::ranges::none_of(fields, dangles)) return separator;
    }
  }
  for (const char separator : {';', ','}) // a single column with padding, or rows that will prove to be bad
    if (lines.back().text.find(separator) != std::string_view::npos && !is_number(trim(lines.back().text)))
      return separator;
  return ' ';
}

Decimal find_decimal(const std::string& name, const std::vector<TextLine>& lines, char separator) {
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
        "{}: {} is ambiguous: the mark could be decimal or group thousands; give --decimal point or --decimal comma",
        name, doubt);
  return separator == ';' ? Decimal::comma : Decimal::point;
}

// A line of full width with some numbers is taken for data, so that a slip in it is reported and not skipped.
bool is_heading(const Fields& fields, std::size_t width) {
  if (std::ranges::none_of(fields, is_number)) return true;
  if (fields.size() != width)
    return !is_number(fields[0]) && 2 * std::ranges::count_if(fields, is_number) <= std::ssize(fields);
  return width > 2 && fields[0].empty() && fields[1] == "0" && fields[2] == "1"; // as pandas writes one
}

void check_not_numbered(const NumberTable& table) {
  const std::size_t width = table.length(0);
  for (std::size_t k = 1; k < width; ++k)
    if (table.values[k] != table.values[0] + static_cast<double>(k)) return;
  const bool whole = std::ranges::all_of(table.values, [](double value) { return value == std::floor(value); });
  if (width > 2 && (table.values[0] == 0 || (table.values[0] == 1 && !whole)))
    throw InputError("{}: line {} counts up by one: it could be data or the columns' numbers; give --skip-rows {} to "
                     "read it, or --skip-rows {} to skip it",
                     table.name, table.lines[0].number, table.lines[0].number - 1, table.lines[0].number);
}

void check_not_one_column(const std::string& name, const std::vector<TextLine>& lines) {
  const auto could_be_one = [](const TextLine& line) {
    return parse_number(trim(line.text), Decimal::comma) && line.text.find('.') == std::string_view::npos;
  };
  if (std::ranges::all_of(lines, could_be_one))
    throw InputError("{}: line {}: {} is ambiguous: two numbers, or one with a decimal comma; give --decimal point or "
                     "--decimal comma",
                     name, lines.back().number, excerpt(lines.back().text));
}

} // namespace

std::size_t NumberTable::length(std::size_t row) const {
  return (row + 1 < lines.size() ? lines[row + 1].first_value : values.size()) - lines[row].first_value;
}

std::size_t NumberTable::columns() const {
  for (std::size_t row = 1; row < lines.size(); ++row)
    if (length(row) != length(0))
      throw InputError("{}: line {} has {} values, but line {} has {}: the rows are ragged", name, lines[row].number,
                       length(row), lines[0].number, length(0));
  return length(0);
}

std::string NumberTable::place(std::size_t value) const {
  const Line& line = *std::prev(std::ranges::upper_bound(lines, value, {}, &Line::first_value));
  return fmt::format("line {}, value {}", line.number, value - line.first_value + 1);
}

NumberTable read_number_table(const Source& source, const TextOptions& options) {
  const std::string text = decode_text(source);
  std::vector<TextLine> lines = lines_with_content(text, options.skip_rows);
  if (lines.empty()) throw InputError("{}: there are no numbers in this file", source.name);
  const char separator = find_separator(lines, options.decimal);
  const std::size_t width = fields_of(lines.back().text, separator).size();

  NumberTable table{source.name, {}, {}, {}};
  auto first = lines.begin();
  for (; first != lines.end() && is_heading(fields_of(first->text, separator), width); ++first) {
    table.header.clear();
    for (const std::string_view field : fields_of(first->text, separator)) table.header.push_back(lower_case(field));
  }
  if (first == lines.end())
    throw InputError("{}: there is no row of numbers; line {} is {}", source.name, lines.back().number,
                     excerpt(lines.back().text));
  lines.erase(lines.begin(), first);
  if (separator != ' ' && table.header.size() == width + 1 && !table.header[0].empty() &&
      lines.back().text.ends_with(separator))
    throw InputError("{}: line {}: the header names {} columns, but the last of them is empty", source.name,
                     lines.back().number, width + 1);
  // A header with an empty first cell stands over a column of row labels.
  const std::size_t labels = width > 1 && table.header.size() == width && table.header[0].empty() ? 1 : 0;
  if (labels > 0) table.header.erase(table.header.begin());

  if (separator == ',' && options.single_column && options.decimal == Decimal::unknown && table.header.size() != 2)
    check_not_one_column(source.name, lines);
  const Decimal decimal =
      options.decimal != Decimal::unknown ? options.decimal : find_decimal(source.name, lines, separator);
  for (const TextLine& line : lines) {
    table.lines.push_back({line.number, table.values.size()});
    const Fields fields = fields_of(line.text, separator);
    for (std::size_t k = labels; k < fields.size(); ++k) {
      const std::optional<double> value = parse_number(fields[k], decimal);
      if (!value)
        throw InputError(
            "{}: line {}, value {}: {}{}", source.name, line.number, k + 1,
            fields[k].empty() ? "the field is empty" : excerpt(fields[k]) + " is not a number",
            &line == lines.data() ? fmt::format("; if the line is a heading, give --skip-rows {}", line.number) : "");
      table.values.push_back(*value);
    }
  }
  if (table.length(0) == 0)
    throw InputError("{}: line {}: there is no number after the label", source.name, lines[0].number);
  if (options.skip_rows < 0) check_not_numbered(table);
  return table;
}

} // namespace upscaling
