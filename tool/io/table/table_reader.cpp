// Reads a table in four steps:
//   1. sort its lines into titles and rows, in table_text.cpp;
//   2. find the header among the titles;
//   3. find the columns that hold no values: labels at the start of each row, and remarks at its end;
//   4. read the numbers, with one decimal mark throughout.
#include "io/table/headings.hpp"
#include "io/table/table_text.hpp"
#include "support/input_error.hpp"

#include <algorithm>
#include <cmath>

namespace upscaling {
namespace {

constexpr std::size_t max_table_values = 300'000'000;

using Names = std::vector<std::string>;

std::string_view without_comment_mark(std::string_view line) {
  if (!is_comment(line)) return line;
  return line.substr(std::min(line.find_first_not_of("#%/ \t"), line.size()));
}

// R quotes the labels of its rows, and writes no name over them.
bool is_header_of_r(const TextLine& title, const TableText& text) {
  return !is_comment(title.text) && trim(title.text).starts_with('"') && trim(text.rows[0].text).starts_with('"');
}

// The words of a title, if it has one for each column. They may be parted otherwise than the numbers are.
std::optional<Names> column_names(const std::string& name, const TextLine& title, const TableText& text) {
  const std::string_view line = without_comment_mark(title.text);
  const std::string without_units = without_brackets(line);
  for (const char separator : {text.separator, ',', ' '}) {
    const Fields names = fields_of(separator == ' ' ? std::string_view(without_units) : line, separator);
    const bool names_one_more = names.size() == text.width + 1 && !names[0].empty();
    const bool last_field_is_empty = separator != ' ' && text.rows.back().text.ends_with(separator);
    if (separator == text.separator && names_one_more && last_field_is_empty)
      throw InputError("{}: line {}: the header names {} columns, but the last of them is empty", name,
                       text.rows.back().number, text.width + 1);
    if (names.size() == text.width || (names.size() + 1 == text.width && is_header_of_r(title, text)))
      return Names(names.begin(), names.end());
  }
  return std::nullopt;
}

// Of the titles with a word for each column, the first that names a coordinate or a tensor; or else the last.
void find_header(const TableText& text, NumberTable& table) {
  for (const TextLine& title : text.titles) {
    if (std::optional<Names> names = column_names(table.name, title, text)) table.header = std::move(*names);
    if (table.has("x") || table.has("i") || table.has("xx")) return;
  }
}

bool holds_words(const TableText& text, std::size_t column) {
  return std::ranges::all_of(text.rows, [&](const TextLine& row) {
    const Fields fields = fields_of(row.text, text.separator, true);
    return column < fields.size() && is_word(fields[column]);
  });
}

bool starts_with_labels(const TableText& text, const NumberTable& table) {
  if (text.width < 2) return false;
  const Names& header = table.header;
  if (!header.empty()) {
    const bool is_unnamed = header.size() + 1 == text.width || header[0].empty();
    const bool is_named_so = table.find("label") == 0 || (table.find("j") == 0 && !table.has("i"));
    const bool is_beside_coordinates = header.size() > 2 && is_monotonic({header.begin(), header.end()}, 1);
    if (is_unnamed || is_named_so || is_beside_coordinates) return true;
  }
  return text.rows.size() > 1 && holds_words(text, 0);
}

// A list of points may have columns of text, such as a facies. Those that come after its values are left out. Returns
// their number.
std::size_t drop_remarks(const TableText& text, NumberTable& table) {
  constexpr std::size_t least_columns = 3; // x, y and a value
  if (!table.has("x") || !table.has("y") || table.header.size() != text.width) return 0;
  while (table.header.size() > least_columns && holds_words(text, table.header.size() - 1)) {
    table.skipped.push_back("the column " + excerpt(table.header.back()));
    table.header.pop_back();
  }
  return text.width - table.header.size();
}

Decimal decimal_mark(const TableText& text, const NumberTable& table, const ReadSettings& options) {
  if (options.decimal != Decimal::unknown) return options.decimal;
  const bool header_shows_two_columns = table.header.size() == 2;
  if (text.separator == ',' && options.single_column && !header_shows_two_columns)
    check_not_one_column(table.name, text.rows);
  return find_decimal(table.name, text.rows, text.separator);
}

struct RowFormat {
  std::size_t labels;
  std::size_t remarks;
  Decimal decimal;
  bool gaps_allowed;
};

// A field is a number, COUNT*VALUE, or a gap.
void read_field(std::string_view field, std::size_t line, std::size_t column, const RowFormat& format,
                NumberTable& table) {
  const auto refuse = [&](const std::string& cause) {
    throw InputError("{}: line {}, value {}: {}", table.name, line, column + 1, cause);
  };
  std::size_t count = 1;
  std::string_view number = field;
  if (const std::size_t star = field.find('*'); star != std::string_view::npos) {
    count = parse_count(field.substr(0, star)).value_or(0);
    number = field.substr(star + 1);
  }
  std::optional<double> value = parse_number(number, format.decimal);
  if (!value && (field.empty() || is_missing_value(field))) {
    if (!format.gaps_allowed)
      refuse((field.empty() ? "the field is empty" : excerpt(field) + " is not a number") +
             "; if missing values mark cells outside the domain, give ⟦inactive nan⟧");
    value = std::nan("");
  }
  if (!value || count == 0) refuse(excerpt(field) + " is not a number");
  if (count > max_table_values - table.values.size())
    refuse(fmt::format("it goes beyond the limit of {} values", max_table_values));
  table.values.insert(table.values.end(), count, *value);
}

void read_rows(const TableText& text, const RowFormat& format, NumberTable& table) {
  for (const TextLine& line : text.rows) {
    table.lines.push_back({.number = line.number, .first_value = table.values.size()});
    const Fields fields = text.fields(line);
    if (format.labels == 1 && !fields.empty())
      if (const std::optional<double> label = parse_number(fields[0], format.decimal))
        table.row_labels.push_back(*label);
    for (std::size_t column = format.labels; column + format.remarks < fields.size(); ++column)
      read_field(fields[column], line.number, column, format, table);
  }
  if (table.length(0) == 0)
    throw InputError("{}: line {}: there is no number after the label", table.name, text.rows[0].number);
  if (table.row_labels.size() != text.rows.size()) table.row_labels.clear();
}

// So that it has a name for each column of values. The user's names take the place of the file's.
void settle_header(const ReadSettings& options, NumberTable& table) {
  if (options.columns_are_plain()) {
    table.header.clear();
  } else if (!options.columns.empty()) {
    table.header = options.columns;
    if (table.header.size() != table.columns())
      throw InputError("{}: it has {} columns, but ⟦columns⟧ names {}", table.name, table.columns(),
                       table.header.size());
  } else if (table.header.size() > table.length(0)) {
    table.header.erase(table.header.begin(), table.header.end() - static_cast<std::ptrdiff_t>(table.length(0)));
  }
}

} // namespace

NumberTable read_number_table(const std::string& name, std::string_view text, const ReadSettings& options) {
  NumberTable table{.name = name};
  const TableText sorted = sort_lines(text, options, table);
  find_header(sorted, table);
  std::size_t labels = std::max(options.skip_columns, 0);
  if (options.skip_columns < 0 && starts_with_labels(sorted, table)) labels = 1;
  const std::size_t remarks = drop_remarks(sorted, table);
  const Decimal decimal = decimal_mark(sorted, table, options);
  read_rows(sorted, {.labels = labels, .remarks = remarks, .decimal = decimal, .gaps_allowed = options.gaps_allowed},
            table);
  settle_header(options, table);
  return table;
}

NumberTable read_number_table(const Source& source, const ReadSettings& options) {
  return read_number_table(source.name, decode_text(source), options);
}

} // namespace upscaling
