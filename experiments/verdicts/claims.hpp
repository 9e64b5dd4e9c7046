// Tests of the paper's statements. docs/paper.md has the rules.
#pragma once

#include "run_and_check/experiment.hpp"
#include "verdicts/ensemble.hpp"

namespace upscaling {

// What one draw says to a claim. Near the limit of a criterion it says neither yes nor no.
using Vote = std::function<Finding(const Values&)>;

// Of two sizes that should be small. Within 5% they are level.
Finding is_smaller(double size, double other);

// A random medium decides a claim only if so many draws agree that a fair coin would do so less than one time in 20.
struct Poll {
  Finding finding = Finding::inconclusive;
  std::string text; // "in 12 of 39 draws"; "yes", "no" or "too close to call" for a deterministic medium
};
Poll poll(const Ensemble& ensemble, const Vote& vote);

double median_of(const Draws& draws, const std::string& key);
double median_of(const Draws& draws, const std::function<double(const Values&)>& quantity);

// What §1.4, §1.5 and §3 say of the five methods on any medium. The draws must include conditioning.
void claim_rankings(Experiment& run, const Ensemble& ensemble);

// MBFEM's smallest and largest stability constant over `levels`, as mbfem_stability/least and /greatest.
Values mbfem_stability(const FineProblem<2>& problem, const std::vector<int>& levels);
void claim_never_singular(Experiment& run, const Ensemble& ensemble);

// The O(h^α) theorems of §1.2 to §1.5, for a smooth medium. The draws must include a sweep.
void claim_convergence(Experiment& run, const Ensemble& ensemble);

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
