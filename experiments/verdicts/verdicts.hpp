// Does a published number reproduce?
#pragma once

#include "run_and_check/experiment.hpp"
#include "verdicts/ensemble.hpp"

namespace upscaling {

// Ours are rounded to the decimals that the paper prints. If their range then holds the published number, it
// "matches" (one value) or is "consistent" (a range); if not, it is "ours smaller" or "ours larger".
Verdict judge(const std::string& key, double published, const std::vector<double>& ours, Kind kind);

// The same for an ensemble. Where that has FVM's tie rules, the range spans them too; the median is of shared ties.
Verdict judge(const std::string& key, double published, const Ensemble& ensemble);

// How near a set of our numbers comes to the paper's.
struct Agreement {
  std::vector<double> ratios; // our value or median over the paper's
  int matching = 0;
  int in_range = 0; // matching or consistent

  void add(const Verdict& verdict);
  int count() const { return static_cast<int>(ratios.size()); }
  int within_a_tenth() const;
  int within_twice() const;
};

// Whether a published key is an error, and not a rate or an aspect ratio.
bool is_error(std::string_view key);

// Gives each published number of the experiment its verdicts, as printed and as reconstructed, and adds their table.
void add_verdicts(Experiment& run, const Ensemble& printed, const Ensemble& reconstructed);

// Draws of one version of a medium, measured with the readings.
struct Version {
  std::string label;
  Draws draws;
};
// What the medium and the readings each contribute: a row for each version, with and without the readings.
void compare_versions(Experiment& run, const std::vector<Version>& versions);

} // namespace upscaling
