// The measurements behind `upscale study`: every method that applies to a problem, against its fine solution.
#pragma once

#include "benchmark/study.hpp"
#include "upscaling/darcy.hpp"

namespace upscaling {

// Beyond so many coarse nodes, condition numbers and pictures of the mesh take too long.
inline constexpr int most_swept_nodes = 20000;

struct StudyRequest {
  std::vector<Well> wells;
  std::function<Load(const Darcy& fine)> load; // on the study's own fine mesh; if empty, as in a Forcing
  int coarsen;
  int seed;
  bool main_level_only;
};

struct EnrichedError {
  int unknowns;
  double energy; // relative
};

// Of the methods that need a coarse mesh.
struct MeshStudy {
  std::shared_ptr<const FineProblem<2>> problem; // keeps its space alive
  int level;                                     // the main one
  Schemes schemes;
  Schemes rivals{};                // on the main level alone, since their bases are dense
  std::vector<int> swept_levels{}; // none, or at least two
  bool has_conditioning = false;
  Labels failures{}; // why values of a method are missing on a level
};

struct StudyFindings {
  Values values{};
  Vector solution{};                     // on the fine mesh
  std::vector<EnrichedError> enriched{}; // with ever more unknowns
  std::optional<MeshStudy> on_meshes{};
  std::string obstacle{}; // why there is none of that, such as "point sources"
};

StudyFindings study_problem(const Darcy& problem, const StudyRequest& request, const Context& context);

} // namespace upscaling
