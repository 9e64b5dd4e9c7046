// The paper's statements that are tested on more than one medium.
#pragma once

#include "verdicts/criterion.hpp"

namespace upscaling {

// The values of the controls of the rankings: P1, which is inaccurate, and MBFEM on the next finer level, which is
// worse conditioned.
Values ranking_controls(const FineProblem<2>& problem, int level);
// What §1.4, §1.5 and §3 say of the five methods on any medium. All must include conditioning, and `controls` has the
// five methods and the ranking_controls.
void claim_rankings(Experiment& run, const Ensemble& ensemble, const Values& controls);

// MBFEM's smallest and largest stability constant over `levels`, as mbfem_stability/least and /greatest.
Values mbfem_stability(const FineProblem<2>& problem, const std::vector<int>& levels);
void claim_never_singular(Experiment& run, const Ensemble& ensemble);

// The O(h^α) theorems of §1.2 to §1.5, for a smooth medium. The draws must include a sweep, and `stalling` is one of
// LFEM on the trigonometric medium.
void claim_convergence(Experiment& run, const Ensemble& ensemble, const Values& stalling);

// Whether an error rises with an aspect ratio from draw to draw, by Spearman's ρ at the 5% level. Unless it rises or
// falls significantly, the finding is inconclusive.
struct Trend {
  Finding rises = Finding::inconclusive;
  std::string evidence;
};
Trend trend(const Draws& draws, const std::string& aspect_ratio, const std::string& mesh);
// The same from medium to medium, over the trigonometric one and three draws of each random one.
void claim_trend_across_media(Experiment& run, const FineSpace<2>& space);

} // namespace upscaling
