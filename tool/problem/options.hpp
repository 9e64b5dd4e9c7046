// How the user describes a problem, to any command.
#pragma once

#include "formats/number_table.hpp"

namespace upscaling {

// From the numbers in a file to coefficients.
struct ValueOptions {
  std::vector<std::string> inactive{};
  std::string map{};
  std::string transform{};
  double floor = 0;            // 0 for none
  bool zero_insulates = false; // as if --inactive 0 were given, after the map and the transform
};

struct GridOptions {
  std::vector<std::size_t> cells{}; // --grid
  int layer = 0;                    // from 1; 0 if not given
  std::string section{};            // x=I or y=J
  bool flip = false;
  std::vector<double> cell_size{};
};

struct MediumOptions {
  std::string name{}; // --medium
  ValueOptions values{};
  GridOptions grid{};
  ReadOptions reading{};
  bool per_element = false;
  int seed = 1;
};

enum class Solver { automatic, cholmod, petsc };

struct ProblemOptions {
  MediumOptions medium{};
  std::string mesh{};
  int refine = -1; // −1 if not given
  int coarsen = 0; // 0 if not given
  std::vector<std::string> boundary{};
  std::vector<std::string> sources{};
  std::vector<std::string> loads{};
  Solver solver = Solver::automatic;

  // The files that no output may replace.
  std::vector<std::string> inputs() const {
    std::vector<std::string> files = loads;
    files.insert(files.end(), {mesh, medium.name});
    return files;
  }
};

} // namespace upscaling
