// The first step in reading a table: which of its lines are rows of numbers, which are titles, and where the rows are
// parted into blocks.
#pragma once

#include "io/table/number_table.hpp"
#include "io/table/table_fields.hpp"

namespace upscaling {

struct TableText {
  char separator = ' ';
  std::size_t width = 0;              // the fields of the last row, with its label
  bool keeps_empty_end = false;       // whether empty fields at the end of a row are missing values, and not padding
  bool has_closing_separator = false; // which ends every row, and so starts no field
  std::vector<TextLine> titles{};     // above the first row
  std::vector<TextLine> rows{};

  Fields fields(const TextLine& line) const;
};

// Notes in `table` what it skips, and the breaks between the rows. The result refers to `text`.
TableText sort_lines(std::string_view text, const ReadSettings& options, NumberTable& table);

// A spreadsheet's #N/A or #DIV/0! is a missing value, and no comment.
bool is_comment(std::string_view line);
// Neither a number nor a gap.
bool is_word(std::string_view field);
// Whether two or more numbers, from `first` on, strictly rise or fall, as coordinates do.
bool is_monotonic(const Fields& fields, std::size_t first);

} // namespace upscaling
