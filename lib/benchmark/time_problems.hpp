// Heat, waves and eigenvalues as the benchmark poses them.
#pragma once

#include "upscaling/benchmark.hpp"
#include "upscaling/evolution.hpp"

namespace upscaling {

inline constexpr TimeSteps heat_steps{.end = 0.1, .count = 50};
inline constexpr TimeSteps wave_steps{.end = 1, .count = 100};
inline constexpr int compared_eigenvalues = 10;

// sin(2.4x − 1.8y + 2πt), in two shapes.
TimeLoad travelling_wave(const Mesh<2>& fine);
// In the norm of the lumped mass.
double relative_l2_error(const FineProblem<2>& problem, const Vector& approximation, const Vector& exact);

// "heat, wave", say, from the flags of one method.
std::string unstable_problems(const Values& errors);

// The answers of the fine mesh, and the errors against them. The problem and the load must outlive it.
class TimeProblems {
public:
  TimeProblems(const FineProblem<2>& problem, const TimeLoad& load, const std::vector<BenchmarkProblem>& asked);

  // heat, wave, their flags _unstable, and eigenvalues, as far as they were asked for.
  Values errors_of(const Evolution& upscaled) const;
  const Vector& heat() const { return heat_; }
  const Vector& wave() const { return wave_; }

private:
  const FineProblem<2>& problem_;
  const TimeLoad& load_;
  // Each is empty unless it was asked for.
  Vector heat_;
  Vector wave_;
  Eigen::VectorXcd eigenvalues_;
};

} // namespace upscaling
