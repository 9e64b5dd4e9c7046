// From the user's input to what the paper's methods need: nested meshes, u = 0, and F.
#pragma once

#include "formats/model_file.hpp"
#include "problem/input.hpp"

namespace upscaling {

inline constexpr int default_coarsening = 5;

class PaperSetting {
public:
  // Throws if the paper's methods do not apply.
  explicit PaperSetting(const Input& input);

  const FineProblem<2>& problem() const { return *problem_; }
  const Hierarchy<2>& hierarchy() const { return space_->hierarchy(); }
  int coarse_level() const { return coarse_level_; }
  const GridLines& grid() const { return grid_; }
  // The paper's five, fem_deformed, and the splines on a rectangle.
  std::vector<Method> methods() const;

private:
  int coarse_level_ = 0;
  GridLines grid_;
  std::unique_ptr<FineSpace<2>> space_;
  std::unique_ptr<FineProblem<2>> problem_;
};

} // namespace upscaling
