// The commands of upscale, each with its own options. Each returns the exit status.
#pragma once

#include "problem/options.hpp"

namespace upscaling {

struct InspectOptions {
  MediumOptions medium;
  std::string mesh;
  std::vector<Path> outputs;
  Path report;
};
int inspect_command(const InspectOptions& options);

struct StudyOptions {
  ProblemOptions problem;
  Path out = "runs/study";
  bool table_only = false;
};
int study_command(const StudyOptions& options);

struct BuildOptions {
  ProblemOptions problem;
  Path model;
  std::string method;
  double tolerance = 0; // 0 if not given
  int unknowns = 0;     // likewise
  std::vector<int> patches;
  Path report;
};
int build_command(const BuildOptions& options);

struct SolveOptions {
  Path model; // empty for the fine solution
  ProblemOptions problem;
  std::vector<Path> outputs;
  std::vector<Path> flux_outputs;
  bool coarse = false;
  bool verify = false;
  Path report;
};
int solve_command(const SolveOptions& options);

struct EffectiveOptions {
  MediumOptions medium;
  int refine = 0;
  Solver solver = Solver::automatic;
  std::string conditions = "fixed";
  std::vector<int> blocks;
  std::string bound = "lower";
  std::vector<Path> outputs;
  Path report;
};
int effective_command(const EffectiveOptions& options);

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
