// From lines of text to fields: which separator, and which decimal mark.
#pragma once

#include "io/table/number_style.hpp"

#include <span>
#include <string>
#include <vector>

namespace upscaling {

using Fields = std::vector<std::string_view>;

struct TextLine {
  std::size_t number;
  std::string_view text;
};

// The separator ' ' stands for any run of blanks. Empty fields at the end are padding, unless they are to be kept.
Fields fields_of(std::string_view line, char separator, bool keep_empty = false);

// With either decimal mark, or as COUNT*VALUE.
bool is_number(std::string_view field);

char find_separator(std::span<const TextLine> lines, Decimal decimal);
Decimal find_decimal(const std::string& name, std::span<const TextLine> lines, char separator);
// Throws if each line could be one number with a decimal comma.
void check_not_one_column(const std::string& name, std::span<const TextLine> lines);

} // namespace upscaling
