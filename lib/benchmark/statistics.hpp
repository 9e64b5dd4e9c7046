#pragma once

#include <vector>

namespace upscaling {

struct Samples {
  std::vector<double> x;
  std::vector<double> y;

  void add(double at, double value) {
    x.push_back(at);
    y.push_back(value);
  }
};

// Of the least-squares line.
double slope(const Samples& samples);
// The p of the least-squares fit y = C x^p.
double power_law(const std::vector<double>& x, const std::vector<double>& y);
// Spearman's, for samples without ties.
double rank_correlation(const Samples& samples);

double median(std::vector<double> values);

} // namespace upscaling
