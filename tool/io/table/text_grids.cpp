#include "io/table/text_grids.hpp"

#include <algorithm>
#include <cmath>

namespace upscaling {

Words first_lines(std::string_view text) {
  constexpr std::size_t longest_heading = 16384;
  return split(text.substr(0, longest_heading), '\n');
}

bool has_content(std::string_view line) { return !trim(line).empty() && !trim(line).starts_with('#'); }

std::string with_spaces_for(std::string_view letters, std::string_view text) {
  std::string spaced = lower_case(text);
  const auto is_replaced = [&](char letter) { return letters.find(letter) != std::string_view::npos; };
  std::ranges::replace_if(spaced, is_replaced, ' ');
  return spaced;
}

std::size_t as_count(double number) {
  constexpr double most = 1e9;
  return number >= 1 && number <= most && number == std::floor(number) ? static_cast<std::size_t>(number) : 0;
}

NumberTable table_below(const std::string& name, std::string_view text, std::size_t lines, ReadSettings options) {
  options.skip_rows = static_cast<int>(lines);
  options.skip_columns = 0;
  options.columns.clear();
  options.transformed = true;
  NumberTable table = read_number_table(name, text, options);
  if (lines > 0) table.skipped.erase(table.skipped.begin()); // the note on those lines, which were read after all
  return table;
}

} // namespace upscaling
