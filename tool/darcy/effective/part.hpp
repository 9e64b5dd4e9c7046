// One process's part of a block of cells. Site (i, j, k) stands for that cell and for its lowest corner, so unless the
// block is periodic there is one more site than cells along each axis. Axes are the lattice's.
#pragma once

#include "darcy/lattice/layout.hpp"

namespace upscaling {

// Some cells of a grid, each cut into 2^halvings parts along each axis.
struct Block {
  CellBox cells;
  int halvings = 0;
};

// A plane's y is the lattice's axis 2. The same exchange leads back.
inline int lattice_axis(int axis, bool plane) { return plane && axis > 0 ? 3 - axis : axis; }
LatticeShape lattice_of(const Block& block, int dimension, bool periodic);

class Part {
public:
  // Reads its own cells and their rim. The team must outlive it.
  Part(const Grid& grid, const Block& block, const Team& processes);

  const Team& team;
  const CellBox own;
  const Layout layout;
  Cell3 cells{}; // of the whole block
  std::array<double, 3> lengths{};
  // Over all processes.
  double most = 0;
  double least = 0; // of those that are positive
  Point<3> mean_coefficient;
  double conducting_fraction = 0;

  // By the index of an own site or of the rim; 0 outside the block, and 1 across a plane.
  double width(int axis, int index) const { return widths_[axis][index + 1]; }
  // 0 where there is no active cell.
  const SiteArray<double>& conductivity(int axis) const { return k_[k_[axis].size() > 0 ? axis : 0]; }
  bool conducts(int entry) const {
    return conductivity(0)[entry] + conductivity(1)[entry] + conductivity(2)[entry] > 0;
  }
  // Of the flow between a cell and the one below it.
  double multiplier(int entry, int axis) const { return multipliers_[axis].size() > 0 ? multipliers_[axis][entry] : 1; }
  bool is_open(int entry, int axis) const {
    return conductivity(axis)[entry] > 0 && conductivity(axis)[entry - layout.stride[axis]] > 0 &&
           multiplier(entry, axis) > 0;
  }
  // The share of the block's volume, over all processes, in which weight(entry) is 1.
  template <class Weight> double mean_of(const Weight& weight) const {
    return team.sum(sum_rows(layout, [&](int first, int j, int k) {
      double sum = 0;
      for (int i = 0; i < layout.count[0]; ++i) sum += width(0, i) * weight(first + i);
      return sum * width(1, j) * width(2, k);
    })) / (lengths[0] * lengths[1] * lengths[2]);
  }

private:
  using Sources = std::array<std::vector<int>, 3>; // the grid's cell for each of our places along an axis, or −1
  void read_cells(const Grid& grid, const Sources& sources);
  void read_multipliers(const Grid& grid, const Sources& sources, int halvings);

  std::array<std::vector<double>, 3> widths_;
  std::array<SiteArray<double>, 3> k_; // an empty one equals the first
  std::array<SiteArray<double>, 3> multipliers_;
};

} // namespace upscaling
