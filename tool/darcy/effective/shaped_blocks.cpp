#include "darcy/effective/shaped_blocks.hpp"

#include "darcy/effective/simplex_bounds.hpp"
#include "darcy/effective/two_point_block.hpp"
#include "grid/tetrahedra.hpp"
#include "support/memory.hpp"

namespace upscaling {
namespace {

// Whether the nodes of each side lie on one plane of the bounding box.
bool is_box(const CellTetrahedra& cut) {
  const Point<3> size = bounding_box(cut.mesh.nodes).high;
  for (int side = 0; side < 6; ++side) {
    const int axis = side / 2;
    double least = HUGE_VAL;
    double most = 0;
    for (int node = 0; node < cut.mesh.node_count(); ++node) {
      if ((cut.sides[node] >> side & 1) == 0) continue;
      least = std::min(least, cut.mesh.nodes[node][axis]);
      most = std::max(most, cut.mesh.nodes[node][axis]);
    }
    if (most > box_rounding * size[axis] && least < (1 - box_rounding) * size[axis]) return false;
  }
  return true;
}

Tensor<3> tensor_or_zero(const Grid& grid, const Cell3& cell) {
  const Tensor<3> tensor = grid.tensor_at(cell);
  return tensor.hasNaN() ? Tensor<3>::Zero() : tensor;
}

// Two triangles for each cell of a rectilinear plane.
BlockBounds bounds_in_plane(const Grid& grid, const Block& block, const BlockJob& job) {
  const CellBox& box = block.cells;
  Mesh<2> mesh = box_mesh<2>({0, 0}, {box.count[0], box.count[1]}, {box.count[0], box.count[1]});
  for (Point<2>& node : mesh.nodes)
    for (const int axis : {0, 1}) node[axis] = grid.lines(axis)[box.first[axis] + std::lround(node[axis])];
  std::vector<Tensor<2>> tensors;
  for_each_cell(box,
                [&](const Cell3& cell) { tensors.emplace_back(tensor_or_zero(grid, cell).topLeftCorner<2, 2>()); });
  const auto tensor = [&](int element) { return tensors[element >> (2 * block.halvings + 1)]; };
  return simplex_bounds<2>({.name = grid.name(),
                            .mesh = refine(std::move(mesh), block.halvings).finest(),
                            .tensor = tensor,
                            .open_axes = {0, 1}},
                           job);
}

} // namespace

bool is_more_than_a_lattice(const Grid& grid) {
  return has_true_corners(grid) || grid.volume().off_diagonal || !details_of(grid).beyond_multipliers.empty();
}

ShapedBlocks::ShapedBlocks(const Grid& grid)
    : grid_(grid), layout_(grid, true), cells_(simulator_grid(grid, layout_, details_of(grid).units)) {
  for (int axis = 0; axis < 3; ++axis)
    if (layout_.grid_axis[axis] < grid.dimension()) open_axes_.push_back(axis);
}

bool ShapedBlocks::fits_the_memory(const Block& block) const {
  constexpr double most_elements = 1e8; // the links have indices of 32 bits
  const int dimension = has_true_corners(grid_) ? 3 : grid_.dimension();
  const double elements = std::ldexp(static_cast<double>(count_of(block.cells.count)) * (dimension == 2 ? 2 : 6),
                                     dimension * block.halvings);
  constexpr double always_fit = 1e4;
  return elements < always_fit ||
         (elements < most_elements && bytes_for_simplices(elements, dimension) < available_bytes());
}

// What no rock could do.
Obstacle ShapedBlocks::obstacle_in_connections(const CellBox& box) const {
  Obstacle found = Obstacle::none;
  for_each_cell(box, [&](const Cell3& cell) {
    const int number = cells_.number_of(cell);
    if (!cells_.is_active(number)) return;
    const Eigen::Index closed_axes = (cells_.permeability[number](open_axes_).array() == 0).count();
    if (closed_axes > 0 && closed_axes < std::ssize(open_axes_)) found = Obstacle::closed_cells;
    for (const Connection& connection : cells_.connections_from(number)) {
      const Cell3 other = cells_.cell_of(connection.to);
      if (!holds(box, other)) continue;
      bool leaps = connection.axis == Connection::named;
      for (Cell3 between = cell; connection.axis == 2 && between[2] + 1 < other[2];) {
        ++between[2];
        leaps = leaps || cells_.bulk[cells_.number_of(between)] > 0;
      }
      if (leaps || connection.transmissibility != connection.plain) found = Obstacle::connections;
    }
  });
  return found;
}

BlockBounds ShapedBlocks::solve_in_deck(const CellBox& box, const Block& block, const BlockJob& job) const {
  const auto without_bounds = [&](Obstacle obstacle) {
    BlockBounds value = two_point_value(cells_, box, job, open_axes_);
    value.obstacle = obstacle;
    return value;
  };
  const auto is_active = [&](const Cell3& cell) { return cells_.is_active(cells_.number_of(cell)); };
  if (const Obstacle obstacle = obstacle_in_connections(box); obstacle != Obstacle::none)
    return without_bounds(obstacle);
  std::optional<CellTetrahedra> cut = tetrahedra_of(cells_.points, box, MapAxes(cells_.points), is_active);
  if (!cut) return without_bounds(Obstacle::faults);
  if (!is_box(*cut)) return without_bounds(Obstacle::no_box);
  if (!fits_the_memory(block)) {
    cut.reset();
    return without_bounds(Obstacle::too_large);
  }

  std::vector<Tensor<3>> tensors;
  for_each_cell(box, [&](const Cell3& cell) {
    Tensor<3> own = tensor_or_zero(grid_, layout_.to_grid(cell, layout_.part.count));
    if (grid_.dimension() == 2) own(2, 2) = own(0, 0); // the slab of a plane must not insulate within itself
    tensors.emplace_back(own(layout_.grid_axis, layout_.grid_axis));
  });
  const auto tensor = [&](int element) {
    return tensors[index_of_cell(within(box, cut->cells[element >> (3 * block.halvings)]), box.count)];
  };
  return simplex_bounds<3>({.name = grid_.name(),
                            .mesh = refine(std::move(cut->mesh), block.halvings).finest(),
                            .tensor = tensor,
                            .open_axes = open_axes_},
                           job);
}

BlockBounds ShapedBlocks::solve(const Block& block, const BlockJob& job) const {
  const CellBox box = layout_.from_grid(block.cells);
  BlockJob in_deck = job;
  for (int& axis : in_deck.axes)
    axis = static_cast<int>(std::ranges::find(layout_.grid_axis, axis) - layout_.grid_axis.begin());
  const bool is_flat_plane = grid_.dimension() == 2 && !has_true_corners(grid_);
  BlockBounds bounds = is_flat_plane && obstacle_in_connections(box) == Obstacle::none && fits_the_memory(block)
                           ? bounds_in_plane(grid_, block, job)
                           : to_grid(solve_in_deck(box, block, in_deck));
  if (job.keeps_fields && bounds.fields.empty()) {
    in_deck.on_progress = {};
    bounds.fields = to_grid(two_point_value(cells_, box, in_deck, open_axes_)).fields;
  }
  return bounds;
}

VoxelField ShapedBlocks::to_grid(const VoxelField& field) const {
  VoxelField turned = field;
  turned.axis = layout_.grid_axis[field.axis];
  turned.cells = grid_.cells();
  const float sign = layout_.reversed[field.axis] ? -1 : 1;
  for_each_cell({.first = {}, .count = field.cells}, [&](const Cell3& cell) {
    const std::size_t from = index_of_cell(cell, field.cells);
    const std::size_t to = index_of_cell(layout_.to_grid(cell, field.cells), turned.cells);
    turned.potential[to] = sign * field.potential[from];
    for (int axis = 0; axis < 3; ++axis)
      turned.flux[layout_.grid_axis[axis]][to] = (layout_.reversed[axis] ? -sign : sign) * field.flux[axis][from];
  });
  return turned;
}

BlockBounds ShapedBlocks::to_grid(BlockBounds bounds) const {
  const Cell3& axes = layout_.grid_axis;
  Point<3> signs =
      Point<3>::Ones(); // the tetrahedra lie along the grid's axes, but the two-point value along the deck's
  for (int axis = 0; axis < 3; ++axis)
    if (layout_.reversed[axis] && bounds.obstacle != Obstacle::none) signs[axis] = -1;
  for (Tensor<3>* const tensor : {&bounds.lower, &bounds.upper})
    (*tensor)(axes, axes) = Tensor<3>(signs.asDiagonal() * *tensor * signs.asDiagonal());
  for (Point<3>* const point : {&bounds.mean_coefficient, &bounds.connected_fraction})
    (*point)(axes) = Point<3>(*point);
  for (VoxelField& field : bounds.fields) field = to_grid(field);
  return bounds;
}

} // namespace upscaling
