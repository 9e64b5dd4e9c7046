// What the processes put together once the blocks are solved.
#pragma once

#include "upscaling/effective.hpp"

namespace upscaling {

BlockTensor zero_block();

// Each process has filled some of the blocks, and left the others zero. Their label shares are found apart.
void gather(std::vector<BlockTensor>& blocks);

// Each process counts the labels of some layers, so that none reads the whole grid.
void add_label_shares(BlockTensors& result, const Processes& processes);

} // namespace upscaling
