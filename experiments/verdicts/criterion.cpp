#include "verdicts/criterion.hpp"

#include "benchmark/statistics.hpp"

#include <algorithm>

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

constexpr double significance = 0.05;

Finding majority(const std::vector<Finding>& votes) {
  for (const Finding finding : {Finding::holds, Finding::does_not_hold}) {
    const auto count = static_cast<int>(std::ranges::count(votes, finding));
    const double two_sided_chance = 2 * chance_of_heads(count, static_cast<int>(votes.size()));
    if (two_sided_chance < significance) return finding;
  }
  return Finding::inconclusive;
}

// The finding and the evidence, from one value.
Claim test_one(const Criterion& criterion, double value) {
  const char* const side = criterion.wanted == Wanted::below ? "less" : "more";
  Claim claim;
  claim.finding = criterion(value);
  claim.evidence =
      fmt::format("{} is {:.3g}, and we ask for {} than {}.", criterion.quantity, value, side, criterion.limit);
  return claim;
}

// The same from a value for each draw.
Claim test_many(const Criterion& criterion, const std::vector<double>& values) {
  std::vector<Finding> votes(values.size());
  std::ranges::transform(values, votes.begin(), criterion);
  const char* const side = criterion.wanted == Wanted::below ? "below" : "above";
  Claim claim;
  claim.finding = majority(votes);
  claim.evidence =
      fmt::format("{} is {} {} in {} of {} draws, with a median of {:.3g}.", criterion.quantity, side, criterion.limit,
                  std::ranges::count(votes, Finding::holds), values.size(), median(values));
  if (claim.finding == Finding::inconclusive && std::ranges::count(votes, Finding::inconclusive) == 0)
    claim.evidence += " That is too close to call.";
  return claim;
}

} // namespace

Finding Criterion::operator()(double value) const {
  const double sign = wanted == Wanted::above ? 1 : -1;
  if (sign * value > sign * limit) return Finding::holds;
  return sign * value <= sign * refuted_at.value_or(limit) ? Finding::does_not_hold : Finding::inconclusive;
}

Criterion criterion(std::string quantity, const std::string& key, Wanted wanted, double limit) {
  return {.quantity = std::move(quantity),
          .measure = [key](const Values& draw) { return draw.at(key); },
          .wanted = wanted,
          .limit = limit};
}

Claim put_to_test(std::string section, std::string statement, const Criterion& criterion, const Ensemble& ensemble) {
  std::vector<double> values(ensemble.draws.size());
  std::ranges::transform(ensemble.draws, values.begin(), criterion.measure);
  Claim claim =
      ensemble.kind == Kind::deterministic ? test_one(criterion, values.front()) : test_many(criterion, values);
  claim.section = std::move(section);
  claim.statement = std::move(statement);
  const double distance = std::abs(median(values) / criterion.limit - 1);
  if (std::isfinite(distance)) claim.distance = distance;
  if (claim.finding == Finding::inconclusive && criterion.refuted_at)
    claim.evidence += fmt::format(" Only a value of {} or {} would refute the claim.", *criterion.refuted_at,
                                  criterion.wanted == Wanted::below ? "more" : "less");
  return claim;
}

Control control_of(const Criterion& criterion, std::string subject, const Values& draw) {
  const double value = criterion.measure(draw);
  return {std::move(subject), criterion(value), value};
}

void claim_number(Experiment& run, const std::string& key, Claim claim, const Measured& quantity, Wanted wanted,
                  double limit, const Measured& control, CountedAs counted_as) {
  const Criterion test = criterion(quantity.name, "it", wanted, limit);
  const Values only_draw{{"it", quantity.value}};
  const Ensemble ensemble{.draws = {only_draw}, .kind = Kind::deterministic};
  Claim tested = put_to_test(std::move(claim.section), std::move(claim.statement), test, ensemble);
  if (!claim.evidence.empty()) tested.evidence += ' ' + claim.evidence;
  run.claim(key, tested, control_of(test, control.name, {{"it", control.value}}), std::move(counted_as));
}

Values standing_in(Values draw, std::string_view other, Method method) {
  const std::string name = fmt::format("/{}/", other);
  const Values original = draw;
  for (const auto& [entry, value] : original) {
    const std::size_t at = entry.find(name);
    if (at == std::string::npos) continue;
    std::string renamed = entry;
    renamed.replace(at + 1, other.size(), key(method));
    draw[renamed] = value;
  }
  return draw;
}

} // namespace upscaling
