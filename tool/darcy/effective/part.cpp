#include "darcy/effective/part.hpp"

#include "grid/cell_box.hpp"
#include "grid/multipliers.hpp"

namespace upscaling {
namespace {

// A multiplier m below 1 is a thin barrier, which adds 1/m − 1 times the resistance between the centres of two cells.
// It keeps that resistance as the cells beside it are halved.
double refined_multiplier(double multiplier, int halvings) {
  if (multiplier >= 1) return multiplier;
  return multiplier / (multiplier + (1 - multiplier) * (1 << halvings));
}

} // namespace

// Of the positive conductivities.
struct Part::Range {
  double least = HUGE_VAL;
  double most = 0;
};

LatticeShape lattice_of(const Block& block, int dimension, bool periodic) {
  LatticeShape shape{.sites = {1, 1, 1}, .plane = dimension == 2, .periodic = periodic};
  for (int axis = 0; axis < dimension; ++axis) {
    const int cells = block.cells.count[axis] << block.halvings;
    shape.sites[lattice_axis(axis, shape.plane)] = periodic ? cells : cells + 1;
  }
  return shape;
}

Part::Part(const Grid& grid, const Block& block, const Communicator& processes)
    : communicator(processes), own(processes.own()), layout(own.count, processes.shape()),
      flatness(flatness_of(grid, block.cells)) {
  for (int axis = 0; axis < 3; ++axis) lay_out_axis(grid, block, axis);
  read_cells(grid);
  double least_multiplier = 1;
  for (int axis = 0; axis < 3; ++axis)
    least_multiplier = std::min(least_multiplier, read_multipliers(grid, axis, block.halvings));
  least *= communicator.min(least_multiplier);

  mean_coefficient.setConstant(mean_of([&](int entry) { return conductivities_[0][entry]; }));
  for (int axis = 1; axis < 3; ++axis)
    if (conductivities_[axis].size() > 0)
      mean_coefficient[axis] = mean_of([&](int entry) { return conductivities_[axis][entry]; });
  conducting_fraction = mean_of([&](int entry) { return conducts(entry) ? 1 : 0; });
}

void Part::lay_out_axis(const Grid& grid, const Block& block, int axis) {
  const int along = lattice_axis(axis, shape().plane);
  const int first = block.cells.first[along];
  if (!shape().uses(axis)) {
    cells[axis] = 1;
    lengths[axis] = 1;
    cell_indices_[axis].assign(3, first);
    widths_[axis].assign(3, 1);
    return;
  }
  const std::vector<double>& lines = grid.lines(along);
  cells[axis] = block.cells.count[along] << block.halvings;
  lengths[axis] = lines[first + block.cells.count[along]] - lines[first];
  for (int index = own.first[axis] - 1; index <= own.first[axis] + own.count[axis]; ++index) {
    const int wrapped = (index + cells[axis]) % cells[axis];
    if (wrapped != index && !shape().periodic) {
      cell_indices_[axis].push_back(outside);
      widths_[axis].push_back(0);
      continue;
    }
    const int cell = first + (wrapped >> block.halvings);
    cell_indices_[axis].push_back(cell);
    widths_[axis].push_back((lines[cell + 1] - lines[cell]) / (1 << block.halvings));
  }
}

Cell3 Part::cell_at(const Cell3& site) const {
  Cell3 cell{};
  for (int axis = 0; axis < 3; ++axis) cell[lattice_axis(axis, shape().plane)] = cell_indices_[axis][site[axis] + 1];
  return cell;
}

void Part::read_cells(const Grid& grid) {
  for (int axis = 0; axis < 3; ++axis)
    if (axis == 0 || (grid.volume().components > 1 && shape().uses(axis))) conductivities_[axis].resize(layout.size);
  std::vector<int> along_row = cell_indices_[0];
  std::erase(along_row, outside);
  const int first_cell = along_row.empty() ? 0 : std::ranges::min(along_row);
  const int row_length = along_row.empty() ? 0 : std::ranges::max(along_row) - first_cell + 1;
  const int rim_in_y = shape().plane ? 0 : 1;

  std::vector<Range> ranges(layout.count[2] + 2); // of each plane
  share_out(static_cast<int>(ranges.size()), layout.size, [&](int begin, int end) {
    std::vector<Point<3>> row(row_length);
    for (int k = begin - 1; k < end - 1; ++k)
      for (int j = -rim_in_y; j < layout.count[1] + rim_in_y; ++j) {
        Cell3 cell = cell_at({0, j, k});
        cell[0] = first_cell;
        if (std::ranges::min(cell) == outside)
          std::ranges::fill(row, Point<3>::Zero());
        else
          grid.read_row(cell, row);
        store_row(row, first_cell, layout.entry({-1, j, k}), ranges[k + 1]);
      }
  });
  least = communicator.min(std::ranges::min(ranges, {}, &Range::least).least);
  most = communicator.max(std::ranges::max(ranges, {}, &Range::most).most);
}

void Part::store_row(std::span<const Point<3>> row, int first_cell, int first_entry, Range& range) {
  Range found = range; // a local one stays in registers
  const std::vector<int>& cells_of_row = cell_indices_[0];
  for (int axis = 0; axis < 3; ++axis) {
    if (conductivities_[axis].size() == 0) continue;
    const int along = lattice_axis(axis, shape().plane);
    double* const values = &conductivities_[axis][first_entry];
    for (std::size_t i = 0; i < cells_of_row.size(); ++i) {
      const double value = cells_of_row[i] == outside ? 0 : row[cells_of_row[i] - first_cell][along];
      const bool is_positive = value > 0; // an inactive cell has NaN
      values[i] = is_positive ? value : 0;
      found.least = std::min(found.least, is_positive ? value : HUGE_VAL);
      found.most = std::max(found.most, values[i]);
    }
  }
  range = found;
}

double Part::read_multipliers(const Grid& grid, int axis, int halvings) {
  const int along = lattice_axis(axis, shape().plane);
  if (!shape().uses(axis) || !has_multipliers_along(grid, along)) return 1;
  double least_positive = 1;
  multipliers_[axis].setOnes(layout.size);
  for (int entry = 0; entry < layout.size; ++entry) {
    Cell3 site = layout.site(entry);
    if (site[axis] < 0) continue;
    const Cell3 cell = cell_at(site);
    --site[axis];
    const Cell3 below = cell_at(site);
    // Faces within a refined cell, and those round a periodic block, have none.
    if (std::ranges::min(below) == outside || below[along] + 1 != cell[along]) continue;
    const double multiplier = grid.multiplier(below, along);
    multipliers_[axis][entry] = refined_multiplier(multiplier, halvings);
    if (multiplier > 0) least_positive = std::min(least_positive, multiplier);
  }
  return least_positive;
}

} // namespace upscaling
