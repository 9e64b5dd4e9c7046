// The effective tensor of a generated medium: a cube that conducts ten times as well as what surrounds it.
#include <upscaling/effective.hpp>

#include <iostream>

using namespace upscaling;

int main() try {
  std::vector<double> values(512, 1); // 8 × 8 × 8 cells; x runs fastest
  for (int cell = 0; cell < 512; ++cell)
    if (cell % 8 < 4 && cell / 8 % 8 < 4 && cell / 64 < 4) values[cell] = 10;
  const Grid grid(values, {8, 8, 8}); // or read_grid("scan.tif"), from upscaling/io.hpp

  const BlockTensors found = effective(grid, {.conditions = CellProblem::periodic, .tolerance = 0.03});
  const BlockTensor& whole = found.blocks.front();
  std::cout << "K_xx is about " << whole.estimate(0, 0) << ", and lies between " << whole.lower(0, 0) << " and "
            << whole.upper(0, 0) << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
