#include "verdicts/verdicts.hpp"

#include "benchmark/statistics.hpp"
#include "reconstruction/readings.hpp"

#include <algorithm>

namespace upscaling {
namespace {

int printed_decimals(const std::string& key) { return key.starts_with("rate/") ? 2 : 4; }

// A rate is better when it is larger, so it gets a difference and no ratio.
std::string with_distance(const std::string& key, const Verdict& verdict) {
  if (verdict.label == "matches") return verdict.label;
  if (key.starts_with("rate/")) return fmt::format("{} ({:+.2f})", verdict.label, verdict.median - verdict.published);
  return fmt::format("{} (×{:.3g})", verdict.label, verdict.median / verdict.published);
}

// For a key of FVM, the same for the least and the greatest over its tie rules.
std::vector<std::string> keys_of_tie_range(const std::string& key) {
  const std::string part = "/fvm/";
  const std::size_t at = key.find(part);
  if (at == std::string::npos) return {};
  std::vector<std::string> keys;
  keys.reserve(tie_range.size());
  for (const Scheme& end : tie_range)
    keys.push_back(fmt::format("{}/{}/{}", key.substr(0, at), end.key, key.substr(at + part.size())));
  return keys;
}

} // namespace

Verdict judge(const std::string& key, double published, const std::vector<double>& ours, Kind kind) {
  Verdict verdict{.published = published,
                  .low = std::ranges::min(ours),
                  .median = median(ours),
                  .high = std::ranges::max(ours),
                  .label = ""};
  const auto printed = [&](double value) { return std::round(value * std::pow(10, printed_decimals(key))); };
  if (printed(verdict.low) <= printed(published) && printed(published) <= printed(verdict.high))
    verdict.label = kind == Kind::deterministic ? "matches" : "consistent";
  else
    verdict.label = verdict.high < published ? "ours smaller" : "ours larger";
  return verdict;
}

Verdict judge(const std::string& key, double published, const Ensemble& ensemble) {
  if (!ensemble.draws.front().contains(key))
    throw InputError("published.json: this experiment has no result named {}", key);
  const std::vector<double> ours = column(ensemble.draws, key);
  std::vector<double> spread = ours;
  for (const std::string& other : keys_of_tie_range(key))
    if (ensemble.draws.front().contains(other))
      std::ranges::copy(column(ensemble.draws, other), std::back_inserter(spread));
  Verdict verdict = judge(key, published, spread, spread.size() > ours.size() ? Kind::random : ensemble.kind);
  verdict.median = median(ours);
  return verdict;
}

void Agreement::add(const Verdict& verdict) {
  ratios.push_back(verdict.median / verdict.published);
  if (verdict.label == "matches") ++matching;
  if (!verdict.label.starts_with("ours")) ++in_range;
}

int Agreement::within_a_tenth() const {
  return static_cast<int>(std::ranges::count_if(ratios, [](double ratio) { return std::abs(ratio - 1) <= 0.1; }));
}

int Agreement::within_twice() const {
  return static_cast<int>(std::ranges::count_if(ratios, [](double ratio) { return ratio >= 0.5 && ratio <= 2; }));
}

bool is_error(std::string_view key) { return !key.starts_with("rate/") && !key.ends_with("eta_min"); }

void add_verdicts(Experiment& run, const Ensemble& printed, const Ensemble& reconstructed) {
  if (run.published().empty()) return;
  Table table{
      "verdicts",
      fmt::format("The verdict on each published number, as printed and as reconstructed. The range is over {}"
                  "FVM's tie rules, where it is reconstructed. In brackets is ours over the paper's, or for a "
                  "rate ours minus the paper's.",
                  printed.kind == Kind::random ? fmt::format("the seeds 1 to {}, and over ", printed.draws.size())
                                               : ""),
      {"key", "paper", "printed: min", "median", "max", "verdict", "reconstructed: min", "median", "max", "verdict"}};
  for (const auto& [key, published] : run.published()) {
    const std::string format = fmt::format(".{}f", printed_decimals(key));
    Row& row = table.rows.emplace_back(Row{key, Cell(published, format)});
    for (const Ensemble* ensemble : {&printed, &reconstructed}) {
      const Verdict verdict = judge(key, published, *ensemble);
      run.set_verdict(ensemble->prefix + key, verdict);
      row.insert(row.end(), {Cell(verdict.low, format), Cell(verdict.median, format), Cell(verdict.high, format),
                             with_distance(key, verdict)});
    }
  }
  run.add(table, Placement::folded);
  Agreement printed_errors;
  Agreement reconstructed_errors;
  for (const auto& [key, published] : run.published()) {
    if (!is_error(key)) continue;
    printed_errors.add(run.verdicts().at(printed.prefix + key));
    reconstructed_errors.add(run.verdicts().at(reconstructed.prefix + key));
  }
  run.found(fmt::format("Of the paper's {} errors, {} are within a factor of two of {} when we follow its text, and {} "
                        "in our reconstruction of what it computed.",
                        printed_errors.count(), printed_errors.within_twice(),
                        printed.kind == Kind::random ? "the median of our draws" : "ours",
                        reconstructed_errors.within_twice()));
}

void compare_versions(Experiment& run, const std::vector<Version>& versions) {
  if (run.published().empty()) return;
  Table table{"versions",
              fmt::format("Versions of the medium, with the methods as printed and as read: how many of the paper's 40 "
                          "errors each comes near. Ties in FVM are shared. The paper's weak aspect ratio is {:.2f}.",
                          run.published().at("eta_min")),
              {"medium", "methods", "within a factor of 2", "within 10%", "in our range", "median ratio",
               "weak aspect ratio: min", "median", "max"}};
  for (const Version& version : versions)
    for (const bool read : {false, true}) {
      Draws draws = version.draws;
      for (Values& draw : draws) draw = read ? as_reconstructed(draw) : as_printed(draw);
      Agreement errors;
      for (const auto& [key, published] : run.published())
        if (is_error(key)) errors.add(judge(key, published, column(draws, key), Kind::random));
      const Verdict eta = judge("eta_min", 1, column(draws, "eta_min"), Kind::random);
      table.rows.push_back({version.label, read ? "as read" : "as printed", errors.within_twice(),
                            errors.within_a_tenth(), errors.in_range, Cell(median(errors.ratios), ".2f"),
                            Cell(eta.low, ".2f"), Cell(eta.median, ".2f"), Cell(eta.high, ".2f")});
    }
  run.add(table);
}

} // namespace upscaling
