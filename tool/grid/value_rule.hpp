// Applies a ValueRule.
#pragma once

#include "upscaling/grid.hpp"

#include <mutex>

namespace upscaling {

// Says where a value stands, starting with its file.
using Place = std::function<std::string()>;

class Converter {
public:
  explicit Converter(ValueRule rule);

  bool marks_inactive(double value) const;
  bool changes_values() const { return !rule_.map.empty() || rule_.otherwise || rule_.transform; }
  // A conductivity, which may be 0; or NaN for a cell that is no part of the domain. Refuses all else. If the floor
  // raises it, `survey` counts it as `count` values.
  double operator()(double value, const Place& place, Survey* survey = nullptr, std::size_t count = 1) const;

private:
  double mapped(double label, const Place& place) const;
  static void check_conductivity(double value, const Place& place);

  ValueRule rule_;
  mutable std::mutex transform_lock_; // a formula serves one thread
};

bool is_positive_definite(const Tensor<3>& symmetric);
// The volume with a tensor in each cell, by a rule that gives some labels one. No rule is left to apply to it.
Volume with_phase_tensors(const std::string& name, Volume labels, const ValueRule& rule);

// For a problem in which every cell must conduct.
[[noreturn]] void refuse_zero(const std::string& place);
void warn_of_floor(const Survey& survey, double floor, const Context& context);

} // namespace upscaling
