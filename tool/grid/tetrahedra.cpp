#include "grid/tetrahedra.hpp"

namespace upscaling {
namespace {

// Depths that differ by less than this share of a mean cell's thickness are one, and no fault.
constexpr double least_throw = 1e-6;

// The depth at which each pillar meets the top of each layer, and the bottom of the last.
class Horizons {
public:
  explicit Horizons(const CellBox& box)
      : counts(shifted(box.count, {1, 1, 1})), depths(count_of(counts), std::nan("")), box_(box) {}

  Cell3 counts;
  std::vector<double> depths;

  // Fills those that are still open. Returns how far the column is from the others.
  double take_column(const CornerPoints& points, int i, int j) {
    double misfit = 0;
    for_each_cell(
        {.first = {2 * i, 2 * j, 2 * box_.first[2]}, .count = {2, 2, 2 * box_.count[2]}}, [&](const Cell3& corner) {
          const Cell3 node = within(box_, {(corner[0] + 1) / 2, (corner[1] + 1) / 2, (corner[2] + 1) / 2});
          const double depth =
              points.depth({std::size_t{1} * corner[0], std::size_t{1} * corner[1], std::size_t{1} * corner[2]});
          double& known = depths[index_of_cell(node, counts)];
          if (std::isnan(known)) known = depth;
          misfit = std::max(misfit, std::abs(depth - known));
        });
    return misfit;
  }

private:
  CellBox box_;
};

std::optional<Horizons> horizons_of(const CornerPoints& points, const CellBox& box,
                                    const std::function<bool(const Cell3&)>& is_active) {
  Horizons horizons(box);
  std::vector<Cell3> idle_columns;
  double misfit = 0;
  for_each_cell({.first = box.first, .count = {box.count[0], box.count[1], 1}}, [&](const Cell3& top) {
    bool is_used = false;
    for_each_cell({.first = top, .count = {1, 1, box.count[2]}},
                  [&](const Cell3& cell) { is_used = is_used || is_active(cell); });
    if (is_used)
      misfit = std::max(misfit, horizons.take_column(points, top[0], top[1]));
    else
      idle_columns.push_back(top);
  });
  for (const Cell3& top : idle_columns) horizons.take_column(points, top[0], top[1]);
  const auto [least, most] = std::ranges::minmax(horizons.depths);
  if (misfit > least_throw * (most - least) / box.count[2]) return std::nullopt;
  return horizons;
}

// Returns the node at each place of the horizons. Those that coincide on a pillar share one.
std::vector<int> add_nodes(const CornerPoints& points, const CellBox& box, const Horizons& horizons,
                           const MapAxes& axes, CellTetrahedra& made) {
  std::vector<int> nodes;
  const std::size_t layer = std::size_t{1} * horizons.counts[0] * horizons.counts[1];
  const Point<3> origin = points.corners_of(box.first)[0];
  for_each_cell({.first = {}, .count = horizons.counts}, [&](const Cell3& place) {
    const std::size_t index = nodes.size();
    if (place[2] > 0 && horizons.depths[index] == horizons.depths[index - layer]) {
      nodes.push_back(nodes[index - layer]);
    } else {
      const Pillar pillar(points.pillar(box.first[0] + place[0], box.first[1] + place[1]));
      nodes.push_back(made.mesh.node_count());
      made.mesh.nodes.push_back(axes.along_them(pillar.at(horizons.depths[index]) - origin));
      made.sides.push_back(0);
    }
    for (int axis = 0; axis < 3; ++axis)
      for (const int end : {0, 1})
        if (place[axis] == end * box.count[axis])
          made.sides[nodes.back()] |= static_cast<std::uint8_t>(1 << (2 * axis + end));
  });
  const Point<3> lowest = bounding_box(made.mesh.nodes).low;
  for (Point<3>& node : made.mesh.nodes) node -= lowest;
  made.mesh.on_boundary.resize(made.mesh.nodes.size());
  return nodes;
}

} // namespace

std::optional<CellTetrahedra> tetrahedra_of(const CornerPoints& points, const CellBox& box, const MapAxes& axes,
                                            const std::function<bool(const Cell3&)>& is_active) {
  const std::optional<Horizons> horizons = horizons_of(points, box, is_active);
  if (!horizons) return std::nullopt;
  CellTetrahedra made;
  const std::vector<int> nodes = add_nodes(points, box, *horizons, axes, made);
  // Each is a way along the axes from a cell's first corner to its last. Every second one is left-handed.
  constexpr std::array<Cell3, 6> ways{{{0, 1, 2}, {0, 2, 1}, {1, 2, 0}, {1, 0, 2}, {2, 0, 1}, {2, 1, 0}}};
  std::array<bool, 2> has_handedness{};
  for_each_cell(box, [&](const Cell3& cell) {
    for (std::size_t way = 0; way < ways.size(); ++way) {
      Cell3 place = within(box, cell);
      Element<3> element{nodes[index_of_cell(place, horizons->counts)]};
      for (int step = 0; step < 3; ++step) {
        ++place[ways[way][step]];
        element[step + 1] = nodes[index_of_cell(place, horizons->counts)];
      }
      if (std::ranges::adjacent_find(element) != element.end()) continue;
      const double volume = signed_volume(made.mesh.nodes, element) * (way % 2 == 0 ? 1 : -1);
      if (volume == 0) continue; // between two pillars that coincide
      if (is_active(cell)) has_handedness[volume > 0 ? 1 : 0] = true;
      made.mesh.elements.push_back(element);
      made.cells.push_back(cell);
    }
  });
  if ((has_handedness[0] && has_handedness[1]) || made.mesh.elements.empty()) return std::nullopt;
  return made;
}

} // namespace upscaling
