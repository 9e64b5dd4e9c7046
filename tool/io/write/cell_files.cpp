// The true cells of a corner-point grid, and the connections of any.
#include "grid/simulator_grid.hpp"
#include "io/write/writers.hpp"
#include "support/text.hpp"

namespace upscaling {

// Cells share the corners that coincide.
Hexahedra hexahedra_of(const CornerPoints& points) {
  Hexahedra made;
  made.corners.reserve(8 * count_of(points.cells));
  std::vector<std::vector<int>> on_pillars(std::size_t{1} * (points.cells[0] + 1) * (points.cells[1] + 1));
  const auto node_at = [&](std::vector<int>& nodes, const Point<3>& place) {
    constexpr std::size_t most_recent = 8; // the top and the bottom of the four cells round a pillar
    for (std::size_t back = 1; back <= std::min(most_recent, nodes.size()); ++back)
      if (const int node = nodes[nodes.size() - back]; made.points[3 * std::size_t{1} * node + 2] == place.z())
        return node;
    nodes.push_back(static_cast<int>(made.points.size() / 3));
    made.points.insert(made.points.end(), place.begin(), place.end());
    return nodes.back();
  };
  for_each_cell({.first = {}, .count = points.cells}, [&](const Cell3& cell) {
    const Hexahedron corners = points.corners_of(cell);
    const int turn_over = signed_volume_of(corners) < 0 ? 4 : 0; // or ParaView finds a negative volume
    for (const int corner : {0, 1, 3, 2, 4, 5, 7, 6}) {
      const int pillar = (cell[1] + corner / 2 % 2) * (points.cells[0] + 1) + cell[0] + corner % 2;
      made.corners.push_back(node_at(on_pillars[pillar], corners[corner ^ turn_over]));
    }
  });
  return made;
}

std::string to_true_vtu(const Grid& grid, const Cuts& cuts, std::vector<NamedField> fields) {
  const DeckLayout layout(grid);
  const CornerPoints points = layout.points.of_blocks(layout.from_grid(cuts));
  const Cell3 counts = block_counts(cuts);
  std::vector<Eigen::Index> order;
  Vector volumes(count_of(counts));
  for_each_cell({.first = {}, .count = points.cells}, [&](const Cell3& cell) {
    volumes[std::ssize(order)] = std::abs(signed_volume_of(points.corners_of(cell)));
    order.push_back(static_cast<Eigen::Index>(index_of_cell(layout.to_grid(cell, points.cells), counts)));
  });
  for (NamedField& field : fields) field.values = Vector(field.values(order));
  fields.push_back({.name = "volume", .values = std::move(volumes)});
  return to_vtu(hexahedra_of(points), fields);
}

std::string to_connection_table(const Grid& grid) {
  const DeckLayout layout(grid);
  const DeckUnits& units = details_of(grid).units;
  const SimulatorGrid cells = simulator_grid(grid, layout, units);
  const double unit = units.transmissibility();
  const Cell3 from_one = shifted(layout.part.first, {1, 1, 1});
  std::string text = "i1,j1,k1,i2,j2,k2,transmissibility\n";
  for (const Connection& connection : cells.connections)
    fmt::format_to(std::back_inserter(text), "{},{},{:.10g}\n",
                   fmt::join(shifted(cells.cell_of(connection.from), from_one), ","),
                   fmt::join(shifted(cells.cell_of(connection.to), from_one), ","), unit * connection.transmissibility);
  return text;
}

} // namespace upscaling
