// Cuts a grid into blocks, and shares them among threads and processes.
#include "darcy/effective/block_runner.hpp"
#include "darcy/effective/block_tensor.hpp"
#include "darcy/effective/gathering.hpp"
#include "grid/cell_box.hpp"
#include "grid/multipliers.hpp"
#include "support/input_error.hpp"

namespace upscaling {
namespace {

Cuts cuts_into(const Grid& grid, const Cell3& blocks) {
  // A section has two axes of its own, but a third count shows that those of its volume are meant.
  const bool counts_by_volume = blocks[2] > 1;
  Cuts cuts;
  for (int axis = 0; axis < 3; ++axis) {
    const int count = blocks[counts_by_volume ? grid.volume_axes()[axis] : axis];
    if (count < 1 || count > grid.cells()[axis])
      throw InputError("⟦blocks {}⟧: the grid has {} cells", fmt::join(blocks, ","), fmt::join(grid.cells(), " x "));
    cuts[axis] = even_cuts(grid.cells()[axis], count);
  }
  return cuts;
}

CellBox largest_block(const Grid& grid, const Cell3& counts) {
  CellBox box;
  for (int axis = 0; axis < 3; ++axis) box.count[axis] = (grid.cells()[axis] + counts[axis] - 1) / counts[axis];
  return box;
}

// Only along its axis does a cylinder have two opposite sides.
EffectiveOptions along_the_core(const Grid& grid, EffectiveOptions options) {
  if (!grid.volume().sample) return options;
  const std::string axis(1, "xyz"[grid.volume().sample->axis]);
  if (options.axes.empty()) options.axes = axis;
  if (options.axes != axis || options.conditions != CellProblem::fixed || options.blocks != Cell3{1, 1, 1})
    throw InputError("a ⟦core⟧ has an effective value only as one block, along its own axis {}, and with ⟦conditions "
                     "fixed⟧; ⟦crop⟧ cuts a box out of it",
                     axis);
  return options;
}

// From the whole box to the share of it that the sample fills. Tortuosity is a ratio of two such figures.
void refer_to_sample(BlockTensor& block, double share) {
  for (Tensor<3>* const tensor : {&block.lower, &block.upper, &block.estimate}) *tensor /= share;
  block.mean_coefficient /= share;
  block.connected_fraction /= share;
  block.formation_factor *= share;
  block.conducting_fraction /= share;
  for (auto& [label, of_cells] : block.label_shares) of_cells /= share;
}

// Fills the blocks, of which this process solves its share. `side_by_side` of them fit the memory.
void solve_blocks(BlockRunner& runner, int side_by_side, Solver solver, BlockTensors& result) {
  const int stride = runner.shares_blocks() ? 1 : runner.processes().size;
  const int first = runner.shares_blocks() ? 0 : runner.processes().rank;
  const int own = (static_cast<int>(result.blocks.size()) - first + stride - 1) / stride;
  const auto solve = [&](int k) {
    const int block = first + k * stride;
    SolvedBlock solved = runner.solve(result.cells_of(block));
    result.blocks[block] = std::move(solved.tensor);
    if (!solved.fields.empty()) result.fields = std::move(solved.fields); // there is only one block then
  };
  const bool fills_all_threads = std::min(side_by_side, own) >= thread_count();
  if (fills_all_threads && !runner.shares_blocks() && solver != Solver::petsc)
    parallel_for(own, solve);
  else
    for (int k = 0; k < own; ++k) solve(k); // each on all threads
  if (stride > 1) gather(result.blocks);
  runner.finish();
}

BlockTensors effective_in_blocks(const Grid& grid, const EffectiveOptions& options, const Context& context) {
  const Cuts cuts = cuts_into(grid, options.blocks);
  const Cell3 counts = block_counts(cuts);
  const std::size_t count = std::size_t{1} * counts[0] * counts[1] * counts[2];
  BlockRunner runner(grid, options, context, count);
  const int side_by_side = runner.check_size(largest_block(grid, counts));
  if (runner.processes().size == 1) warn_of_values(grid, context);

  BlockTensors result{.grid = grid,
                      .conditions = options.conditions,
                      .axes = runner.axes(),
                      .cuts = cuts,
                      .blocks = std::vector(count, zero_block()),
                      .left_out = grid.volume().left_out,
                      .has_multipliers = !is_more_than_a_lattice(grid) && has_multipliers(grid, all_cells(grid))};
  if (result.has_multipliers && has_multipliers_above_one(grid))
    result.left_out.emplace_back("multipliers above 1, which no rock can have: the two-point value applies them, but "
                                 "neither value is then a bound");
  solve_blocks(runner, side_by_side, context.solver, result);
  if (grid.volume().off_diagonal && !why_no_bounds(result).empty())
    result.left_out.emplace_back("the tensors' entries off the diagonal, which the two-point value cannot apply");
  if (grid.volume().off_diagonal && options.keep_fields)
    context.warn(std::string("the fields are those of the two-point scheme, which sees only the tensors' diagonals"));
  add_label_shares(result, runner.processes());
  if (grid.volume().sample) refer_to_sample(result.blocks.front(), grid.volume().sample->share);
  const auto is_too_wide = [&](const BlockTensor& block) {
    return widest_bracket(block, result.axes) >= options.tolerance;
  };
  result.meets_tolerance = options.tolerance == 0 || std::ranges::none_of(result.blocks, is_too_wide);
  return result;
}

} // namespace

CellBox BlockTensors::cells_of(std::size_t block) const { return cells_of_block(cuts, block); }

BlockTensor effective(const Grid& grid, const CellBox& cells, const EffectiveOptions& options, const Context& context) {
  for (int axis = 0; axis < 3; ++axis)
    if (cells.first[axis] < 0 || cells.count[axis] < 1 || cells.count[axis] > grid.cells()[axis] - cells.first[axis])
      throw InputError("{}: the box of cells does not lie in the grid", grid.name());
  EffectiveOptions without_fields = options;
  without_fields.keep_fields = false;
  BlockRunner runner(grid, without_fields, context, 1);
  runner.check_size(cells);
  BlockTensor tensor = runner.solve(cells).tensor;
  runner.finish();
  return tensor;
}

BlockTensors effective(const Grid& grid, const EffectiveOptions& options, const Context& context) {
  return effective_in_blocks(grid, along_the_core(grid, options), context);
}

} // namespace upscaling
