// Solves the blocks of one grid, each refined as far as the options ask and the memory allows.
#pragma once

#include "darcy/effective/shaped_blocks.hpp"

#include <mutex>

namespace upscaling {

// The axes that `letters` name, or all of so many dimensions.
std::vector<int> axes_named(const std::string& letters, int dimension);

struct SolvedBlock {
  BlockTensor tensor;
  std::vector<VoxelField> fields;
};

// Its arguments must outlive it. Several threads may solve blocks at once.
class BlockRunner {
public:
  BlockRunner(const Grid& grid, const EffectiveOptions& options, const Context& context, std::size_t blocks);

  const std::vector<int>& axes() const { return job_.axes; }
  const Processes& processes() const { return processes_; }
  // Blocks that are few are shared by all processes, in turn. Otherwise each process takes some whole.
  bool shares_blocks() const { return shares_blocks_; }

  // Refuses a block that cannot fit. Returns how many like it can be solved side by side.
  int check_size(const CellBox& cells) const;
  SolvedBlock solve(const CellBox& cells);
  // Reports the end, which the sum of the fractions may miss by round-off.
  void finish();

private:
  double solves_per_block() const { return 2.0 * static_cast<double>(axes().size()); }
  int check_size_of_shaped(const Block& block) const;
  double sites_of(const Block& block) const;
  LatticeShape shape_of(const Block& block) const;
  double bytes_of_whole(const Block& block) const;
  double bytes_on_this_machine(const Block& block) const;
  bool all_agree(bool own_opinion) const;
  bool is_worth_refining(Block block, double width, double width_before) const;
  bool each_process_takes_networks(const Block& block) const;
  void advance(const ProgressStep& step);
  BlockBounds bounds_of_one_cell(const Cell3& cell);
  SolvedBlock solve_once(const Block& block);

  const Grid& grid_;
  const EffectiveOptions& options_;
  const Context& context_;
  Processes processes_;
  BlockJob job_;
  bool shares_blocks_;
  std::optional<ShapedBlocks> shaped_; // if the grid is more than a lattice
  std::mutex lock_;
  bool has_informed_ = false;
  double done_ = 0;
  double planned_ = 0;
};

} // namespace upscaling
