// The commands of upscale, each with its flags as they were typed. Each returns the exit status.
#pragma once

#include "support/files.hpp"
#include "upscaling/io.hpp"

namespace upscaling::cli {

struct MediumFlags {
  std::string name;
  std::vector<double> cell_size;
  std::vector<std::size_t> cells;
  int layer = 0; // from 1; 0 if not given
  std::string section;
  bool flip = false;
  std::string crop;
  std::string core;
  std::vector<std::string> inactive;
  std::string map;
  std::string transform;
  double floor = 0;
  ReadOptions reading;
  bool per_element = false;
  int seed = 1;
};

struct ProblemFlags {
  MediumFlags medium{};
  std::string mesh{};
  int refine = -1; // −1 if not given
  int coarsen = 0; // 0 if not given
  std::vector<std::string> boundary{};
  std::vector<std::string> sources{};
  std::vector<std::string> loads{};
  Solver solver = Solver::automatic;
};

struct InspectFlags {
  MediumFlags medium;
  std::string mesh;
  std::vector<Path> outputs;
  Path report;
};
int inspect_command(const InspectFlags& flags);

struct StudyFlags {
  ProblemFlags problem;
  Path out = "runs/study";
  bool table_only = false;
};
int study_command(const StudyFlags& flags);

struct BuildFlags {
  ProblemFlags problem;
  ReduceOptions reduce;
  Path model;
  Path report;
};
int build_command(const BuildFlags& flags);

struct SolveFlags {
  Path model; // empty for the fine solution
  ProblemFlags problem;
  std::vector<Path> outputs;
  std::vector<Path> flux_outputs;
  bool coarse = false;
  bool verify = false;
  Path report;
};
int solve_command(const SolveFlags& flags);

inline const std::map<std::string, CellProblem> condition_names{
    {"fixed", CellProblem::fixed}, {"linear", CellProblem::linear}, {"periodic", CellProblem::periodic}};

struct EffectiveFlags {
  MediumFlags medium;
  std::string mesh;
  EffectiveOptions effective;
  Solver solver = Solver::automatic;
  std::vector<int> blocks;
  Bound bound = Bound::lower;
  std::vector<Path> outputs;
  std::vector<Path> fields;
  Path report;
};
int effective_command(const EffectiveFlags& flags);

struct CoarsenFlags {
  MediumFlags medium;
  CoarsenOptions coarsen;
  Solver solver = Solver::automatic;
  std::vector<int> blocks;
  std::vector<std::string> cuts;
  std::vector<std::string> wells;
  Path out;
  Path report;
};
int coarsen_command(const CoarsenFlags& flags);

struct InfoFlags {
  Path model;
};
int info_command(const InfoFlags& flags);

struct ExportFlags {
  Path model;
  bool coarse = false;
  Path matrix;
  Path tensors;
  Path nodes;
};
int export_command(const ExportFlags& flags);

} // namespace upscaling::cli
