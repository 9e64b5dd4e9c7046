#include "theory/thermodynamics.hpp"

#include <map>
#include <numbers>

namespace upscaling {

double pressure(const Potential& u, double factor, int rho) {
  // Collocation: f is the trigonometric polynomial through its values at an odd number of points.
  constexpr int points = 65;
  const auto cardinal = [](double t) {
    double sum = 1;
    for (int k = 1; 2 * k < points; ++k) sum += 2 * std::cos(2 * std::numbers::pi * k * t);
    return sum / points;
  };
  Matrix transfer = Matrix::Zero(points, points);
  for (int i = 0; i < points; ++i)
    for (int branch = 0; branch < rho; ++branch) {
      const double y = (1.0 * i / points + branch) / rho;
      for (int k = 0; k < points; ++k) transfer(i, k) += std::exp(factor * u(y)) * cardinal(y - 1.0 * k / points);
    }
  Vector f = Vector::Ones(points);
  for (int step = 0; step < 500; ++step) f = transfer * f.normalized();
  return std::log(f.norm());
}

Vector holder_exponents(const Line& line) {
  Vector masses(std::ssize(line));
  for (Eigen::Index k = 0; k < masses.size(); ++k) masses[k] = line[k].plus;
  return -(masses / masses.sum()).array().log() / std::log(masses.size());
}

Samples counted_spectrum(const Vector& exponents) {
  std::map<double, int> counts;
  for (const double alpha : exponents) {
    const auto near = counts.lower_bound(alpha - 1e-9);
    ++(near != counts.end() && near->first < alpha + 1e-9 ? near->second : counts[alpha]);
  }
  Samples spectrum;
  for (const auto& [alpha, count] : counts) spectrum.add(alpha, std::log(count) / std::log(exponents.size()));
  return spectrum;
}

Samples moment_spectrum(const Vector& exponents) {
  const double scale = std::log(exponents.size());
  Samples spectrum;
  for (int half = 12; half >= -12; --half) {
    const double q = half / 2.0;
    const Vector weights = (-q * scale * exponents).array().exp();
    const double alpha = weights.dot(exponents) / weights.sum();
    spectrum.add(alpha, q * alpha + std::log(weights.sum()) / scale);
  }
  return spectrum;
}

double binomial_spectrum(double m0, double alpha) {
  const auto objective = [&](double q) { return q * alpha - (1 - std::log2(std::pow(m0, q) + std::pow(1 - m0, q))); };
  double low = -100;
  double high = 100;
  for (int step = 0; step < 100; ++step) { // the objective is convex
    const double third = (high - low) / 3;
    if (objective(low + third) < objective(high - third))
      high -= third;
    else
      low += third;
  }
  return 1 + objective(low);
}

} // namespace upscaling
