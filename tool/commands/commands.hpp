// The commands of upscale, each with its own options. Each returns the exit status.
#pragma once

#include "problem/options.hpp"

namespace upscaling {

struct StudyOptions {
  ProblemRequest problem;
  std::vector<std::string> loads;
  Path out = "runs/study";
  bool table_only = false;
};
int study_command(const StudyOptions& options);

struct BuildOptions {
  ProblemRequest problem;
  Path model;
  std::string method;
  double tolerance = 0; // 0 for none
};
int build_command(const BuildOptions& options);

struct SolveOptions {
  Path model;
  std::vector<std::string> loads;
  TextOptions text;
  std::vector<Path> outputs;
  bool coarse = false;
  bool verify = false;
};
int solve_command(const SolveOptions& options);

struct InfoOptions {
  Path model;
};
int info_command(const InfoOptions& options);

struct ExportOptions {
  Path model;
  bool coarse = false;
  Path matrix;
  Path tensors;
  Path nodes;
};
int export_command(const ExportOptions& options);

} // namespace upscaling
