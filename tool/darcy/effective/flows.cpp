#include "darcy/effective/flows.hpp"

namespace upscaling {
namespace {

using Pieces = std::vector<bool>; // a flag for each piece of the clusters

Pieces both(Pieces pieces, const Pieces& others) {
  for (std::size_t k = 0; k < pieces.size(); ++k) pieces[k] = pieces[k] && others[k];
  return pieces;
}

void include(Pieces& pieces, const Pieces& more) {
  pieces.resize(more.size());
  for (std::size_t k = 0; k < pieces.size(); ++k) pieces[k] = pieces[k] || more[k];
}

Pieces from_end_to_end(const Clusters& clusters, int axis) {
  return both(clusters.touching(axis, 0), clusters.touching(axis, 1));
}

double volume_fraction(const Part& part, const SiteArray<std::uint8_t>& kept) {
  return part.mean_of([&](int entry) { return kept[entry]; });
}

// Each axis holds its own two ends.
Flows fixed_flows(const Part& part, const Clusters& clusters, const std::vector<int>& axes) {
  Flows flows;
  for (const int axis : axes) {
    Carriers carriers{.kept = clusters.cells_of(from_end_to_end(clusters, axis))};
    carriers.held_ends[axis] = true;
    flows.connected_fraction[axis] = volume_fraction(part, carriers.kept);
    if (flows.connected_fraction[axis] > 0) flows.list.push_back({.carriers = std::move(carriers), .axes = {axis}});
  }
  return flows;
}

// All sides are held, so any cluster that touches one carries a flow.
Flows linear_flows(const Part& part, const Clusters& clusters, const std::vector<int>& axes) {
  Flows flows;
  for (const int axis : axes)
    flows.connected_fraction[axis] = volume_fraction(part, clusters.cells_of(from_end_to_end(clusters, axis)));
  Pieces carrying;
  Carriers carriers;
  for (int axis = 0; axis < 3; ++axis) {
    if (!part.shape().uses(axis)) continue;
    carriers.held_ends[axis] = true;
    for (const int side : {0, 1}) include(carrying, clusters.touching(axis, side));
  }
  carriers.kept = clusters.cells_of(carrying);
  flows.list.push_back({.carriers = std::move(carriers), .axes = axes});
  return flows;
}

// One node of each cluster that winds round is held, which fixes its constant.
Flows periodic_flows(const Part& part, const Clusters& clusters, const std::vector<int>& axes) {
  Flows flows;
  Pieces carrying;
  std::vector<int> flowing_axes;
  for (const int axis : axes) {
    const Pieces winding = clusters.winding(axis);
    flows.connected_fraction[axis] = volume_fraction(part, clusters.cells_of(winding));
    if (flows.connected_fraction[axis] == 0) continue;
    include(carrying, winding);
    flowing_axes.push_back(axis);
  }
  if (flowing_axes.empty()) return flows;
  Carriers carriers{.kept = clusters.cells_of(carrying), .roots = clusters.roots(carrying)};
  flows.list.push_back({.carriers = std::move(carriers), .axes = flowing_axes});
  return flows;
}

} // namespace

Flows find_flows(const Part& part, CellProblem conditions, const std::vector<int>& axes) {
  if (part.most == 0) return {};
  const Clusters clusters(part); // they take much memory, which the solves then have
  if (conditions == CellProblem::fixed) return fixed_flows(part, clusters, axes);
  if (conditions == CellProblem::linear) return linear_flows(part, clusters, axes);
  return periodic_flows(part, clusters, axes);
}

} // namespace upscaling
