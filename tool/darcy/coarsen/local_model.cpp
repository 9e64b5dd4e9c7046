#include "darcy/coarsen/local_model.hpp"

#include "darcy/coarsen/partition.hpp"
#include "darcy/effective/two_point_block.hpp"
#include "upscaling/parallel.hpp"

namespace upscaling {
namespace {

// A block whose corners hold less than this share of its active cells' bulk is thickened.
constexpr double least_share_of_bulk = 1e-3;

// Of the fine connections through a face between blocks.
struct FaceSums {
  double plain = 0;
  double multiplied = 0;
};

// Multipliers above 1 cannot lower the `resistance` between two blocks by more than their own factor.
double multiplier_of(double resistance, const FaceSums& face) {
  if (face.multiplied == 0) return 0;
  if (face.multiplied == face.plain || std::isinf(resistance) || face.plain == 0) return 1;
  const double with_added = resistance + (1 / face.multiplied - 1 / face.plain);
  const double least = resistance * std::min(face.plain / face.multiplied, 1.0);
  return resistance / std::max(with_added, least);
}

// Of its two, the one with the lower index along its axis.
int low_cell_of(const SimulatorGrid& grid, const Connection& connection) {
  return grid.cell_of(connection.from)[connection.axis] < grid.cell_of(connection.to)[connection.axis] ? connection.from
                                                                                                       : connection.to;
}

} // namespace

CornerPoints corners_of_blocks(const SimulatorGrid& fine, const Cuts& cuts) {
  CornerPoints points = fine.points.of_blocks(cuts);
  const Cell3 counts = points.cells;
  const Cell3 corners{2 * counts[0], 2 * counts[1], 2 * counts[2]};
  const auto depths = std::make_shared<std::vector<double>>();
  for_each_cell({.first = {}, .count = corners}, [&](const Cell3& corner) {
    depths->push_back(
        points.depth({std::size_t{1} * corner[0], std::size_t{1} * corner[1], std::size_t{1} * corner[2]}));
  });
  points.depth = [depths, corners](const Extents& corner) {
    return (*depths)[(corner[2] * corners[1] + corner[1]) * corners[0] + corner[0]];
  };
  for (std::size_t block = 0; block < count_of(counts); ++block) {
    double bulk = 0;
    int some_cell = 0;
    for_each_cell(cells_of_block(cuts, block), [&](const Cell3& cell) {
      if (!fine.is_active(fine.number_of(cell))) return;
      some_cell = fine.number_of(cell);
      bulk += fine.bulk[some_cell];
    });
    const Cell3 place = cell_of_index(block, counts);
    const Hexahedron own = points.corners_of(place);
    const double area = std::abs(face_area(own, 2, 0).z());
    if (std::abs(signed_volume_of(own)) >= least_share_of_bulk * bulk || area == 0) continue;
    const double thickness =
        std::copysign(bulk / area, span_of(fine.points.corners_of(fine.cell_of(some_cell)), 2).z());
    const CellBox beneath{.first = {2 * place[0], 2 * place[1], 2 * place[2] + 1},
                          .count = {2, 2, corners[2] - 2 * place[2] - 1}};
    for_each_cell(beneath, [&](const Cell3& corner) { (*depths)[index_of_cell(corner, corners)] += thickness; });
  }
  return points;
}

std::vector<Point<3>> local_permeabilities(const SimulatorGrid& fine, const Cuts& cuts) {
  std::vector<Point<3>> found(count_of(block_counts(cuts)));
  parallel_for(static_cast<int>(found.size()),
               [&](int block) { found[block] = local_permeability(fine, cells_of_block(cuts, block)); });
  return found;
}

std::vector<Point<3>> face_multipliers(const SimulatorGrid& fine, const Cuts& cuts, const SimulatorGrid& blocks) {
  const std::vector<int> places = blocks_by_place(fine.points.cells, cuts);
  std::vector<std::array<FaceSums, 3>> faces(blocks.size());
  for (const Connection& connection : fine.connections) {
    const int axis = connection.axis;
    if (axis == Connection::named || places[connection.from] == places[connection.to]) continue;
    if (blocks.cell_of(places[connection.from])[axis] == blocks.cell_of(places[connection.to])[axis]) continue;
    FaceSums& face = faces[places[low_cell_of(fine, connection)]][axis];
    face.plain += connection.plain;
    face.multiplied += connection.transmissibility;
  }
  std::vector<Point<3>> conductances(blocks.size(), Point<3>::Zero());
  for (const Connection& connection : blocks.connections)
    conductances[low_cell_of(blocks, connection)][connection.axis] += connection.plain;
  std::vector<Point<3>> multipliers(blocks.size(), Point<3>::Ones());
  for (int block = 0; block < blocks.size(); ++block)
    for (int axis = 0; axis < 3; ++axis)
      if (conductances[block][axis] > 0)
        multipliers[block][axis] = multiplier_of(1 / conductances[block][axis], faces[block][axis]);
  return multipliers;
}

std::vector<GraphLink> local_links(const SimulatorGrid& fine, const Cuts& cuts, const SimulatorGrid& blocks) {
  const std::vector<Point<3>> multipliers = face_multipliers(fine, cuts, blocks);
  std::vector<GraphLink> links;
  links.reserve(blocks.connections.size());
  for (const Connection& connection : blocks.connections)
    links.push_back({.from = connection.from,
                     .to = connection.to,
                     .conductance = connection.plain * multipliers[low_cell_of(blocks, connection)][connection.axis]});
  const std::vector<int> places = blocks_by_place(fine.points.cells, cuts);
  for (const Connection& connection : fine.connections)
    if (connection.axis == Connection::named && places[connection.from] != places[connection.to])
      links.push_back(
          {.from = places[connection.from], .to = places[connection.to], .conductance = connection.transmissibility});
  return links;
}

std::vector<Tap> local_taps(const SimulatorGrid& fine, const Cuts& cuts, const SimulatorGrid& blocks,
                            const std::vector<FineWell>& wells) {
  const std::vector<int> places = blocks_by_place(fine.points.cells, cuts);
  std::vector<Tap> taps;
  for (int terminal = 0; terminal < std::ssize(wells); ++terminal)
    for (const OpenCell& open : wells[terminal].cells) {
      const int block = places[open.cell];
      if (!blocks.is_active(block)) continue;
      const int direction = open.given.direction;
      const Peaceman formula(blocks.points.corners_of(blocks.cell_of(block)), blocks.permeability[block], direction);
      const double share = 1.0 / cells_of_block(cuts, block).count[direction];
      const double factor =
          open.given.factor > 0 ? open.factor : share * formula.factor(open.given.radius, open.given.skin);
      taps.push_back({.node = block, .terminal = terminal, .conductance = factor});
    }
  return taps;
}

} // namespace upscaling
