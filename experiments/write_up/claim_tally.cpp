#include "write_up/claim_tally.hpp"

#include "benchmark/statistics.hpp"

#include <algorithm>
#include <set>

namespace upscaling {
namespace {

struct Tests {
  std::vector<Claim> printed;
  std::vector<Claim> reconstructed;
  std::set<std::string> experiments;
  std::set<std::string> sections;
};

Finding finding_of(const std::vector<Claim>& tests) {
  std::vector<Finding> findings(tests.size());
  std::ranges::transform(tests, findings.begin(), &Claim::finding);
  return combine(findings);
}

// For a claim that is tested in several ways on each medium.
std::string score(const std::vector<Claim>& tests) {
  std::vector<double> misses;
  for (const Claim& test : tests)
    if (test.finding == Finding::does_not_hold) misses.push_back(100 * test.distance);
  std::string text =
      fmt::format("Of {} comparisons, over the media and the paper's two senses of the word, {} hold and {} fail.",
                  tests.size(), std::ranges::count(tests, Finding::holds, &Claim::finding), misses.size());
  if (!misses.empty())
    text += fmt::format(" Those miss by {:.1f}% to {:.0f}%, with a median of {:.0f}%.", std::ranges::min(misses),
                        std::ranges::max(misses), median(misses));
  return text;
}

// The evidence of a single test, or where each of several ends.
std::string evidence(const std::vector<Claim>& tests) {
  if (tests.size() == 1) return tests.front().evidence;
  if (!tests.front().counted_as.statement.empty()) return score(tests);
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
  std::map<std::string, Tests> claims;
  for (const auto& [experiment, results] : all)
    for (const auto& [key, claim] : results.claims) {
      if (claim.counted_as.claim.empty()) continue;
      Tests& tests = claims[claim.counted_as.claim];
      tests.sections.insert(claim.section);
      (key.starts_with(reconstructed_prefix) ? tests.reconstructed : tests.printed).push_back(claim);
      tests.experiments.insert(experiment);
    }
  ClaimTally tally{{"", "", {"where", "claim", "as printed", "as reconstructed", "evidence, as printed"}}, {}};
  for (const auto& [name, tests] : claims) {
    const Finding finding = finding_of(tests.printed);
    ++tally.counts[finding];
    const Claim& first = tests.printed.front();
    const std::string where = fmt::to_string(fmt::join(tests.sections, ", "));
    tally.table.rows.push_back(
        {tests.experiments.size() > 1 ? Cell(where) : Cell::link(where, *tests.experiments.begin() + "/README.md"),
         first.counted_as.statement.empty() ? first.statement : first.counted_as.statement, label(finding),
         tests.reconstructed.empty() ? "" : label(finding_of(tests.reconstructed)), evidence(tests.printed)});
  }
  std::ranges::stable_sort(tally.table.rows, {}, [](const Row& row) { return row.front().text(); });
  return tally;
}

} // namespace upscaling
