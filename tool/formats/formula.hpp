#pragma once

#include "upscaling/problem.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <string>

namespace upscaling {

// A function in muparser's syntax, with the constants pi and e, of variables that are one letter each. It serves one
// thread at a time. `option` is where the text came from, for messages.
template <int Dim = 2>
ScalarField<Dim> parse_formula(const std::string& option, const std::string& text, std::string_view variables = "xyz");

// Whether `text` has an = that is no part of a comparison.
bool has_assignment(std::string_view text);

// "(1, 2.5)"
template <int Dim> std::string to_text(const Point<Dim>& point) {
  return fmt::format("({:.9g})", fmt::join(point.data(), point.data() + Dim, ", "));
}

} // namespace upscaling
