// One process's part of a block of cells. Site (i, j, k) stands for that cell and for its lowest corner, so unless the
// block is periodic there is one more site than cells along each axis.
#pragma once

#include "petsc/backend.hpp"
#include "problem/grid.hpp"

namespace upscaling {

// The cells from `first` on, each cut into 2^halvings parts along each axis.
struct Block {
  SiteBox cells;
  int halvings = 0;
};

LatticeShape lattice_of(const Block& block, int dimension, bool periodic);

// A team of one, which solves directly or by PETSc.
std::unique_ptr<Team> work_alone(const LatticeShape& shape, bool iterative);

// Fields have an entry for each own site and for a rim of one site around them.
using Field = std::vector<double>;

class Part {
public:
  // Reads its own cells and their rim. The team must outlive it.
  Part(const Grid& grid, const Block& block, const LatticeShape& shape, const Team& team);

  const Team& team() const { return team_; }
  int dimension() const { return shape_.dimension; }
  bool is_periodic() const { return shape_.periodic; }
  int cells(int axis) const { return static_cast<int>(widths_[axis].size()) - 2; }
  double length(int axis) const { return lengths_[axis]; }
  // From −1 to cells(axis); 1 across a plane.
  double width(int axis, int index) const { return widths_[axis][index + 1]; }

  int size() const { return strides_[3]; }
  int stride(int axis) const { return strides_[axis]; }
  bool is_own(const Cell3& site) const;
  // 0 where there is no active cell.
  double conductivity(int entry, int axis) const { return k_[k_[axis].empty() ? 0 : axis][entry]; }

  // Calls visit(entry, site) for each own site.
  template <class Visit> void for_own(const Visit& visit) const {
    const auto& [first, count] = own_;
    for (int k = 0; k < count[2]; ++k)
      for (int j = 0; j < count[1]; ++j)
        for (int i = 0, entry = first_own_ + j * strides_[1] + k * strides_[2]; i < count[0]; ++i)
          visit(entry + i, Cell3{first[0] + i, first[1] + j, first[2] + k});
  }

private:
  const Team& team_;
  LatticeShape shape_;
  SiteBox own_;
  std::array<int, 4> strides_{1};
  int first_own_ = 0;
  std::array<std::vector<double>, 3> widths_;
  std::array<double, 3> lengths_{};
  std::array<Field, 3> k_; // an empty one equals that along x
};

} // namespace upscaling
