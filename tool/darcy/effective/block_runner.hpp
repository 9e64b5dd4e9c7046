// Solves the blocks of one grid, each refined as far as the options ask and the memory allows.
#pragma once

#include "darcy/effective/bounds.hpp"

#include <mutex>

namespace upscaling {

double widest_bracket(const BlockTensor& block, const std::vector<int>& axes);
// Whether any face within the box has one.
bool has_multipliers(const Grid& grid, const CellBox& box);

// Its arguments must outlive it. Several threads may solve blocks at once.
class BlockRunner {
public:
  BlockRunner(const Grid& grid, const EffectiveOptions& options, const Context& context, std::size_t blocks,
              std::vector<VoxelField>* fields);

  const std::vector<int>& axes() const { return job_.axes; }
  const Processes& processes() const { return processes_; }
  // Blocks that are few are shared by all processes, in turn. Otherwise each process takes some whole.
  bool shares_blocks() const { return shared_; }

  // Refuses a block that cannot fit. Returns how many like it can be solved side by side.
  int check_size(const CellBox& cells) const;
  BlockTensor solve(const CellBox& cells);

private:
  double sites_of(const Block& block) const;
  LatticeShape shape_of(const Block& block) const;
  double bytes_of(const Block& block) const; // on this machine
  bool is_worth_refining(Block block, double width, double width_before) const;
  void advance(double done, double planned = 0);
  BlockTensor of_one_cell(const Block& block);
  BlockTensor solve(const Block& block);

  const Grid& grid_;
  const EffectiveOptions& options_;
  const Context& context_;
  Processes processes_;
  BlockJob job_;
  bool shared_;
  std::mutex lock_;
  bool informed_ = false;
  double done_ = 0;
  double planned_ = 0;
};

} // namespace upscaling
