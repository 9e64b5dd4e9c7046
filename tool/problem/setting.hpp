// From the user's mesh and medium to a fine problem.
#pragma once

#include "problem/options.hpp"
#include "upscaling/methods.hpp"

namespace upscaling {

inline constexpr double max_fine_triangles = 1 << 24;

class Setting {
public:
  // Reads and checks the input, says what it found, and solves for F.
  explicit Setting(const ProblemRequest& request);

  const FineProblem<2>& problem() const { return *problem_; }
  const Hierarchy<2>& hierarchy() const { return space_->hierarchy(); }
  int coarse_level() const { return coarse_level_; }
  // The paper's five, fem_deformed, and the splines on a rectangle.
  std::vector<Method> methods() const;

private:
  int coarse_level_ = 0;
  std::unique_ptr<FineSpace<2>> space_;
  std::unique_ptr<FineProblem<2>> problem_;
};

} // namespace upscaling
