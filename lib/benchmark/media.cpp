#include "benchmark/media.hpp"

#include "random.hpp"
#include "support/input_error.hpp"
#include "upscaling/benchmark.hpp"

#include <algorithm>
#include <complex>
#include <numbers>

namespace upscaling {
namespace {

using Complex = std::complex<double>;

// e^(2πit)
Complex wave(double t) { return std::polar(1.0, 2 * std::numbers::pi * t); }

// Without the standard product's care for infinities, which keeps it from being inlined.
Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

// e^(2πikt) for k = 5, 13, 17, 31 and 65, from one sine and one cosine.
std::array<Complex, 5> trigonometric_waves(double t) {
  const Complex w1 = wave(t);
  const Complex w2 = times(w1, w1);
  const Complex w4 = times(w2, w2);
  const Complex w8 = times(w4, w4);
  const Complex w16 = times(w8, w8);
  const Complex w32 = times(w16, w16);
  const Complex w5 = times(w4, w1);
  return {w5, times(w8, w5), times(w16, w1), times(w32, std::conj(w1)), times(times(w32, w32), w1)};
}

// A value on each of side × side squares that tile [−1, 1]², drawn row by row from the lowest.
class Tiles {
public:
  Tiles(int side, const std::function<double()>& draw) : side_(side), values_(std::size_t{1} * side * side) {
    std::ranges::generate(values_, draw);
  }

  double operator()(const Point<2>& point) const { return values_[index(point.y()) * side_ + index(point.x())]; }

private:
  // A centroid on the edge of a tile must not change sides with round-off.
  int index(double t) const { return std::clamp(static_cast<int>((t + 1) / 2 * side_ + 1e-9), 0, side_ - 1); }

  int side_;
  std::vector<double> values_;
};

// Five fields of U(1/γ, γ), the first on `side` × `side` tiles and each further one twice as fine.
Coefficient<2> product_of_tiles(const Mesh<2>& mesh, int seed, int side, double gamma) {
  Random random(seed);
  std::vector<Tiles> scales;
  scales.reserve(5);
  for (int i = 0; i < 5; ++i) scales.emplace_back(side << i, [&] { return random.uniform(1 / gamma, gamma); });
  return sample_at_centroids<2>(mesh, [&](const Point<2>& point) {
    double product = 1;
    for (const Tiles& scale : scales) product *= scale(point);
    return product;
  });
}

bool in_channel(const Point<2>& point) {
  for (std::size_t k = 0; k + 1 < channel_path.size(); ++k) {
    const Point<2> leg = channel_path[k + 1] - channel_path[k];
    const Point<2> offset = point - channel_path[k];
    const double along = leg.dot(offset) / leg.squaredNorm();
    const double left = (leg.x() * offset.y() - leg.y() * offset.x()) / leg.norm();
    if (along >= 0 && along <= 1 && left >= 0 && left <= channel_width) return true;
  }
  return false;
}

} // namespace

Coefficient<2> trigonometric_medium(const Mesh<2>& mesh, int /*seed*/) {
  return sample_at_centroids<2>(mesh, [](const Point<2>& point) {
    const std::array<Complex, 5> x = trigonometric_waves(point.x());
    const std::array<Complex, 5> y = trigonometric_waves(point.y());
    const auto ratio = [](double above, double below) { return (1.1 + above) / (1.1 + below); };
    return (ratio(x[0].imag(), y[0].imag()) + ratio(y[1].imag(), x[1].real()) + ratio(x[2].real(), y[2].imag()) +
            ratio(y[3].imag(), x[3].real()) + ratio(x[4].real(), y[4].imag()) +
            std::sin(4 * point.prod() * point.prod()) + 1) /
           6;
  });
}

Coefficient<2> channel_medium(const Mesh<2>& mesh, int seed) {
  Random random(seed);
  return sample_at_centroids<2>(mesh, [&](const Point<2>& point) {
    const double background = random.uniform(1, 2);
    return in_channel(point) ? 100 : background;
  });
}

template <int Radius> Coefficient<2> fourier_medium(const Mesh<2>& mesh, int seed) {
  // The sum is separable: h = X · amplitudes · Y, where X = (cos 0, sin 0, cos 2πx, sin 2πx, cos 4πx, …).
  using Waves = Eigen::Matrix<double, 2 * Radius + 2, 1>;
  Eigen::Matrix<double, 2 * Radius + 2, 2 * Radius + 2> amplitudes;
  amplitudes.setZero();
  Random random(seed);
  for (int k1 = -Radius; k1 <= Radius; ++k1)
    for (int k2 = -Radius; k2 <= Radius; ++k2) {
      if (k1 * k1 + k2 * k2 > Radius * Radius) continue;
      const double a = random.uniform(-0.3, 0.3);
      const double b = random.uniform(-0.3, 0.3);
      const double sign1 = std::copysign(1, k1);
      const double sign2 = std::copysign(1, k2);
      amplitudes.template block<2, 2>(2 * std::abs(k1), 2 * std::abs(k2)) +=
          Eigen::Matrix2d{{b, sign2 * a}, {sign1 * a, -sign1 * sign2 * b}};
    }
  const auto waves = [](double t) {
    const Complex step = wave(t);
    Complex power = 1;
    Waves result;
    for (int k = 0; k <= Radius; ++k, power = times(power, step))
      result.template segment<2>(2 * k) << power.real(), power.imag();
    return result;
  };
  return sample_at_centroids<2>(mesh, [&](const Point<2>& point) {
    return std::exp(waves(point.x()).dot(amplitudes.lazyProduct(waves(point.y()))));
  });
}
template Coefficient<2> fourier_medium<4>(const Mesh<2>&, int);
template Coefficient<2> fourier_medium<6>(const Mesh<2>&, int);

Coefficient<2> fractal_medium(const Mesh<2>& mesh, int seed) { return product_of_tiles(mesh, seed, 4, 2); }

Coefficient<2> later_fractal_medium(const Mesh<2>& mesh, int seed) { return product_of_tiles(mesh, seed, 2, 3); }

template <int Sites> Coefficient<2> percolation_medium(const Mesh<2>& mesh, int seed) {
  Random random(seed);
  return sample_at_centroids<2>(mesh, Tiles(Sites, [&] { return random.uniform() < 0.5 ? 4 : 0.25; }));
}
template Coefficient<2> percolation_medium<16>(const Mesh<2>&, int);
template Coefficient<2> percolation_medium<32>(const Mesh<2>&, int);
template Coefficient<2> percolation_medium<64>(const Mesh<2>&, int);

Coefficient<2> later_percolation_medium(const Mesh<2>& mesh, int seed) {
  Random random(seed);
  return sample_at_centroids<2>(mesh, Tiles(64, [&] { return random.uniform() < 0.5 ? 101 : 1; }));
}

const std::vector<NamedMedium>& paper_media() {
  static const std::vector<NamedMedium> media{{"trigonometric", trigonometric_medium},
                                              {"channel", channel_medium},
                                              {"fourier", fourier_medium<>},
                                              {"fractal", fractal_medium},
                                              {"percolation", percolation_medium<>}};
  return media;
}

std::vector<std::string> paper_medium_names() {
  std::vector<std::string> names(paper_media().size());
  std::ranges::transform(paper_media(), names.begin(), &NamedMedium::name);
  return names;
}

Coefficient<2> paper_medium(std::string_view name, const Mesh<2>& mesh, int seed) {
  const auto found = std::ranges::find(paper_media(), name, &NamedMedium::name);
  if (found == paper_media().end())
    throw InputError("there is no medium '{}'; the paper's are {}", name, fmt::join(paper_medium_names(), ", "));
  return found->sample(mesh, seed);
}

} // namespace upscaling
