#include "verdicts/criterion.hpp"

#include "benchmark/statistics.hpp"

namespace upscaling {
namespace {

// The chance of `count` or more heads in `tosses` of a fair coin.
double chance_of_heads(int count, int tosses) {
  double chance = 0;
  for (int heads = count; heads <= tosses; ++heads)
    chance += std::exp(std::lgamma(tosses + 1) - std::lgamma(heads + 1) - std::lgamma(tosses - heads + 1) -
                       tosses * std::log(2));
  return chance;
}

} // namespace

Finding Criterion::operator()(double value) const {
  const double sign = wanted == Wanted::above ? 1 : -1;
  if (sign * value > sign * limit) return Finding::holds;
  return sign * value <= sign * refuted_at.value_or(limit) ? Finding::does_not_hold : Finding::inconclusive;
}

Criterion criterion(std::string quantity, const std::string& key, Wanted wanted, double limit) {
  return {std::move(quantity), [key](const Values& draw) { return draw.at(key); }, wanted, limit};
}

Claim put_to_test(std::string section, std::string statement, const Criterion& criterion, const Ensemble& ensemble) {
  std::vector<double> values;
  std::map<Finding, int> votes;
  for (const Values& draw : ensemble.draws) ++votes[criterion(values.emplace_back(criterion.measure(draw)))];
  Claim claim{std::move(section), std::move(statement), Finding::inconclusive, ""};
  const bool below = criterion.wanted == Wanted::below;
  if (ensemble.kind == Kind::deterministic) {
    claim.finding = criterion(values.front());
    claim.evidence = fmt::format("{} is {:.3g}, and we ask for {} than {}.", criterion.quantity, values.front(),
                                 below ? "less" : "more", criterion.limit);
  } else {
    for (const Finding finding : {Finding::holds, Finding::does_not_hold})
      if (2 * chance_of_heads(votes[finding], static_cast<int>(values.size())) < 0.05) claim.finding = finding;
    claim.evidence =
        fmt::format("{} is {} {} in {} of {} draws, with a median of {:.3g}.", criterion.quantity,
                    below ? "below" : "above", criterion.limit, votes[Finding::holds], values.size(), median(values));
    if (claim.finding == Finding::inconclusive && votes[Finding::inconclusive] == 0)
      claim.evidence += " That is too close to call.";
  }
  if (claim.finding == Finding::inconclusive && criterion.refuted_at)
    claim.evidence += fmt::format(" Only a value of {} or {} would refute the claim.", *criterion.refuted_at,
                                  below ? "more" : "less");
  return claim;
}

Control control_of(const Criterion& criterion, std::string subject, const Values& draw) {
  const double value = criterion.measure(draw);
  return {std::move(subject), criterion(value), value};
}

void claim_number(Experiment& run, const std::string& key, Claim claim, const Measured& quantity, Wanted wanted,
                  double limit, const Measured& control, CountedAs counted_as) {
  const Criterion test = criterion(quantity.name, "it", wanted, limit);
  Claim tested = put_to_test(std::move(claim.section), std::move(claim.statement), test,
                             {{{{"it", quantity.value}}}, Kind::deterministic});
  if (!claim.evidence.empty()) tested.evidence += ' ' + claim.evidence;
  run.claim(key, tested, control_of(test, control.name, {{"it", control.value}}), std::move(counted_as));
}

Values standing_in(Values draw, std::string_view other, Method method) {
  const std::string name = fmt::format("/{}/", other);
  for (const auto& [entry, value] : Values(draw))
    if (const std::size_t at = entry.find(name); at != std::string::npos)
      draw[std::string(entry).replace(at + 1, other.size(), key(method))] = value;
  return draw;
}

} // namespace upscaling
