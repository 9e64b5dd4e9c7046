// The charts of a sweep, from its values sweep/LEVEL/….
#pragma once

#include "benchmark/study.hpp"
#include "report/figure.hpp"

namespace upscaling {

// An empty curve in the method's style, which is the same in every chart.
Series method_series(Method method);
// The same for each scheme. Those from outside get heavier lines.
std::vector<Series> scheme_series(std::span<const Scheme> schemes);

// Adds a guide line y ∝ x^power, or y ∝ 2^(power · x) on a linear axis, beneath all that the chart holds.
void add_slope(Chart& chart, const std::string& label, double power);

class SweepCharts {
public:
  SweepCharts(const Hierarchy<2>& meshes, Schemes shown, const std::vector<int>& levels, Values values);
  // From now on, the errors also show the paper's values on `level`, and the range of those draws that have any. The
  // values of a draw on that level need no prefix.
  void compare(int level, Values published, std::vector<Values> draws);

  Chart condition_numbers() const;
  // `mesh` is "coarse" or "fine".
  Chart errors(const std::string& mesh, const std::string& norm) const;
  Chart errors_by_unknowns(const std::string& mesh, const std::string& norm) const;
  // One chart for each of the paper's four norms.
  std::vector<Panel> all_errors(const std::string& mesh) const;

private:
  std::vector<Series> curves(const std::string& group, const std::string& quantity, bool by_unknowns) const;

  void add_comparison(Chart& chart, const std::string& mesh, const std::string& norm) const;

  Schemes schemes_;
  int compared_level_ = 0;
  Values published_;
  std::vector<Values> draws_;
  std::map<int, double> resolutions_; // by level
  Values values_;
};

} // namespace upscaling
