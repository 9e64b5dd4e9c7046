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

// The lattice's axis for one of a grid: a plane's y is the axis 2. The same exchange leads back.
inline int lattice_axis(int axis, bool plane) { return plane && axis > 0 ? 3 - axis : axis; }

// All processes make each call together. This base class is that of a process that works alone.
class Communicator {
public:
  explicit Communicator(const LatticeShape& shape) : shape_(shape) {}
  virtual ~Communicator() = default;
  Communicator(const Communicator&) = delete;
  Communicator& operator=(const Communicator&) = delete;

  const LatticeShape& shape() const { return shape_; }
  virtual bool is_alone() const { return true; }
  // The sites of this process.
  virtual CellBox own() const { return {.first = {}, .count = shape_.sites}; }

  // `side` is 0 for the low end of the axis, and 1 for the high one.
  bool has_neighbour(int axis, int side) const {
    if (!shape_.uses(axis)) return false;
    if (shape_.periodic) return true;
    const CellBox box = own();
    if (side == 0) return box.first[axis] > 0;
    return box.first[axis] + box.count[axis] < shape_.sites[axis];
  }

  // Sends to the neighbour on that side, and receives from the one opposite.
  virtual void exchange(int /*axis*/, int /*side*/, std::span<const std::byte> out, std::span<std::byte> in) const {
    std::ranges::copy(out, in.begin());
  }
  virtual double sum(double value) const { return value; }
  virtual double max(double value) const { return value; }
  double min(double value) const { return -max(-value); }
  // Over the processes of lower rank.
  virtual double sum_before(double /*value*/) const { return 0; }

private:
  LatticeShape shape_;
};

} // namespace upscaling
