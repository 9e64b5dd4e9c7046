// What a run finds, and its form on disk.
#pragma once

#include "report/values.hpp"
#include "support/files.hpp"

#include <vector>

namespace upscaling {

// A published number beside ours. For a deterministic result, low = median = high.
struct Verdict {
  double published = 0;
  double low = 0;
  double median = 0;
  double high = 0;
  std::string label;
};

// Keys of the reconstruction, which stands beside the paper as it is printed, start with this.
inline const std::string reconstructed_prefix = "reconstructed/";

// Only a claim that is tested on several media can be `mixed`.
enum class Finding { holds, does_not_hold, inconclusive, mixed };
inline Finding holds_if(bool condition) { return condition ? Finding::holds : Finding::does_not_hold; }
std::string label(Finding finding);

// Several tests may bear on one claim of the paper, which is then counted once.
struct CountedAs {
  std::string claim{};     // empty for a diagnostic, which is no claim of the paper
  std::string tested_on{}; // such as a medium
  std::string statement{}; // of the claim, if this test has a narrower one
};

// A statement, and what one test says to it.
struct Claim {
  std::string section;
  std::string statement;
  Finding finding = Finding::inconclusive;
  std::string evidence{};
  CountedAs counted_as{};
  std::string control{}; // a sentence on how the same criterion treats a case for which the statement is false
  double distance = 0;   // of the measured value from its limit, as a share of that; 0 if there is no such share
};

struct Results {
  Labels parameters;
  Values values;
  std::map<std::string, Verdict> verdicts;
  std::map<std::string, Claim> claims;
};

// The part of the results that is stored and checked.
struct Reference {
  Values values;
  Labels verdicts;
  Labels claims;
};
Reference reference_of(const Results& results);

// results.json, with the provenance of this build.
std::string to_json(const Results& results);
Results read_results(const Path& file);

std::string to_json(const Reference& reference);
Reference read_reference(const Path& file);

// The paper's numbers for one experiment; none if it has no table.
Values read_published(const Path& file, const std::string& experiment);

} // namespace upscaling
