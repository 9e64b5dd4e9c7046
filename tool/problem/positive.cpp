#include "problem/positive.hpp"

#include "output/program.hpp"

#include <cmath>

namespace upscaling {

double PositiveValues::operator()(double value, const std::function<std::string()>& place) {
  if (floor_ > 0 && (std::isnan(value) || value < floor_)) {
    ++raised_;
    value = floor_;
  }
  if (std::isnan(value) || value <= 0)
    throw InputError(
        "{}: the coefficient is {}, but must be positive; --floor VALUE raises zero, negative and NaN values", place(),
        std::isnan(value) ? "NaN" : fmt::to_string(value));
  // Energies and their squares must stay inside the range of a double.
  if (value < 1e-50 || value > 1e50)
    throw InputError("{}: the coefficient is {}, outside the limits of 1e-50 and 1e50", place(), value);
  return value;
}

void PositiveValues::report() const {
  if (raised_ > 0) warn(fmt::format("{} values were raised to the floor of {}", raised_, floor_));
}

} // namespace upscaling
