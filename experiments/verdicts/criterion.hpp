// How a statement is judged, on one draw or on many. docs/paper.md has the rules.
#pragma once

#include "run_and_check/experiment.hpp"
#include "verdicts/ensemble.hpp"

namespace upscaling {

enum class Wanted { below, above };

struct Criterion {
  std::string quantity; // starts a sentence, such as "The rate of the last refinement"
  std::function<double(const Values&)> measure;
  Wanted wanted;
  double limit;
  std::optional<double> refuted_at{}; // if given, values between this and the limit decide nothing

  Finding operator()(double value) const;
};

// For a quantity that is stored under `key`.
Criterion criterion(std::string quantity, const std::string& key, Wanted wanted, double limit);

// A random medium decides only if so many draws agree that a fair coin would do so less than one time in 20.
Claim put_to_test(std::string section, std::string statement, const Criterion& criterion, const Ensemble& ensemble);
Control control_of(const Criterion& criterion, std::string subject, const Values& draw);

// The same for a single number and its control. Any evidence that `claim` has follows the criterion's.
struct Measured {
  std::string name;
  double value;
};
void claim_number(Experiment& run, const std::string& key, Claim claim, const Measured& quantity, Wanted wanted,
                  double limit, const Measured& control, CountedAs counted_as = {});

// `draw` with the values of the scheme `other` under the keys of `method`.
Values standing_in(Values draw, std::string_view other, Method method);

} // namespace upscaling
