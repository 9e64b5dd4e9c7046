// The steps that the five experiments of §3 share: −div(a∇u) = 1 on the unit disk, by five methods, as the paper
// prints them and as we reconstruct them.
#pragma once

#include "benchmark/charts.hpp"
#include "reconstruction/readings.hpp"
#include "verdicts/claims.hpp"
#include "verdicts/verdicts.hpp"

namespace upscaling {

// 66,049 fine nodes and 289 coarse ones.
inline const Parameters disk_defaults{.fine_level = 7, .coarse_level = 3};
inline const Parameters random_disk_defaults{
    .fine_level = 7, .coarse_level = 3, .seed = 1, .realisations = default_realisations};

// 1 to `last`, but below the fine level unless that leaves none.
std::vector<int> sweep_levels(int last, int fine_level);

enum class Rates { skip, measure };

// The medium that the paper seems to have used, if that is not the one it prints.
struct FittedMedium {
  MediumSampler sample = nullptr;
  std::string difference{}; // such as "R = 4"
  std::string caveat{};     // for the tables as printed, if even they rest on a fit
};

struct Ensembles {
  Ensemble printed;
  Ensemble reconstructed;
};
// From draws of the printed and of the fitted medium, each measured with the readings.
Ensembles split_ensembles(Draws printed, Draws fitted, Kind kind);

class DiskStudy {
public:
  // Solves for u and F.
  DiskStudy(Experiment& run, MediumSampler medium, FittedMedium fitted = {});

  // The coarse and the fine errors, which are the paper's tables `first_table` and the next.
  void tabulate_errors(int first_table);
  // The table as printed and the reconstructed one, of the keys PREFIX/METHOD/NORM.
  void tabulate(const std::string& name, const std::string& prefix, const std::string& subject, int table) const;
  // Opens the page with the problem, and with the medium and the meshes after its figure `number`.
  void introduce(const std::string& medium, int number, int pixels = 256) const;
  // Measures every coarse level.
  void sweep();
  // Draws condition number and error after its figure `number`, with the paper's values and the range of the draws.
  SweepCharts draw_sweep(int number, const Draws& draws) const;

  // Draws that are measured with the readings. The only draw of a deterministic medium needs a sweep first.
  Draws ensemble(MediumSampler medium, Rates rates,
                 const std::function<Values(const FineProblem<2>&)>& extra = {}) const;
  Draws only_draw() const;
  // Stores the ranges, and tests the published numbers and the rankings against them.
  void judge(const Ensembles& ensembles) const;

  const Study& study() const { return study_; }
  const Values& values() const { return run_.values(); }

private:
  void record(const std::function<Values(const Study&)>& measure);

  Experiment& run_;
  MediumSampler medium_;
  FittedMedium fitted_;
  FineSpace<2> space_;
  FineProblem<2> problem_;
  Study study_;
  std::vector<int> levels_;
  Values measured_; // on the printed medium, with the readings
};

// ", seed 1" for a random medium.
std::string seed_note(const Experiment& run);

} // namespace upscaling
