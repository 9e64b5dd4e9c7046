// Tells a table's numbers from its titles, header and labels.
#include "io/table/number_table.hpp"

#include "io/table/headings.hpp"
#include "io/table/table_fields.hpp"
#include "output/input_error.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace upscaling {
namespace {

constexpr std::size_t max_table_values = 300'000'000;

// A spreadsheet's #N/A or #DIV/0! is a missing value, and no comment.
bool is_comment(std::string_view line) {
  line = trim(line);
  if (!line.starts_with('#')) return line.starts_with('%') || line.starts_with("//");
  const bool overflow = line.starts_with("###") && line.find_first_of("0123456789") != std::string_view::npos &&
                        line.find_first_not_of("#0123456789.,;|eE+- \t") == std::string_view::npos;
  return !overflow && !is_missing_value(line.substr(0, line.find_first_of(",;| \t")));
}

bool is_padding(std::string_view line) { return trim(line).find_first_not_of(" \t,;|\"") == std::string_view::npos; }

bool is_word(std::string_view field) { return !field.empty() && !is_number(field) && !is_missing_value(field); }

// Whether numbers, from the second on, strictly rise or fall, as coordinates do.
bool is_monotonic(const Fields& fields, std::size_t first) {
  std::vector<double> numbers;
  for (std::size_t k = first; k < fields.size(); ++k)
    numbers.push_back(
        parse_number(fields[k], fields[k].find(',') == std::string_view::npos ? Decimal::point : Decimal::comma)
            .value_or(std::nan("")));
  const auto all = [&](auto order) { return std::ranges::adjacent_find(numbers, std::not_fn(order)) == numbers.end(); };
  return numbers.size() > 1 && (all(std::less()) || all(std::greater()));
}

class TableReader {
public:
  TableReader(const std::string& name, std::string_view text, const ReadSettings& options)
      : options_(options), table_{name} {
    for (std::size_t number = 0; const std::string_view line : split(text, '\n')) {
      if (std::cmp_less_equal(++number, options.skip_rows)) continue;
      all_.push_back({number, line});
      if (!is_padding(line) && !is_comment(line)) rows_.push_back({number, line});
    }
    if (options.skip_rows > 0) table_.skipped.push_back(fmt::format("the first {} lines, as asked", options.skip_rows));
    if (rows_.empty()) throw InputError("{}: there are no numbers in this file", name);
    separator_ = find_separator(rows_, options.decimal);
    width_ = fields(rows_.back()).size();
  }

  NumberTable read() {
    sort_lines();
    find_header();
    const std::size_t labels = count_label_columns();
    drop_remarks();
    if (separator_ == ',' && options_.single_column && options_.decimal == Decimal::unknown &&
        table_.header.size() != 2)
      check_not_one_column(table_.name, rows_);
    const Decimal decimal =
        options_.decimal != Decimal::unknown ? options_.decimal : find_decimal(table_.name, rows_, separator_);
    for (const TextLine& line : rows_) read_row(line, labels, decimal);
    if (table_.length(0) == 0)
      throw InputError("{}: line {}: there is no number after the label", table_.name, rows_[0].number);
    if (table_.row_labels.size() != rows_.size()) table_.row_labels.clear();
    if (table_.header.size() > table_.length(0))
      table_.header.erase(table_.header.begin(), table_.header.end() - static_cast<std::ptrdiff_t>(table_.length(0)));
    if (!options_.columns.empty())
      table_.header = options_.columns_are_plain() ? std::vector<std::string>() : options_.columns;
    if (!options_.columns.empty() && !options_.columns_are_plain() && table_.header.size() != table_.columns())
      throw InputError("{}: it has {} columns, but ⟦columns⟧ names {}", table_.name, table_.columns(),
                       table_.header.size());
    return std::move(table_);
  }

private:
  Fields fields(const TextLine& line) const {
    Fields found = fields_of(line.text, separator_, options_.gaps_allowed);
    if (options_.gaps_allowed && found.size() > 1 && found.back().empty() && all_end_in_a_separator()) found.pop_back();
    return found;
  }

  bool all_end_in_a_separator() const {
    if (!padded_)
      padded_ = std::ranges::all_of(rows_, [&](const TextLine& row) { return trim(row.text).ends_with(separator_); });
    return *padded_;
  }

  // A line of full width with some numbers is taken for data, so that a slip in it is reported and not skipped.
  bool is_heading(const TextLine& text, bool first) const {
    const Fields line = fields(text);
    const auto numbers = std::ranges::count_if(line, is_number);
    if (numbers == 0)
      return !std::ranges::all_of(line,
                                  [](std::string_view field) { return field.empty() || is_missing_value(field); });
    if (line.size() != width_) return !is_number(line[0]) && (2 * numbers <= std::ssize(line) || line.size() <= 3);
    if (separator_ == ' ' && !is_number(line[0]) && std::any_of(line.begin() + 1, line.end(), is_word) &&
        may_change_the_numbers(fmt::format("{}", fmt::join(line, " "))))
      return true; // such as "nodata = -999", which skip() refuses
    if (is_number(line[0]) || is_missing_value(line[0])) return false;
    if (width_ == 2) return is_one_of(lower_case(line[0]), "layer slice");
    // Coordinates over the columns, and beside the rows.
    Fields starts;
    for (auto row = rows_.rbegin(); first && row != rows_.rend() && row->number > text.number && starts.size() < 50;
         ++row)
      starts.push_back(fields_of(row->text, separator_, true).at(0));
    const bool numbered = line[0].empty() && line[1] == "0" && line[2] == "1"; // as pandas writes it
    return first &&
           (numbered || (is_monotonic(line, 1) && is_monotonic(starts, 0) && line[0].find_first_of("0123456789") != 0));
  }

  void skip(const TextLine& line) {
    if (may_change_the_numbers(line.text) &&
        fields_of(line.text, separator_).size() < std::max<std::size_t>(width_, 3) + 8 && !is_column_heading(line))
      throw InputError("{}: line {}: {} could be a title, or a setting that changes the numbers. If it is a title, "
                       "give ⟦skip_rows {}⟧; if not, give that and apply it with ⟦transform⟧ or ⟦inactive⟧{}",
                       table_.name, line.number, excerpt(trim(line.text)), line.number,
                       line.number > first_row_ ? ". As it stands below the first row, delete it instead of skipping"
                                                : "");
    if (!options_.transformed && speaks_of_logarithms(line.text))
      throw InputError("{}: line {}: {} says that these may be logarithms. Give ⟦transform 10^v⟧ or ⟦transform "
                       "exp(v)⟧, or ⟦transform v⟧ if they are not",
                       table_.name, line.number, excerpt(trim(line.text)));
    if (table_.skipped.size() < 20)
      table_.skipped.push_back(fmt::format("line {}, {}", line.number, excerpt(trim(line.text))));
  }

  bool is_column_heading(const TextLine& line) const {
    const Fields found = fields_of(line.text, separator_);
    return width_ > 2 && found.size() == width_ && !is_comment(line.text) &&
           (separator_ != ' ' || is_monotonic(found, 1));
  }

  // Parts the lines into titles above the numbers, rows of numbers, and breaks between those.
  void sort_lines() {
    std::vector<TextLine> rows;
    bool broken = false;
    for (const TextLine& line : all_) {
      const bool comment = is_comment(line.text);
      const auto is_row_of_gaps = [&] {
        return options_.gaps_allowed && separator_ != ' ' && fields(line).size() == width_ && width_ > 1;
      };
      if (!comment && is_padding(line.text) && !is_row_of_gaps()) {
        broken = broken || trim(line.text).empty(); // a row of separators alone is a spreadsheet's empty row
      } else if (comment || ((rows.empty() || (!starts_with_digit(line.text) && speaks_of_layers(line.text))) &&
                             is_heading(line, rows.empty()))) {
        skip(line);
        if (rows.empty()) titles_.push_back(line);
        broken = true;
        table_.breaks_name_layers = table_.breaks_name_layers || (!rows.empty() && speaks_of_layers(line.text));
      } else {
        if (std::exchange(broken, false) && !rows.empty()) table_.breaks.push_back(rows.size());
        first_row_ = std::min(first_row_, line.number);
        rows.push_back(line);
      }
    }
    if (rows.empty())
      throw InputError("{}: there is no row of numbers; line {} is {}", table_.name, rows_.back().number,
                       excerpt(rows_.back().text));
    rows_ = std::move(rows);
  }

  static bool starts_with_digit(std::string_view line) {
    return line.find_first_of("0123456789") <= line.find_first_not_of(" \t+-.");
  }

  // Of the titles with a word for each column, the first that names a coordinate or a tensor; or else the last.
  void find_header() {
    for (const TextLine& title : titles_) {
      const std::string_view text =
          is_comment(title.text)
              ? title.text.substr(std::min(title.text.find_first_not_of("#%/ \t"), title.text.size()))
              : title.text;
      const std::string bare = without_brackets(text);
      for (const char separator : {separator_, ',', ' '}) {
        const Fields names = fields_of(separator == ' ' ? std::string_view(bare) : text, separator);
        if (separator != ' ' && separator == separator_ && names.size() == width_ + 1 && !names[0].empty() &&
            rows_.back().text.ends_with(separator))
          throw InputError("{}: line {}: the header names {} columns, but the last of them is empty", table_.name,
                           rows_.back().number, width_ + 1);
        const bool quoted_labels = names.size() + 1 == width_ && !is_comment(title.text) &&
                                   trim(rows_[0].text).starts_with('"') && trim(text).starts_with('"');
        if (names.size() != width_ && !quoted_labels) continue;
        table_.header.assign(names.begin(), names.end());
        break;
      }
      if (std::ranges::any_of(std::array{"x", "i", "xx"}, [&](const char* role) { return table_.find(role) >= 0; }))
        return;
    }
  }

  std::size_t count_label_columns() const {
    if (options_.skip_columns >= 0) return options_.skip_columns;
    if (width_ < 2) return 0;
    const std::vector<std::string>& header = table_.header;
    if (header.size() + 1 == width_) return 1; // as R writes it
    const bool over_coordinates = header.size() > 2 && is_monotonic({header.begin(), header.end()}, 1);
    const bool over_rows = table_.find("j") == 0 && table_.find("i") < 0;
    if (!header.empty() && (header[0].empty() || table_.find("label") == 0 || over_rows || over_coordinates)) return 1;
    return rows_.size() > 1 && holds_words(0) ? 1 : 0;
  }

  bool holds_words(std::size_t column) const {
    return std::ranges::all_of(rows_, [&](const TextLine& row) {
      const Fields found = fields_of(row.text, separator_, true);
      return column < found.size() && is_word(found[column]);
    });
  }

  // A list of points may have columns of text, such as a facies. Those that come after its values are left out.
  void drop_remarks() {
    std::vector<std::string>& header = table_.header;
    if (table_.find("x") < 0 || table_.find("y") < 0 || header.size() != width_) return;
    for (; header.size() > 3 && holds_words(header.size() - 1); header.pop_back()) {
      table_.skipped.push_back("the column " + excerpt(header.back()));
      ++remarks_;
    }
  }

  void read_row(const TextLine& line, std::size_t labels, Decimal decimal) {
    table_.lines.push_back({line.number, table_.values.size()});
    const Fields row = fields(line);
    if (labels == 1 && !row.empty())
      if (const std::optional<double> label = parse_number(row[0], decimal)) table_.row_labels.push_back(*label);
    for (std::size_t k = labels; k + remarks_ < row.size(); ++k) {
      const std::size_t star = row[k].find('*');
      const std::size_t count = star == std::string_view::npos ? 1 : parse_count(row[k].substr(0, star)).value_or(0);
      std::optional<double> value = parse_number(row[k].substr(star + 1), decimal);
      const bool missing = !value && (row[k].empty() || is_missing_value(row[k]));
      if (missing && options_.gaps_allowed) value = std::nan("");
      if (!value || count == 0)
        throw InputError("{}: line {}, value {}: {}{}", table_.name, line.number, k + 1,
                         row[k].empty() ? "the field is empty" : excerpt(row[k]) + " is not a number",
                         missing ? "; if missing values mark cells outside the domain, give ⟦inactive nan⟧" : "");
      if (count > max_table_values - table_.values.size())
        throw InputError("{}: line {}, value {}: it goes beyond the limit of {} values", table_.name, line.number,
                         k + 1, max_table_values);
      table_.values.insert(table_.values.end(), count, *value);
    }
  }

  const ReadSettings& options_;
  NumberTable table_;
  std::vector<TextLine> all_;
  std::vector<TextLine> rows_;
  std::vector<TextLine> titles_;
  std::size_t first_row_ = SIZE_MAX; // its line
  char separator_ = ' ';
  std::size_t width_ = 0;   // of the last row, with its label
  std::size_t remarks_ = 0; // columns of text at the end of each row
  mutable std::optional<bool> padded_;
};

} // namespace

NumberTable read_number_table(const std::string& name, std::string_view text, const ReadSettings& options) {
  return TableReader(name, text, options).read();
}

NumberTable read_number_table(const Source& source, const ReadSettings& options) {
  return read_number_table(source.name, decode_text(source), options);
}

} // namespace upscaling
