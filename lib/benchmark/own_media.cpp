// Media for the benchmark, beside the paper's.
#include "random.hpp"
#include "support/input_error.hpp"
#include "upscaling/benchmark.hpp"

#include <algorithm>

namespace upscaling {
namespace {

// All features lie within this distance of the centre, so that none touches the boundary of the disk.
constexpr double reach = 0.9;
constexpr double channel_half_length = 0.65;
constexpr double channel_half_width = 0.025;
constexpr double channel_spacing = 0.4;
constexpr double channel_swing = 0.1;
constexpr int inclusion_count = 24;
constexpr double inclusion_radius = 0.04;

// It runs along y = height + swing · sin(wave_number · x + phase).
struct Channel {
  double height;
  double wave_number;
  double phase;

  bool holds(const Point<2>& x) const {
    const double middle = height + channel_swing * std::sin(wave_number * x.x() + phase);
    return std::abs(x.x()) < channel_half_length && std::abs(x.y() - middle) < channel_half_width;
  }
};

// Of `count` equal cells in [−1, 1].
Eigen::Index cell_at(double place, Eigen::Index count) {
  const auto cell = static_cast<Eigen::Index>((place + 1) / 2 * static_cast<double>(count));
  return std::clamp<Eigen::Index>(cell, 0, count - 1);
}

} // namespace

ScalarField<2> channels_and_inclusions(double contrast, int seed) {
  if (!std::isfinite(contrast) || contrast <= 0) throw InputError("the contrast must be positive and finite");
  Random random(seed);
  std::vector<Channel> channels;
  for (const double height : {-channel_spacing, 0.0, channel_spacing})
    channels.push_back(
        {.height = height, .wave_number = random.uniform(3, 7), .phase = random.uniform(0, 2 * std::numbers::pi)});
  std::vector<Point<2>> centres;
  while (centres.size() < inclusion_count) {
    const double x = random.uniform(-1, 1);
    const double y = random.uniform(-1, 1);
    if (std::hypot(x, y) < reach - inclusion_radius) centres.emplace_back(x, y);
  }
  return [=](const Point<2>& x) {
    const bool in_channel = std::ranges::any_of(channels, [&](const Channel& channel) { return channel.holds(x); });
    const bool in_inclusion =
        std::ranges::any_of(centres, [&](const Point<2>& centre) { return (x - centre).norm() < inclusion_radius; });
    return in_channel || in_inclusion ? contrast : 1.0;
  };
}

BenchmarkMedium channels_medium(std::string name, double contrast) {
  const auto sample = [contrast](const Mesh<2>& fine, int seed) {
    return sample_at_centroids(fine, channels_and_inclusions(contrast, seed));
  };
  return {.name = std::move(name), .sample = sample};
}

BenchmarkMedium medium_of_function(std::string name, ScalarField<2> function) {
  if (!function) throw InputError("the medium '{}' has no function", name);
  const auto sample = [function = std::move(function)](const Mesh<2>& fine, int /*seed*/) {
    return sample_at_centroids(fine, function);
  };
  return {.name = std::move(name), .sample = sample};
}

BenchmarkMedium medium_of_array(std::string name, Matrix values) {
  if (values.size() == 0) throw InputError("the medium '{}' has no values", name);
  const auto function = [values = std::move(values)](const Point<2>& x) {
    return values(cell_at(x.y(), values.rows()), cell_at(x.x(), values.cols()));
  };
  BenchmarkMedium medium = medium_of_function(std::move(name), function);
  medium.domain = BenchmarkDomain::square;
  return medium;
}

} // namespace upscaling
