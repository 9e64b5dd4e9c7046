// Media for the tests of effective.
#pragma once

#include "random.hpp"
#include "upscaling/effective.hpp"

#include <cmath>

namespace upscaling {

using Image = std::function<double(const Point<3>&)>; // of a cell's centre in the unit cube

inline std::vector<double> voxels(const Extents& cells, const Image& image) {
  std::vector<double> values(cells[0] * cells[1] * cells[2]);
  for (std::size_t cell = 0; cell < values.size(); ++cell) {
    Point<3> centre;
    for (std::size_t axis = 0, rest = cell; axis < 3; rest /= cells[axis++])
      centre[axis] = (rest % cells[axis] + 0.5) / cells[axis];
    values[cell] = image(centre);
  }
  return values;
}

// Log-uniform over four decades, with a share of insulators.
inline Image speckle(int seed, double insulating = 0) {
  return [random = Random(seed), insulating](const Point<3>&) mutable {
    return random.uniform() < insulating ? 0 : std::pow(10, random.uniform(-2, 2));
  };
}

inline constexpr std::array all_conditions{CellProblem::fixed, CellProblem::linear, CellProblem::periodic};

} // namespace upscaling
