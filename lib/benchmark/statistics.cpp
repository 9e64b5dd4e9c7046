#include "benchmark/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace upscaling {

double slope(const Samples& samples) {
  const double mean = std::reduce(samples.x.begin(), samples.x.end()) / static_cast<double>(samples.x.size());
  double covariance = 0;
  double variance = 0;
  for (std::size_t k = 0; k < samples.x.size(); ++k) {
    covariance += (samples.x[k] - mean) * samples.y[k];
    variance += (samples.x[k] - mean) * (samples.x[k] - mean);
  }
  return covariance / variance;
}

double power_law(const std::vector<double>& x, const std::vector<double>& y) {
  Samples logarithms;
  for (std::size_t k = 0; k < x.size(); ++k) logarithms.add(std::log(x[k]), std::log(y[k]));
  return slope(logarithms);
}

double rank_correlation(const Samples& samples) {
  const auto rank = [](const std::vector<double>& values, std::size_t k) {
    return static_cast<double>(std::ranges::count_if(values, [&](double other) { return other < values[k]; }));
  };
  Samples ranks;
  for (std::size_t k = 0; k < samples.x.size(); ++k) ranks.add(rank(samples.x, k), rank(samples.y, k));
  return slope(ranks); // both have the same variance
}

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return std::midpoint(values[(values.size() - 1) / 2], values[values.size() / 2]);
}

} // namespace upscaling
