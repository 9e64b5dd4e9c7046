#pragma once

#include <functional>
#include <string>

namespace upscaling {

// Lets only usable conductivities pass: refuses the others, or raises them to a floor.
class PositiveValues {
public:
  explicit PositiveValues(double floor) : floor_(floor) {}

  // `place` says where the value stands, starting with its file.
  double operator()(double value, const std::function<std::string()>& place);
  // Warns of how many were raised.
  void report() const;

private:
  double floor_; // 0 for none
  int raised_ = 0;
};

} // namespace upscaling
