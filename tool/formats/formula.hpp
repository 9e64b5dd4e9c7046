#pragma once

#include "upscaling/problem.hpp"

#include <string>

namespace upscaling {

// A function of x and y in muparser's syntax, with the constants pi and e. It serves one thread at a time.
// `option` is where the text came from, for messages.
ScalarField<2> parse_formula(const std::string& option, const std::string& text);

// Whether `text` has an = that is no part of a comparison.
bool has_assignment(std::string_view text);

} // namespace upscaling
