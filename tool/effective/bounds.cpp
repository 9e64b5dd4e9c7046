#include "effective/bounds.hpp"

#include "effective/clusters.hpp"
#include "effective/network.hpp"

namespace upscaling {

Bounds effective_bounds(const Part& part, Conditions conditions, const std::function<void()>& after_each_solve) {
  const Clusters clusters(part);
  Bounds bounds;
  const auto add = [&](const std::vector<bool>& pieces, const Held& held, const std::vector<int>& axes) {
    const Field kept = clusters.cells_of(pieces);
    bounds.lower += least_energy(part, Bound::lower, kept, held, axes, after_each_solve);
    bounds.upper += least_energy(part, Bound::upper, kept, held, axes, after_each_solve);
  };
  const auto combine = [](std::vector<bool>& flags, const std::vector<bool>& more, auto rule) {
    flags.resize(more.size());
    for (std::size_t k = 0; k < flags.size(); ++k) flags[k] = rule(flags[k], more[k]);
  };
  std::vector<bool> carrying; // under the conditions for which all axes share one matrix
  std::vector<int> axes;
  for (int axis = 0; axis < part.dimension(); ++axis) {
    if (conditions == Conditions::periodic) {
      const std::vector<bool> winding = clusters.winding(axis);
      combine(carrying, winding, std::logical_or());
      if (part.team().sum(static_cast<double>(std::ranges::count(winding, true))) > 0) axes.push_back(axis);
      continue;
    }
    std::vector<bool> at_ends = clusters.touching([&](const Cell3& cell) { return cell[axis] == 0; });
    const std::vector<bool> at_far_end =
        clusters.touching([&](const Cell3& cell) { return cell[axis] == part.cells(axis) - 1; });
    if (conditions == Conditions::fixed) {
      combine(at_ends, at_far_end, std::logical_and());
      add(at_ends, {{axis == 0, axis == 1, axis == 2}}, {axis});
    } else {
      combine(carrying, at_ends, std::logical_or());
      combine(carrying, at_far_end, std::logical_or());
      axes.push_back(axis);
    }
  }
  if (conditions == Conditions::linear) add(carrying, {{true, true, part.dimension() == 3}}, axes);
  if (conditions == Conditions::periodic) add(carrying, {{}, clusters.roots()}, axes);
  return bounds;
}

} // namespace upscaling
