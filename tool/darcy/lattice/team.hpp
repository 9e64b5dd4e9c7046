// The processes that share a lattice of sites.
#pragma once

#include "upscaling/grid.hpp"

namespace upscaling {

// A plane lies along the axes 0 and 2, so that its rows are shared out as the planes of a solid are.
struct LatticeShape {
  Cell3 sites{};
  bool plane = false;
  bool periodic = false;

  bool uses(int axis) const { return !plane || axis != 1; }
  double size() const { return 1.0 * sites[0] * sites[1] * sites[2]; }
};

// An approximate inverse of a matrix.
struct MatrixPreconditioner {
  std::function<Vector(const Vector&)> apply;
  int most_steps = 1000; // of conjugate gradients
};

// All processes make each call together. This base is a team of one.
class Team {
public:
  explicit Team(const LatticeShape& shape) : shape_(shape) {}
  virtual ~Team() = default;
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  const LatticeShape& shape() const { return shape_; }
  virtual bool is_alone() const { return true; }
  virtual CellBox own() const { return {{}, shape_.sites}; }
  // `side` is 0 for the low end of the axis, and 1 for the high one.
  bool has_neighbour(int axis, int side) const {
    const CellBox box = own();
    return shape_.uses(axis) &&
           (shape_.periodic ||
            (side == 0 ? box.first[axis] > 0 : box.first[axis] + box.count[axis] < shape_.sites[axis]));
  }
  // Sends to the neighbour on that side, and receives from the one opposite.
  virtual void pass(int /*axis*/, int /*side*/, std::span<const std::byte> out, std::span<std::byte> in) const {
    std::ranges::copy(out, in.begin());
  }
  virtual double sum(double value) const { return value; }
  virtual double max(double value) const { return value; }
  virtual double sum_before(double /*value*/) const { return 0; } // over the processes of lower rank

private:
  LatticeShape shape_;
};

} // namespace upscaling
