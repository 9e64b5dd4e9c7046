#include "io/table/number_table.hpp"

#include "io/table/headings.hpp"
#include "support/input_error.hpp"

#include <algorithm>

namespace upscaling {

std::size_t NumberTable::length(std::size_t row) const {
  return (row + 1 < lines.size() ? lines[row + 1].first_value : values.size()) - lines[row].first_value;
}

bool NumberTable::is_ragged() const {
  for (std::size_t row = 1; row < lines.size(); ++row)
    if (length(row) != length(0)) return true;
  return false;
}

std::size_t NumberTable::columns() const {
  for (std::size_t row = 1; row < lines.size(); ++row)
    if (length(row) != length(0))
      throw InputError("{}: line {} has {} values, but line {} has {}: the rows are ragged", name, lines[row].number,
                       length(row), lines[0].number, length(0));
  return length(0);
}

std::vector<double> NumberTable::row(std::size_t index) const {
  const auto first = values.begin() + static_cast<std::ptrdiff_t>(lines[index].first_value);
  return {first, first + static_cast<std::ptrdiff_t>(length(index))};
}

std::vector<double> NumberTable::column(std::size_t index) const {
  std::vector<double> found(lines.size());
  const std::size_t width = columns();
  for (std::size_t row = 0; row < found.size(); ++row) found[row] = values.at(row * width + index);
  return found;
}

int NumberTable::find(std::string_view role) const {
  for (int column = 0; column < std::ssize(header); ++column) {
    // After IX and JY, KZ counts the layers, and is no permeability.
    const bool counts_layers =
        column > 0 && lower_case(header[column]) == "kz" && lower_case(header[column - 1]) == "jy";
    if ((counts_layers ? "layer" : column_role(header[column])) == role) return column;
  }
  return -1;
}

std::string NumberTable::place(std::size_t value) const {
  const Line& line = *std::prev(std::ranges::upper_bound(lines, value, {}, &Line::first_value));
  return fmt::format("line {}, value {}", line.number, value - line.first_value + 1);
}

} // namespace upscaling
