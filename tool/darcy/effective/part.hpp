// One process's part of a block of cells. Site (i, j, k) stands for that cell and for its lowest corner, so unless the
// block is periodic there is one more site than cells along each axis. Axes are the lattice's.
#pragma once

#include "network/loops.hpp"

namespace upscaling {

// Some cells of a grid, each cut into 2^halvings parts along each axis.
struct Block {
  CellBox cells;
  int halvings = 0;
};

LatticeShape lattice_of(const Block& block, int dimension, bool periodic);

class Part {
public:
  // Reads its own cells and their rim. The communicator must outlive it.
  Part(const Grid& grid, const Block& block, const Communicator& processes);

  const Communicator& communicator;
  const CellBox own;
  const Layout layout;
  // All these are of the whole block.
  Cell3 cells{};
  std::array<double, 3> lengths{};
  double most = 0;     // the largest conductivity
  double least = 0;    // the least that is positive, times the least such multiplier
  double flatness = 1; // the widest side of a cell over the narrowest
  Point<3> mean_coefficient;
  double conducting_fraction = 0;

  const LatticeShape& shape() const { return communicator.shape(); }
  double volume() const { return lengths[0] * lengths[1] * lengths[2]; }
  // By the index of an own site or of the rim; 0 outside the block, and 1 across a plane.
  double width(int axis, int index) const { return widths_[axis][index + 1]; }

  bool is_isotropic() const { return conductivities_[2].size() == 0; }
  // 0 where there is no active cell.
  const SiteArray<double>& conductivity(int axis) const {
    return conductivities_[conductivities_[axis].size() > 0 ? axis : 0];
  }
  bool conducts(int entry) const {
    return conductivity(0)[entry] + conductivity(1)[entry] + conductivity(2)[entry] > 0;
  }
  // Of the flow between a cell and the one below it.
  double multiplier(int entry, int axis) const { return multipliers_[axis].size() > 0 ? multipliers_[axis][entry] : 1; }
  bool is_open(int entry, int axis) const {
    return conductivity(axis)[entry] > 0 && conductivity(axis)[entry - layout.stride[axis]] > 0 &&
           multiplier(entry, axis) > 0;
  }

  // The mean of value(entry) over the block's volume.
  template <class Value> double mean_of(const Value& value) const {
    const double own_integral = sum_rows(layout, [&](int first, int j, int k) {
      double sum = 0;
      for (int i = 0; i < layout.count[0]; ++i) sum += width(0, i) * value(first + i);
      return sum * width(1, j) * width(2, k);
    });
    return communicator.sum(own_integral) / volume();
  }

private:
  struct Range;
  static constexpr int outside = -1;

  void lay_out_axis(const Grid& grid, const Block& block, int axis);
  // The grid's cell at an own site or in the rim. Some of its indices may be `outside`.
  Cell3 cell_at(const Cell3& site) const;
  void read_cells(const Grid& grid);
  void store_row(std::span<const Point<3>> row, int first_cell, int first_entry, Range& range);
  // Returns the least that is positive.
  double read_multipliers(const Grid& grid, int axis, int halvings);

  std::array<std::vector<int>, 3> cell_indices_; // the grid's, for each of our places along an axis
  std::array<std::vector<double>, 3> widths_;
  std::array<SiteArray<double>, 3> conductivities_; // an empty one equals the first
  std::array<SiteArray<double>, 3> multipliers_;
};

} // namespace upscaling
