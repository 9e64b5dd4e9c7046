// Cuts a grid into blocks, and shares them among threads and processes.
#include "darcy/effective/block_runner.hpp"
#include "darcy/effective/gathering.hpp"
#include "darcy/value_rule.hpp"
#include "output/input_error.hpp"
#include "output/text.hpp"

namespace upscaling {

double BlockTensor::width(int axis) const {
  const double sum = upper(axis, axis) + lower(axis, axis);
  return sum == 0 ? 0 : 2 * std::abs(upper(axis, axis) - lower(axis, axis)) / sum;
}

CellBox BlockTensors::cells_of(std::size_t block) const {
  CellBox box;
  for (int axis = 0; axis < 3; block /= cuts[axis++].size() - 1) {
    const std::size_t index = block % (cuts[axis].size() - 1);
    box.first[axis] = cuts[axis][index];
    box.count[axis] = cuts[axis][index + 1] - cuts[axis][index];
  }
  return box;
}

BlockTensor effective(const Grid& grid, const CellBox& cells, const EffectiveOptions& options, const Context& context) {
  for (int axis = 0; axis < 3; ++axis)
    if (cells.first[axis] < 0 || cells.count[axis] < 1 || cells.count[axis] > grid.cells()[axis] - cells.first[axis])
      throw InputError("{}: the box of cells does not lie in the grid", grid.name());
  BlockRunner runner(grid, options, context, 1, nullptr);
  runner.check_size(cells);
  return runner.solve(cells);
}

BlockTensors effective(const Grid& grid, const EffectiveOptions& options, const Context& context) {
  BlockTensors result{
      grid, options.conditions, {}, {}, {}, {}, grid.volume().left_out, has_multipliers(grid, {{}, grid.cells()})};
  std::size_t count = 1;
  CellBox largest;
  for (int axis = 0; axis < 3; ++axis) {
    // A section has two axes of its own, but a third count shows that those of its volume are meant.
    const int blocks = options.blocks[options.blocks[2] > 1 ? grid.volume_axes()[axis] : axis];
    if (blocks < 1 || blocks > grid.cells()[axis])
      throw InputError("⟦blocks {}⟧: the grid has {} cells", fmt::join(options.blocks, ","),
                       fmt::join(grid.cells(), " x "));
    for (std::int64_t k = 0; k <= blocks; ++k)
      result.cuts[axis].push_back(static_cast<int>(k * grid.cells()[axis] / blocks));
    largest.count[axis] = (grid.cells()[axis] + blocks - 1) / blocks;
    count *= blocks;
  }
  BlockRunner runner(grid, options, context, count, options.keep_fields ? &result.fields : nullptr);
  const Processes& processes = runner.processes();
  const int side_by_side = runner.check_size(largest);
  if (processes.size == 1) warn_of_values(grid, context);
  for (int axis = 0; axis < grid.dimension() && result.has_multipliers; ++axis)
    if (const std::vector<double>& factors = grid.volume().reservoir->multipliers[grid.volume_axes()[axis]];
        !factors.empty() && std::ranges::max(factors) > 1) {
      result.left_out.emplace_back("multipliers above 1, which no rock can have: the two-point value applies them, but "
                                   "neither value is then a bound");
      break;
    }

  result.axes = runner.axes();
  const BlockTensor empty{Tensor<3>::Zero(), Tensor<3>::Zero(), Tensor<3>::Zero(), Point<3>::Zero(),
                          Point<3>::Zero(),  Point<3>::Zero(),  Point<3>::Zero()};
  result.blocks.assign(count, empty);
  const int step = runner.shares_blocks() ? 1 : processes.size;
  const int first = runner.shares_blocks() ? 0 : processes.rank;
  const auto solve = [&](int k) { result.blocks[first + k * step] = runner.solve(result.cells_of(first + k * step)); };
  const int own = (static_cast<int>(count) - first + step - 1) / step;
  if (runner.shares_blocks() || side_by_side < thread_count() || own < thread_count() ||
      context.solver == Solver::petsc)
    for (int k = 0; k < own; ++k) solve(k); // each on all threads
  else
    parallel_for(own, solve);
  if (step > 1) gather(result.blocks);

  add_label_shares(result, processes);
  std::ranges::sort(result.fields, {}, &VoxelField::axis);
  result.meets_tolerance = options.tolerance == 0 || std::ranges::all_of(result.blocks, [&](const BlockTensor& block) {
                             return widest_bracket(block, result.axes) < options.tolerance;
                           });
  return result;
}

} // namespace upscaling
