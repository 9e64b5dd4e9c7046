#include "verdicts/ensemble.hpp"

#include "benchmark/statistics.hpp"
#include "support/program.hpp"
#include "upscaling/parallel.hpp"

#include <algorithm>
#include <atomic>

namespace upscaling {

Draws run_ensemble(const FineSpace<2>& space, MediumSampler medium, int realisations,
                   const std::function<Values(const FineProblem<2>&)>& measure) {
  constexpr int draws_between_reports = 13;
  Draws draws(realisations);
  std::atomic<int> finished = 0;
  parallel_for(realisations, [&](int k) {
    draws[k] = measure(FineProblem<2>(space, medium(space.mesh(), k + 1)));
    const int count = finished.fetch_add(1) + 1;
    if (count % draws_between_reports == 0) progress(fmt::format("ensemble: {} of {} draws", count, realisations));
  });
  return draws;
}

std::vector<double> column(const Draws& draws, const std::string& key) {
  std::vector<double> values;
  for (const Values& draw : draws) values.push_back(draw.contains(key) ? draw.at(key) : HUGE_VAL);
  return values;
}

Values summarise(const Draws& draws) {
  Values summary;
  for (const auto& [key, first] : draws.front()) {
    if (key.starts_with("sweep/") || key.find("unknowns/") != std::string::npos) continue;
    const std::vector<double> values = column(draws, key);
    Values range{{"min", std::nan("")}}; // a NaN has no place in an order, and must still fail the check
    if (std::ranges::none_of(values, [](double value) { return std::isnan(value); }))
      range = {{"min", std::ranges::min(values)}, {"median", median(values)}, {"max", std::ranges::max(values)}};
    std::erase_if(range, [](const auto& item) { return std::isinf(item.second); });
    summary.merge(with_prefix("ensemble/" + key + '/', range));
  }
  return summary;
}

} // namespace upscaling
