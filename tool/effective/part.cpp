#include "effective/part.hpp"

#include "problem/fine_solver.hpp"

#include <utility>

namespace upscaling {
namespace {

int rim(const LatticeShape& shape, int axis) { return axis < shape.dimension ? 1 : 0; }

class Alone : public Team {
public:
  Alone(const LatticeShape& shape, bool iterative) : shape_(shape), iterative_(iterative) {}

  SiteBox own() const override { return {{}, shape_.sites}; }
  double sum(double value) const override { return value; }
  double sum_before(double /*value*/) const override { return 0; }

  void fill_rim(std::vector<double>& field) const override {
    for (std::size_t axis = 0, stride = 1; shape_.periodic && std::cmp_less(axis, shape_.dimension); ++axis) {
      const std::size_t period = shape_.sites[axis] * stride;
      for (std::size_t slab = 0; slab < field.size(); slab += period + 2 * stride)
        for (std::size_t at = slab; at < slab + stride; ++at) {
          field[at] = field[at + period];
          field[at + period + stride] = field[at + stride];
        }
      stride = period + 2 * stride;
    }
  }

  IterativeSolver solver(SparseMatrix& rows) const override {
    SparseMatrix matrix;
    matrix.swap(rows);
    if (iterative_) return petsc().solver(matrix);
    return [solve = cholesky_solver(matrix)](const Vector& right_side, const Stopping&) -> Vector {
      return solve(right_side);
    };
  }

private:
  LatticeShape shape_;
  bool iterative_;
};

} // namespace

LatticeShape lattice_of(const Block& block, int dimension, bool periodic) {
  LatticeShape shape{dimension, {1, 1, 1}, periodic};
  for (int axis = 0; axis < dimension; ++axis)
    shape.sites[axis] = (block.cells.count[axis] << block.halvings) + (periodic ? 0 : 1);
  return shape;
}

std::unique_ptr<Team> work_alone(const LatticeShape& shape, bool iterative) {
  return std::make_unique<Alone>(shape, iterative);
}

Part::Part(const Grid& grid, const Block& block, const LatticeShape& shape, const Team& team)
    : team_(team), shape_(shape), own_(team.own()) {
  std::array<std::vector<int>, 3> sources; // the grid's cell for each of our places along an axis, or −1
  for (int axis = 0; axis < 3; ++axis) {
    const int halvings = block.halvings * rim(shape, axis);
    const int count = block.cells.count[axis] << halvings;
    const auto source = [&](int index) { return block.cells.first[axis] + (((index + count) % count) >> halvings); };
    const std::vector<double> lines = axis < shape.dimension ? grid.lines(axis) : std::vector<double>{0, 1};
    for (int index = -1; index <= count; ++index)
      widths_[axis].push_back((lines[source(index) + 1] - lines[source(index)]) / (1 << halvings));
    lengths_[axis] = lines[source(count - 1) + 1] - lines[source(0)];
    for (int index = own_.first[axis] - rim(shape, axis);
         index < own_.first[axis] + own_.count[axis] + rim(shape, axis); ++index)
      sources[axis].push_back(shape.periodic || (index >= 0 && index < count) ? source(index) : -1);
    strides_[axis + 1] = strides_[axis] * static_cast<int>(sources[axis].size());
    first_own_ += rim(shape, axis) * strides_[axis];
  }
  const int components = grid.is_isotropic() ? 1 : shape.dimension;
  for (int axis = 0; axis < components; ++axis) k_[axis].reserve(size());
  for (const int k : sources[2])
    for (const int j : sources[1])
      for (const int i : sources[0]) {
        const Point<3> value = std::min({i, j, k}) < 0 ? Point<3>::Zero() : grid.at({i, j, k});
        for (int axis = 0; axis < components; ++axis) k_[axis].push_back(std::isnan(value[axis]) ? 0 : value[axis]);
      }
}

bool Part::is_own(const Cell3& site) const {
  for (int axis = 0; axis < 3; ++axis)
    if (site[axis] < own_.first[axis] || site[axis] >= own_.first[axis] + own_.count[axis]) return false;
  return true;
}

} // namespace upscaling
