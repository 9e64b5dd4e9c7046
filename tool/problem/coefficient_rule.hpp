// From a file's numbers to coefficients: --inactive, then --map, --transform and --floor.
#pragma once

#include "problem/options.hpp"
#include "upscaling/problem.hpp"

namespace upscaling {

// Says where a value stands, starting with its file.
using Place = std::function<std::string()>;

// Serves one thread at a time.
class CoefficientRule {
public:
  explicit CoefficientRule(const ValueOptions& options);

  bool marks_inactive(double value) const;
  bool changes_values() const { return !map_.empty() || transform_; }
  // A usable conductivity, or NaN for a cell that is no part of the domain. Refuses all else.
  double operator()(double value, const Place& place);
  // Warns of how many were raised to the floor.
  void report() const;

private:
  std::vector<double> inactive_;
  std::map<double, double> map_;
  ScalarField<2> transform_;
  double floor_;
  bool zero_insulates_;
  std::size_t raised_ = 0;
  std::size_t raised_negative_ = 0;
  std::string first_negative_;
};

// The options for a reader, with what the rule for the values tells it.
ReadOptions reading_of(const MediumOptions& medium);

} // namespace upscaling
