// How the user describes a problem, to any command.
#pragma once

#include "formats/number_table.hpp"

namespace upscaling {

struct GridRequest {
  std::vector<std::size_t> cells; // --grid
  int layer = 0;                  // from 1; 0 if not given
  std::string section;            // x=I or y=J
  bool flip = false;
  std::vector<double> cell_size;
  int coarsen = 0; // 0 if not given
};

struct ProblemRequest {
  std::string mesh;
  std::string medium;
  int refine = -1; // −1 if not given
  int seed = 1;
  double floor = 0; // 0 for none
  GridRequest grid;
  TextOptions text;
};

} // namespace upscaling
