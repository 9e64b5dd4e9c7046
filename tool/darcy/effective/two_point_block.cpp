#include "darcy/effective/two_point_block.hpp"

#include "darcy/effective/step_network.hpp"

namespace upscaling {
namespace {

// A node for each of the box's cells, in their order, and then one for each face on a side.
class TwoPointBlock {
public:
  StepNetwork network;
  Point<3> lengths = Point<3>::Zero();
  double volume = 0;

  TwoPointBlock(const SimulatorGrid& grid, const CellBox& box) : grid_(grid), box_(box) {
    for_each_cell(box, [&](const Cell3& cell) {
      const Hexahedron corners = grid.points.corners_of(cell);
      const double bulk = grid.bulk[grid.number_of(cell)];
      spans_.emplace_back(span_of(corners, 0).norm(), span_of(corners, 1).norm(), span_of(corners, 2).norm());
      network.add_node(0, bulk);
      volume += bulk;
    });
    places_.resize(spans_.size());
    for (int axis = 0; axis < 3; ++axis) place_cells(axis);
    network.links.reserve(4 * places_.size());
    for_each_cell(box, [&](const Cell3& cell) {
      for (const Connection& connection : grid.connections_from(grid.number_of(cell))) {
        if (connection.transmissibility == 0 || !holds(box, grid.cell_of(connection.to))) continue;
        const int to = node_of(connection.to);
        link(node_of(cell), to, connection.transmissibility, places_[to] - places_[node_of(cell)], connection.axis);
      }
    });
  }

  void add_sides(int axis) {
    for_each_row(box_, axis, [&](const CellBox& row) {
      for (const int end : {0, 1})
        if (const std::optional<SideContact> contact = side_contact(grid_, row, axis, end)) {
          const int node = node_of(contact->cell);
          const double distance = end * lengths[axis] - places_[node][axis];
          link(node, network.add_node(1 << axis), contact->transmissibility, distance * Point<3>::Unit(axis), axis);
        }
    });
  }

  void wrap_round(int axis) {
    for_each_row(box_, axis, [&](const CellBox& row) {
      const std::optional<SideContact> first = side_contact(grid_, row, axis, 0);
      const std::optional<SideContact> last = side_contact(grid_, row, axis, 1);
      if (!first || !last) return;
      const int from = node_of(last->cell);
      const int to = node_of(first->cell);
      const Point<3> step = places_[to] - places_[from] + lengths[axis] * Point<3>::Unit(axis);
      link(from, to, 1 / (1 / first->transmissibility + 1 / last->transmissibility), step, axis);
    });
  }

  // A cell's flux is the mean of those through its two faces.
  VoxelField field_of(int axis, const Vector& correction) const {
    const std::size_t cells = places_.size();
    VoxelField field{.axis = axis, .cells = box_.count, .potential = std::vector(cells, std::nanf("")), .flux = {}};
    for (std::vector<float>& flux : field.flux) flux.resize(cells);
    if (correction.size() == 0) return field;
    for (int node = 0; node < std::ssize(places_); ++node)
      field.potential[node] = static_cast<float>(places_[node][axis] + correction[node]);
    for (std::size_t k = 0; k < network.links.size(); ++k) {
      const StepLink& own = network.links[k];
      const int across = link_axes_[k];
      if (across == Connection::named || std::isnan(correction[own.from])) continue;
      const double drop = correction[own.to] - correction[own.from] + own.step[axis];
      const double flow = own.step[across] < 0 ? own.conductance * drop : -own.conductance * drop;
      for (const int node : {own.from, own.to})
        if (node < std::ssize(places_))
          field.flux[across][node] += static_cast<float>(flow * spans_[node][across] / 2 / network.volumes[node]);
    }
    return field;
  }

private:
  int node_of(const Cell3& cell) const { return static_cast<int>(index_of_cell(within(box_, cell), box_.count)); }
  int node_of(int number) const { return node_of(grid_.cell_of(number)); }

  void link(int from, int to, double conductance, const Point<3>& step, int axis) {
    network.links.push_back(
        {.from = from, .to = to, .conductance = conductance, .least_conductance = conductance, .step = step});
    link_axes_.push_back(axis);
  }

  // Each row is stretched to the mean length.
  void place_cells(int axis) {
    double rows = 0;
    for_each_row(box_, axis, [&](const CellBox& row) {
      double length = 0;
      for_each_cell(row, [&](const Cell3& cell) {
        places_[node_of(cell)][axis] = length + spans_[node_of(cell)][axis] / 2;
        length += spans_[node_of(cell)][axis];
      });
      if (length > 0) for_each_cell(row, [&](const Cell3& cell) { places_[node_of(cell)][axis] /= length; });
      lengths[axis] += length;
      ++rows;
    });
    lengths[axis] /= rows;
    for (Point<3>& place : places_) place[axis] *= lengths[axis];
  }

  const SimulatorGrid& grid_;
  CellBox box_;
  std::vector<Point<3>> spans_; // of each cell, from face to face
  std::vector<Point<3>> places_;
  std::vector<int> link_axes_;
};

std::optional<CellBox> hull_of_active_cells(const SimulatorGrid& grid, const CellBox& box) {
  Cell3 low = grid.points.cells;
  Cell3 end{};
  for_each_cell(box, [&](const Cell3& cell) {
    for (int axis = 0; axis < 3 && grid.is_active(grid.number_of(cell)); ++axis) {
      low[axis] = std::min(low[axis], cell[axis]);
      end[axis] = std::max(end[axis], cell[axis] + 1);
    }
  });
  if (end[0] == 0) return std::nullopt;
  return CellBox{.first = low, .count = {end[0] - low[0], end[1] - low[1], end[2] - low[2]}};
}

} // namespace

std::optional<SideContact> side_contact(const SimulatorGrid& grid, const CellBox& row, int axis, int end) {
  for (int passed = 0; passed < row.count[axis]; ++passed) {
    Cell3 cell = row.first;
    cell[axis] += end == 0 ? passed : row.count[axis] - 1 - passed;
    const int number = grid.number_of(cell);
    if (axis == 2 && (grid.bulk[number] == 0 || grid.is_bridged[number])) continue;
    const Hexahedron corners = grid.points.corners_of(cell);
    const double half =
        half_transmissibility(corners, axis, grid.permeability[number][axis], face_area(corners, axis, end));
    if (half > 0) return SideContact{.cell = number, .transmissibility = half};
    break;
  }
  return std::nullopt;
}

BlockBounds two_point_value(const SimulatorGrid& grid, const CellBox& box, const BlockJob& job,
                            const std::vector<int>& open_axes) {
  TwoPointBlock block(grid, box);
  for (const int axis : job.conditions == CellProblem::fixed ? job.axes : open_axes)
    job.conditions == CellProblem::periodic ? block.wrap_round(axis) : block.add_sides(axis);
  const std::vector<StepFlow> flows = step_flows(job.conditions, job.axes, open_axes);
  std::vector<LeastEnergies> found(flows.size());
  for (std::size_t k = 0; k < flows.size(); ++k) {
    found[k] = least_energies(block.network, flows[k], block.lengths, job.solver);
    if (job.on_progress) job.on_progress({.done = 2.0 * static_cast<double>(flows[k].axes.size())});
  }

  BlockBounds bounds;
  const double per_volume = block.volume > 0 ? 1 / block.volume : 0;
  for (std::size_t k = 0; k < flows.size(); ++k) {
    bounds.upper += found[k].upper * per_volume;
    bounds.connected_fraction += found[k].connected_volume * per_volume;
    if (!job.keeps_fields) continue;
    for (const int axis : flows[k].axes) bounds.fields.push_back(block.field_of(axis, found[k].corrections[axis]));
  }
  bounds.lower = bounds.upper;
  for_each_cell(box, [&](const Cell3& cell) {
    const int number = grid.number_of(cell);
    const Point<3>& diagonal = grid.permeability[number];
    if (!grid.is_active(number) || diagonal.isZero(0)) return;
    bounds.mean_coefficient += grid.bulk[number] * per_volume * diagonal;
    bounds.conducting_fraction += grid.bulk[number] * per_volume;
    bounds.largest_coefficient = std::max(bounds.largest_coefficient, diagonal.maxCoeff());
  });
  return bounds;
}

Point<3> local_permeability(const SimulatorGrid& grid, const CellBox& box) {
  const std::optional<CellBox> hull = hull_of_active_cells(grid, box);
  if (!hull) return Point<3>::Constant(std::nan(""));
  if (count_of(box.count) == 1) return grid.permeability[grid.number_of(box.first)];
  BlockJob job{.conditions = CellProblem::fixed, .axes = {0, 1, 2}, .solver = Solver::automatic, .keeps_fields = false};
  Point<3> found = two_point_value(grid, box, job, job.axes).lower.diagonal();
  for (int axis = 0; axis < 3; ++axis) {
    if (found[axis] > 0 || hull->count[axis] == box.count[axis]) continue;
    job.axes = {axis};
    const auto rows = [&](const CellBox& cells) {
      return static_cast<double>(count_of(cells.count)) / cells.count[axis];
    };
    found[axis] = two_point_value(grid, *hull, job, job.axes).lower(axis, axis) * rows(*hull) / rows(box);
  }
  return found;
}

} // namespace upscaling
