// Rows of numbers in CSV or plain text, as people really save them. docs/formats.md has the rules.
#pragma once

#include "io/table/number_style.hpp"
#include "io/text.hpp"

namespace upscaling {

// The ReadOptions, with what else the user has said that may settle how a file is read.
struct ReadSettings {
  Decimal decimal = Decimal::unknown;
  int skip_rows = -1;                 // lines before the numbers; −1 to find them
  int skip_columns = -1;              // likewise for labels at the start of each row
  std::vector<std::string> columns{}; // their names, in place of a header; or the one word "none"
  std::string array{};                // of several in one file
  bool single_column = false;         // whether one column makes sense, so that 1,5 could be one number or two
  bool gaps_allowed = false;          // whether a missing value is NaN, and no error
  bool transformed = false;           // whether there is a formula for the values
  bool has_spacing = false;           // whether the cells' sizes are given
  bool mapped = false;
  std::string order{};
  std::string dtype{};
  std::size_t header_bytes = 0;

  static ReadSettings of(const ReadOptions& given, const ValueRule& rule) {
    const bool gaps = std::ranges::any_of(rule.inactive, [](double mark) { return std::isnan(mark); });
    return {.decimal = given.decimal,
            .skip_rows = given.skip_rows,
            .skip_columns = given.skip_columns,
            .columns = given.columns,
            .array = given.array,
            .gaps_allowed = gaps,
            .transformed = static_cast<bool>(rule.transform),
            .mapped = given.mapped,
            .order = given.order,
            .dtype = given.dtype,
            .header_bytes = given.header_bytes};
  }
  bool columns_are_plain() const { return columns.size() == 1 && columns[0] == "none"; }
};

struct NumberTable {
  struct Line {
    std::size_t number;      // in the file, from 1
    std::size_t first_value; // in `values`
  };
  std::string name;
  std::vector<std::string> header{}; // a name for each column, as the file has it; or none
  std::vector<double> values{};      // row by row
  std::vector<Line> lines{};
  std::vector<double> row_labels{};  // if they are numbers
  std::vector<std::size_t> breaks{}; // the rows before which stands a blank line, a comment or a layer's title
  bool breaks_name_layers = false;
  std::vector<std::string> skipped{}; // "line 1, 'title'"

  // The common length of the rows. Throws if they are ragged.
  std::size_t columns() const;
  std::size_t length(std::size_t row) const;
  bool is_ragged() const;
  std::vector<double> row(std::size_t index) const;
  std::vector<double> column(std::size_t index) const;
  // The column whose name means `role`, as column_role gives it; or −1.
  int find(std::string_view role) const;
  bool has(std::string_view role) const { return find(role) >= 0; }
  // "line 3, value 2"
  std::string place(std::size_t value) const;
};

// From decoded text, or from a file's bytes.
NumberTable read_number_table(const std::string& name, std::string_view text, const ReadSettings& options);
NumberTable read_number_table(const Source& source, const ReadSettings& options);

} // namespace upscaling
