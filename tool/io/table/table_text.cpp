#include "io/table/table_text.hpp"

#include "io/table/headings.hpp"
#include "support/input_error.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace upscaling {
namespace {

constexpr std::size_t most_listed_titles = 20;
// So many rows are enough to tell whether their first fields are coordinates.
constexpr std::size_t sampled_row_labels = 50;
// A line with so many more fields than the table is prose, and no setting.
constexpr std::size_t fields_beyond_a_setting = 8;

bool is_blank(std::string_view line) { return trim(line).empty(); }
// As a spreadsheet writes an empty row.
bool is_padding(std::string_view line) { return trim(line).find_first_not_of(" \t,;|\"") == std::string_view::npos; }
bool is_gap(std::string_view field) { return field.empty() || is_missing_value(field); }

bool starts_with_digit(std::string_view line) {
  return line.find_first_of("0123456789") <= line.find_first_not_of(" \t+-.");
}

class LineSorter {
public:
  LineSorter(std::string_view text, const ReadSettings& options, NumberTable& table)
      : options_(options), table_(table) {
    const std::vector<std::string_view> lines = split(text, '\n');
    for (std::size_t index = std::max(options.skip_rows, 0); index < lines.size(); ++index) {
      const TextLine line{.number = index + 1, .text = lines[index]};
      lines_.push_back(line);
      if (!is_padding(line.text) && !is_comment(line.text)) filled_lines_.push_back(line);
    }
    if (options.skip_rows > 0) table.skipped.push_back(fmt::format("the first {} lines, as asked", options.skip_rows));
    if (filled_lines_.empty()) throw InputError("{}: there are no numbers in this file", table.name);

    text_.separator = find_separator(filled_lines_, options.decimal);
    text_.keeps_empty_end = options.gaps_allowed;
    text_.has_closing_separator = all_end_in_a_separator(filled_lines_);
    text_.width = text_.fields(filled_lines_.back()).size();
  }

  TableText run() {
    for (const TextLine& line : lines_) {
      if (is_comment(line.text) || is_title(line))
        take_title(line);
      else if (!is_padding(line.text) || is_row_of_gaps(line))
        take_row(line);
      else if (is_blank(line.text))
        is_after_break_ = true;
    }
    if (text_.rows.empty())
      throw InputError("{}: there is no row of numbers; line {} is {}", table_.name, filled_lines_.back().number,
                       excerpt(filled_lines_.back().text));
    return std::move(text_);
  }

private:
  bool all_end_in_a_separator(const std::vector<TextLine>& lines) const {
    return std::ranges::all_of(lines, [&](const TextLine& line) { return trim(line.text).ends_with(text_.separator); });
  }

  bool is_row_of_gaps(const TextLine& line) const {
    return options_.gaps_allowed && text_.separator != ' ' && text_.width > 1 &&
           text_.fields(line).size() == text_.width;
  }

  // Below the first row, only the title of a layer is one.
  bool is_title(const TextLine& line) const {
    if (is_padding(line.text)) return false;
    const bool is_above_rows = text_.rows.empty();
    if (!is_above_rows && (starts_with_digit(line.text) || !speaks_of_layers(line.text))) return false;

    const Fields fields = text_.fields(line);
    const auto numbers = std::ranges::count_if(fields, is_number);
    if (numbers == 0) return !std::ranges::all_of(fields, is_gap);
    if (is_number(fields[0])) return false;
    if (fields.size() != text_.width) {
      const bool is_mostly_words = 2 * numbers <= std::ssize(fields);
      return is_mostly_words || fields.size() <= 3;
    }
    // A line of full width with some numbers is taken for data, so that a slip in it is reported and not skipped.
    // These are the exceptions.
    if (is_setting(fields)) return true;
    if (is_missing_value(fields[0])) return false;
    if (text_.width == 2) return is_one_of(lower_case(fields[0]), "layer slice");
    return is_above_rows && labels_the_columns(line, fields);
  }

  // Such as "nodata = -999", which check_harmless then refuses.
  bool is_setting(const Fields& fields) const {
    return text_.separator == ' ' && std::any_of(fields.begin() + 1, fields.end(), is_word) &&
           may_change_the_numbers(fmt::to_string(fmt::join(fields, " ")));
  }

  // After a corner that is no number: the columns' numbers, as pandas writes them; or their coordinates, if the rows
  // start with theirs.
  bool labels_the_columns(const TextLine& line, const Fields& fields) const {
    if (fields[0].empty() && fields[1] == "0" && fields[2] == "1") return true;
    const bool corner_starts_with_digit = fields[0].find_first_of("0123456789") == 0;
    return !corner_starts_with_digit && is_monotonic(fields, 1) && is_monotonic(last_row_labels_below(line), 0);
  }

  Fields last_row_labels_below(const TextLine& line) const {
    Fields labels;
    for (std::size_t count = filled_lines_.size(); count > 0 && labels.size() < sampled_row_labels; --count) {
      const TextLine& row = filled_lines_[count - 1];
      if (row.number <= line.number) break;
      labels.push_back(fields_of(row.text, text_.separator, true).at(0));
    }
    return labels;
  }

  bool is_column_heading(const TextLine& line, const Fields& fields) const {
    if (text_.width <= 2 || fields.size() != text_.width || is_comment(line.text)) return false;
    return text_.separator != ' ' || is_monotonic(fields, 1);
  }

  // Refuses a title that says that the numbers mean something else.
  void check_harmless(const TextLine& line) const {
    const Fields fields = fields_of(line.text, text_.separator);
    const bool is_prose = fields.size() >= std::max<std::size_t>(text_.width, 3) + fields_beyond_a_setting;
    if (may_change_the_numbers(line.text) && !is_prose && !is_column_heading(line, fields))
      throw InputError("{}: line {}: {} could be a title, or a setting that changes the numbers. If it is a title, "
                       "give ⟦skip_rows {}⟧; if not, give that and apply it with ⟦transform⟧ or ⟦inactive⟧{}",
                       table_.name, line.number, excerpt(trim(line.text)), line.number,
                       text_.rows.empty() ? "" : ". As it stands below the first row, delete it instead of skipping");
    if (!options_.transformed && speaks_of_logarithms(line.text))
      throw InputError("{}: line {}: {} says that these may be logarithms. Give ⟦transform 10^v⟧ or ⟦transform "
                       "exp(v)⟧, or ⟦transform v⟧ if they are not",
                       table_.name, line.number, excerpt(trim(line.text)));
  }

  void take_title(const TextLine& line) {
    check_harmless(line);
    if (table_.skipped.size() < most_listed_titles)
      table_.skipped.push_back(fmt::format("line {}, {}", line.number, excerpt(trim(line.text))));
    is_after_break_ = true;
    if (text_.rows.empty())
      text_.titles.push_back(line);
    else if (speaks_of_layers(line.text))
      table_.breaks_name_layers = true;
  }

  void take_row(const TextLine& line) {
    if (is_after_break_ && !text_.rows.empty()) table_.breaks.push_back(text_.rows.size());
    is_after_break_ = false;
    text_.rows.push_back(line);
  }

  const ReadSettings& options_;
  NumberTable& table_;
  std::vector<TextLine> lines_;
  std::vector<TextLine> filled_lines_; // those that are neither comments nor padding
  TableText text_;
  bool is_after_break_ = false;
};

} // namespace

Fields TableText::fields(const TextLine& line) const {
  Fields found = fields_of(line.text, separator, keeps_empty_end);
  if (has_closing_separator && found.size() > 1 && found.back().empty()) found.pop_back();
  return found;
}

TableText sort_lines(std::string_view text, const ReadSettings& options, NumberTable& table) {
  return LineSorter(text, options, table).run();
}

bool is_comment(std::string_view line) {
  line = trim(line);
  if (!line.starts_with('#')) return line.starts_with('%') || line.starts_with("//");
  // A spreadsheet shows ### for a number that does not fit its column.
  const bool has_digits = line.find_first_of("0123456789") != std::string_view::npos;
  const bool has_only_numbers = line.find_first_not_of("#0123456789.,;|eE+- \t") == std::string_view::npos;
  if (line.starts_with("###") && has_digits && has_only_numbers) return false;
  const std::string_view first_field = line.substr(0, line.find_first_of(",;| \t"));
  return !is_missing_value(first_field);
}

bool is_word(std::string_view field) { return !is_gap(field) && !is_number(field); }

bool is_monotonic(const Fields& fields, std::size_t first) {
  std::vector<double> numbers;
  for (std::size_t k = first; k < fields.size(); ++k) numbers.push_back(parse_label_number(fields[k]));
  const auto all_are = [&](auto order) {
    return std::ranges::adjacent_find(numbers, std::not_fn(order)) == numbers.end();
  };
  return numbers.size() > 1 && (all_are(std::less()) || all_are(std::greater()));
}

} // namespace upscaling
