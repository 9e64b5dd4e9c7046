#pragma once

#include <cmath>
#include <numbers>
#include <random>

namespace upscaling {

// The same numbers with every standard library, which std::uniform_real_distribution does not promise.
class Random {
public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  // In [0, 1), from the top 53 bits.
  double uniform() { return static_cast<double>(engine_() >> 11) * 0x1p-53; }
  double uniform(double low, double high) { return low + (high - low) * uniform(); }
  // By Box and Muller.
  double normal() {
    const double radius = std::sqrt(-2 * std::log(1 - uniform()));
    return radius * std::cos(2 * std::numbers::pi * uniform());
  }
  std::uint64_t bits() { return engine_(); }

private:
  std::mt19937_64 engine_;
};

} // namespace upscaling
