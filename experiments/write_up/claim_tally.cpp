#include "write_up/claim_tally.hpp"

#include <algorithm>
#include <set>

namespace upscaling {
namespace {

struct Tests {
  std::vector<Claim> printed;
  std::vector<Claim> reconstructed;
  std::set<std::string> experiments;
};

Finding finding_of(const std::vector<Claim>& tests) {
  std::vector<Finding> findings(tests.size());
  std::ranges::transform(tests, findings.begin(), &Claim::finding);
  return combine(findings);
}

// The evidence of a single test, or where each of several ends.
std::string evidence(const std::vector<Claim>& tests) {
  if (tests.size() == 1) return tests.front().evidence;
  std::map<Finding, std::vector<std::string>> places;
  for (const Claim& test : tests) places[test.finding].push_back(test.counted_as.tested_on);
  constexpr std::array openings{"It holds on", "It fails on", "It stays open on"};
  std::vector<std::string> parts;
  parts.reserve(places.size());
  for (const auto& [finding, names] : places)
    parts.push_back(fmt::format("{} {}.", openings.at(static_cast<std::size_t>(finding)), fmt::join(names, ", ")));
  return fmt::to_string(fmt::join(parts, " "));
}

} // namespace

Finding combine(const std::vector<Finding>& tests) {
  const auto holding = std::ranges::count(tests, Finding::holds);
  const auto failing = std::ranges::count(tests, Finding::does_not_hold);
  if (holding == std::ssize(tests)) return Finding::holds;
  if (failing == 0) return Finding::inconclusive;
  return holding == 0 ? Finding::does_not_hold : Finding::mixed;
}

ClaimTally tally_claims(const AllResults& all) {
  std::map<std::string, Tests> claims; // by section and name
  for (const auto& [experiment, results] : all)
    for (const auto& [key, claim] : results.claims) {
      if (claim.counted_as.claim.empty()) continue;
      Tests& tests = claims[claim.section + ' ' + claim.counted_as.claim];
      (key.starts_with(reconstructed_prefix) ? tests.reconstructed : tests.printed).push_back(claim);
      tests.experiments.insert(experiment);
    }
  ClaimTally tally{{"", "", {"where", "claim", "as printed", "as reconstructed", "evidence, as printed"}}, {}};
  for (const auto& [name, tests] : claims) {
    const Finding finding = finding_of(tests.printed);
    ++tally.counts[finding];
    const Claim& first = tests.printed.front();
    tally.table.rows.push_back(
        {tests.experiments.size() > 1 ? first.section
                                      : fmt::format("[{}]({}/README.md)", first.section, *tests.experiments.begin()),
         first.statement, label(finding), tests.reconstructed.empty() ? "" : label(finding_of(tests.reconstructed)),
         evidence(tests.printed)});
  }
  return tally;
}

} // namespace upscaling
