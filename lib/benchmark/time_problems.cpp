#include "benchmark/time_problems.hpp"

#include "support/input_error.hpp"

#include <fmt/ranges.h>

#include <numbers>

namespace upscaling {

TimeLoad travelling_wave(const Mesh<2>& fine) {
  const Vector phases = sample_at_nodes<2>(fine, [](const Point<2>& x) { return 2.4 * x.x() - 1.8 * x.y(); });
  Matrix shapes(phases.size(), 2);
  shapes.col(0) = phases.array().sin();
  shapes.col(1) = phases.array().cos();
  const auto amplitudes = [](double time) -> Vector {
    return Point<2>(std::cos(2 * std::numbers::pi * time), std::sin(2 * std::numbers::pi * time));
  };
  return {.shapes = shapes, .amplitudes = amplitudes};
}

double relative_l2_error(const FineProblem<2>& problem, const Vector& approximation, const Vector& exact) {
  const Vector& mass = problem.space().weights();
  return std::sqrt(mass.dot((approximation - exact).cwiseAbs2()) / mass.dot(exact.cwiseAbs2()));
}

std::string unstable_problems(const Values& errors) {
  std::vector<std::string> names;
  for (const std::string name : {"heat", "wave"}) {
    const auto flag = errors.find(name + "_unstable");
    if (flag != errors.end() && flag->second > 0) names.push_back(name);
  }
  return fmt::to_string(fmt::join(names, ", "));
}

TimeProblems::TimeProblems(const FineProblem<2>& problem, const TimeLoad& load,
                           const std::vector<BenchmarkProblem>& asked)
    : problem_(problem), load_(load) {
  if (asked.empty()) return;
  const Evolution fine(problem);
  for (const BenchmarkProblem kind : asked) {
    if (kind == BenchmarkProblem::heat) heat_ = fine.heat(load, heat_steps);
    if (kind == BenchmarkProblem::wave) wave_ = fine.wave(load, wave_steps).displacement;
    if (kind == BenchmarkProblem::eigenvalues) eigenvalues_ = fine.eigenvalues(compared_eigenvalues);
  }
  for (const Vector* answer : {&heat_, &wave_})
    if (answer->size() > 0 && answer->isZero(0))
      throw InputError("the load in time gives the solution zero, so relative errors are not defined");
}

Values TimeProblems::errors_of(const Evolution& upscaled) const {
  Values values;
  // Unstable steps may overflow, and then leave no error to record.
  const auto record = [&](const std::string& key, bool is_stable, const Vector& fine,
                          const std::function<Vector()>& run) {
    values[key + "_unstable"] = is_stable ? 0 : 1;
    try {
      const double error = relative_l2_error(problem_, run(), fine);
      if (std::isfinite(error)) values[key] = error;
    } catch (const std::runtime_error&) {
      if (is_stable) throw;
    }
  };
  if (heat_.size() > 0)
    record("heat", upscaled.heat_is_stable(heat_steps), heat_, [&] { return upscaled.heat(load_, heat_steps); });
  if (wave_.size() > 0)
    record("wave", upscaled.wave_is_stable(wave_steps), wave_,
           [&] { return upscaled.wave(load_, wave_steps).displacement; });
  if (eigenvalues_.size() == 0) return values;
  const Eigen::VectorXcd found = upscaled.eigenvalues(static_cast<int>(eigenvalues_.size()));
  if (found.size() == eigenvalues_.size())
    values["eigenvalues"] = ((found - eigenvalues_).array().abs() / eigenvalues_.array().abs()).maxCoeff();
  return values;
}

} // namespace upscaling
