#include "theory/gradients.hpp"

#include "locator.hpp"
#include "random.hpp"
#include "report/pictures.hpp"

#include <numbers>

namespace upscaling {

Gradients gradients_of(const Mesh<2>& mesh, const std::vector<Point<2>>& harmonic_coordinates, const Vector& u) {
  Gradients result;
  for (int e = 0; e < mesh.element_count(); ++e) {
    const Point<2> gradient = Simplex<2>(mesh.nodes, mesh.elements[e]).gradients * CornerValues<2>(u(mesh.elements[e]));
    result.plain.push_back(gradient);
    result.metric.emplace_back(jacobian(mesh, harmonic_coordinates, e).inverse() * gradient);
  }
  return result;
}

Oscillation oscillation(const Mesh<2>& mesh, const std::vector<Point<2>>& field, const SampledDisk& disk) {
  constexpr int pairs = 20000;
  constexpr int most_attempts = 100 * pairs;
  const Locator<2> locator(mesh);
  Random random(1);
  const auto direction = [&] {
    const double angle = random.uniform(0, 2 * std::numbers::pi);
    return Point<2>(std::cos(angle), std::sin(angle));
  };
  Oscillation result{{1.0 / 64, 1.0 / 32, 1.0 / 16, 1.0 / 8, 1.0 / 4}, {}, {}};
  for (const double distance : result.distances) {
    Vector sizes(pairs);
    Vector jumps(pairs);
    int count = 0;
    for (int attempt = 0; count < pairs; ++attempt) {
      if (attempt == most_attempts) throw std::invalid_argument("the mesh holds too few of the sample points");
      const double radius = disk.radius * std::sqrt(random.uniform());
      const Point<2> point = disk.centre + radius * direction();
      const std::optional<Location<2>> here = locator.find(point);
      const std::optional<Location<2>> there = locator.find(point + distance * direction());
      if (!here || !there) continue;
      sizes[count] = field[here->element].norm();
      jumps[count] = (field[there->element] - field[here->element]).norm();
      ++count;
    }
    std::sort(jumps.begin(), jumps.end());
    result.typical.push_back(jumps.norm() / sizes.norm());
    result.extreme.push_back(jumps[pairs - pairs / 1000] * std::sqrt(pairs) / sizes.norm());
  }
  return result;
}

std::vector<Panel> gradient_panels(const Mesh<2>& mesh, const Coefficient<2>& a,
                                   const std::vector<Point<2>>& harmonic_coordinates, const Gradients& gradients) {
  const Canvas canvas(mesh, {});
  Picture entry = canvas.of_elements("∂F_1/∂x", [&](int e) { return jacobian(mesh, harmonic_coordinates, e)(0, 0); });
  entry.range = {0, 4};
  Picture plain = canvas.of_elements(
      "∇u, first component", [&](int e) { return gradients.plain[e].x(); }, Shading::diverging);
  Picture metric = canvas.of_elements(
      "(∇F)^{−1}∇u, first component", [&](int e) { return gradients.metric[e].x(); }, Shading::diverging);
  // One colour bar for both, which the peaks of ∇u would otherwise wash out.
  double mean_size = 0;
  for (const Point<2>& gradient : gradients.plain) mean_size += gradient.norm() / mesh.element_count();
  plain.range = metric.range = {-2.5 * mean_size, 2.5 * mean_size};
  return {canvas.of_medium(a), entry, plain, metric};
}

} // namespace upscaling
