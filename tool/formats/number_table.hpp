// Rows of numbers in CSV or plain text, as people really save them. docs/formats.md has the rules.
#pragma once

#include "formats/number_style.hpp"
#include "formats/text.hpp"

namespace upscaling {

struct TextOptions {
  Decimal decimal = Decimal::unknown;
  int skip_rows = -1;         // lines before the numbers; −1 to find them
  bool single_column = false; // whether one column makes sense, so that 1,5 could be one number or two
};

struct NumberTable {
  struct Line {
    std::size_t number;      // in the file, from 1
    std::size_t first_value; // in `values`
  };
  std::string name;
  std::vector<std::string> header; // the fields of the last line before the numbers, in lower case
  std::vector<double> values;      // row by row
  std::vector<Line> lines;

  // The common length of the rows. Throws if they are ragged.
  std::size_t columns() const;
  std::size_t length(std::size_t row) const;
  // "line 3, value 2"
  std::string place(std::size_t value) const;
};

NumberTable read_number_table(const Source& source, const TextOptions& options);

} // namespace upscaling
