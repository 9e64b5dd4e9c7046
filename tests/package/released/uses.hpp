// These programs use the names of each release as its users may have: called, passed, pointed to, and filled by
// position. An overload, a new argument or a member in the middle of a struct breaks them. Never change one to make it
// compile again.
#pragma once

#include <cmath>
#include <stdexcept>
#include <string>

inline void expect_near(double found, double expected, const std::string& what) {
  if (!(std::abs(found - expected) <= 1e-4 * std::abs(expected)))
    throw std::runtime_error(what + " is " + std::to_string(found));
}
