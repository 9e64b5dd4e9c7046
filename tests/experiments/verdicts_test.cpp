#include "support.hpp"

#include "benchmark/statistics.hpp"
#include "reconstruction/readings.hpp"
#include "verdicts/claims.hpp"
#include "verdicts/verdicts.hpp"
#include "write_up/claim_tally.hpp"
#include "write_up/report.hpp"

#include <regex>

TEST_CASE("verdicts follow the stated rule") {
  CHECK(judge("fine/fvm/L1", 0.0022, {0.00224}, Kind::deterministic).label == "matches");
  CHECK(judge("fine/fvm/L1", 0.0022, {0.00226}, Kind::deterministic).label == "ours larger");
  CHECK(judge("fine/fvm/L1", 0.0022, {0.00214}, Kind::deterministic).label == "ours smaller");
  CHECK(judge("rate/fine/fvm/L1", 1.25, {1.254}, Kind::deterministic).label == "matches");
  CHECK(judge("eta_min", 2, {3, 1, 1.5}, Kind::random).label == "consistent");
  CHECK(judge("eta_min", 4, {3, 1, 1.5}, Kind::random).label == "ours smaller");
  CHECK(judge("eta_min", 0.5, {3, 1, 1.5}, Kind::random).label == "ours larger");
}

TEST_CASE("an ensemble is summed up by its range and hides no NaN") {
  const Draws draws{{{"a", 3}, {"b", 1}}, {{"a", 1}, {"b", std::nan("")}}, {{"a", 2}, {"b", 2}}};
  const Values summary = summarise(draws);
  CHECK(under_prefix("ensemble/a/", summary) == Values{{"min", 1}, {"median", 2}, {"max", 3}});
  CHECK(std::isnan(summary.at("ensemble/b/min")));
}

TEST_CASE("a poll needs more draws than a coin could give") {
  const auto finding = [](int yes, int no, Kind kind = Kind::random) {
    Draws draws(yes, {{"a", 1}});
    draws.resize(yes + no, {{"a", 3}});
    return put_to_test("", "", criterion("a", "a", Wanted::below, 2), {draws, kind}).finding;
  };
  CHECK(finding(5, 0) == Finding::inconclusive); // 2 · 2⁻⁵ is above 5%, and 2 · 2⁻⁶ below
  CHECK(finding(6, 0) == Finding::holds);
  CHECK(finding(27, 12) == Finding::holds);
  CHECK(finding(26, 13) == Finding::inconclusive);
  CHECK(finding(12, 27) == Finding::does_not_hold);
  CHECK(finding(1, 0) == Finding::inconclusive);
  CHECK(finding(1, 0, Kind::deterministic) == Finding::holds);
  const Criterion rate{"", {}, Wanted::above, 0.25, 0};
  CHECK(std::vector{rate(0.3), rate(0.1), rate(-0.1)} ==
        std::vector{Finding::holds, Finding::inconclusive, Finding::does_not_hold});
}

TEST_CASE("a criterion that passes its control decides nothing") {
  const Desk desk;
  Experiment run({"test", ""}, {{}, desk / "out", checkout / "reference_results", true, true});
  claim_number(run, "sound", {"", ""}, {"", 1}, Wanted::below, 2, {"", 3});
  claim_number(run, "blunt", {"", ""}, {"", 1}, Wanted::below, 2, {"", 1.5});
  CHECK(run.claims().at("sound").finding == Finding::holds);
  CHECK(run.claims().at("blunt").finding == Finding::inconclusive);
  for (const std::string& name : experiment_names)
    CHECK_THAT(read_file(checkout / "figures" / name / "README.md"), !says("passes too") && says("**What we found.**"));
}

TEST_CASE("a trend is found where there is one and nothing is concluded where there is none") {
  const auto found = [](int count, const std::function<double(int)>& error) {
    Draws draws(count);
    for (int k = 0; k < count; ++k)
      draws[k] = {{"eta", k}, {"fine/fem_xi/H1", error(k)}, {"fine/mbfem/H1", error(k)}, {"fine/fvm/H1", -k}};
    return trend(draws, "eta", "fine").rises;
  };
  CHECK(found(20, [](int k) { return std::exp(k); }) == Finding::holds);
  CHECK(found(20, [](int k) { return 1.0 / (k + 1); }) == Finding::does_not_hold);
  CHECK(found(20, [](int k) { return std::abs(k - 9.4); }) == Finding::inconclusive);
  CHECK(found(3, [](int k) { return k; }) == Finding::inconclusive);
}

TEST_CASE("each ranking follows the numbers that it is about and no others") {
  const auto claims = [](const Values& changes, Kind kind = Kind::deterministic) {
    Values draw = changes;
    for (const Method method : paper_methods) {
      for (const std::string& norm : norm_keys)
        for (const char* mesh : {"coarse", "fine"})
          draw.try_emplace(error_key(mesh, method, norm), method == Method::lfem ? 3 : 1);
      for (const char* measure : {"condition_number", "stability"})
        draw.try_emplace(error_key("conditioning", method, measure), 1);
    }
    const Desk desk;
    Experiment run({"test", ""}, {{}, desk / "out", checkout / "reference_results", true, true});
    Values controls = draw;
    controls.insert({{"fine/p1/L1", 1e30}, {"conditioning/finer_mbfem/condition_number", 100}});
    claim_rankings(run, {Draws(kind == Kind::random ? 9 : 1, draw), kind}, controls);
    return run.claims();
  };
  const auto finding = [&](const std::string& key, const Values& changes) { return claims(changes).at(key).finding; };
  CHECK(finding("global_beats_lfem", {}) == Finding::holds);
  CHECK(finding("global_beats_lfem", {{"fine/fem_xi/L1", 1e5}}) == Finding::does_not_hold);
  CHECK(finding("conditioning_as_good_as_lfem", {{"conditioning/fvm/condition_number", 9}}) == Finding::holds);
  CHECK(finding("conditioning_as_good_as_lfem", {{"conditioning/mbfem/condition_number", 9}}) ==
        Finding::does_not_hold);
  CHECK(finding("fvm_most_stable", {{"conditioning/fvm/condition_number", 0.5}}) == Finding::holds);
  CHECK(finding("fvm_most_stable", {{"conditioning/fvm/condition_number", 1.01}}) == Finding::does_not_hold);
  CHECK(finding("fvm_more_stable_than_galerkin_by_constant", {{"conditioning/fvm/stability", 2}}) == Finding::holds);
  CHECK(finding("fvm_more_stable_than_mbfem", {{"conditioning/fvm/stability", 2}}) == Finding::holds);
  CHECK(finding("fvm_more_stable_than_galerkin", {{"conditioning/fvm/condition_number", 2}}) == Finding::does_not_hold);
  CHECK(finding("fvm_more_accurate_than_mbfem", {{"coarse/fvm/H1", 0.1}}) == Finding::holds);
  CHECK(finding("fvm_almost_as_accurate_as_galerkin", {{"coarse/fvm/H1", 1e3}}) == Finding::does_not_hold);
  CHECK(claims({}).at("fvm_most_stable").counted_as.claim == "fvm_most_stable");
  CHECK(claims({}, Kind::random).at("fvm_most_stable").counted_as.claim.empty());
}

TEST_CASE("a claim is counted once and a diagnostic never") {
  using enum Finding;
  CHECK(combine({holds, holds}) == holds);
  CHECK(combine({holds, inconclusive}) == inconclusive);
  CHECK(combine({holds, holds, does_not_hold}) == mixed);
  CHECK(combine({inconclusive, does_not_hold}) == does_not_hold);
  AllResults all;
  for (const std::string medium : {"a", "b"})
    all[medium].claims = {{"c", {"§3", "", holds, "", {"c", medium}}},
                          {"reconstructed/c", {"§3", "", does_not_hold, "", {"c", medium}}},
                          {"d", {"§3", "", does_not_hold, ""}}};
  CHECK(tally_claims(all).counts == std::map<Finding, int>{{holds, 1}});
}

TEST_CASE("the readings stand beside the printed methods and never in their place") {
  const Values measured{
      {"fine/fem_psi/L1", 1},        {"fine/fem_psi_read/L1", 2},   {"fine/fvm/L1", 3},
      {"fine/fvm_order_0120/L1", 5}, {"fine/fvm_order_0121/L1", 4}, {"conditioning/fem_psi/stability", 1}};
  CHECK(as_printed(measured) ==
        Values{{"fine/fem_psi/L1", 1}, {"fine/fvm/L1", 3}, {"conditioning/fem_psi/stability", 1}});
  const Values read = as_reconstructed(measured);
  CHECK(read ==
        Values{{"fine/fem_psi/L1", 2}, {"fine/fvm/L1", 3}, {"fine/fvm_least/L1", 3}, {"fine/fvm_greatest/L1", 5}});
  const Verdict verdict = judge("fine/fvm/L1", 4.5, {{read}, Kind::deterministic});
  CHECK(verdict.label == "consistent");
  CHECK(verdict.median == 3);
}

TEST_CASE("fits and rank correlations have their textbook values") {
  CHECK_THAT(power_law({1, 2, 4}, {3, 12, 48}), WithinRel(2, 1e-12));
  CHECK_THAT(rank_correlation({{1, 2, 3, 4}, {1, 10, 1000, 100}}), WithinRel(0.8, 1e-12));
  CHECK(median({4, 1, 3, 2}) == 2.5);
}

TEST_CASE("each of the 277 published numbers has a stored verdict") {
  int count = 0;
  for (const std::string& name : experiment_names) {
    const Reference stored = read_reference(checkout / "reference_results" / (name + ".json"));
    for (const auto& [key, value] : read_published(checkout / "reference_results/published.json", name)) {
      CHECK(stored.verdicts.contains(key));
      CHECK(stored.values.contains(key));
      CHECK(stored.verdicts.contains(reconstructed_prefix + key));
      CHECK(stored.values.contains(reconstructed_prefix + key));
      ++count;
    }
  }
  CHECK(count == 277);
}

TEST_CASE("the README repeats the findings of the report") {
  const std::string report = read_file(checkout / "figures/README.md");
  const auto squeezed = [](const std::string& text) { return std::regex_replace(text, std::regex("\\s+"), " "); };
  const std::size_t start = report.find("1. **");
  CHECK_THAT(squeezed(read_file(checkout / "README.md")),
             says(squeezed(report.substr(start, report.find("\n\n", start) - start))));
}
