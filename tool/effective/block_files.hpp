// A tensor for each block, written for other programs.
#pragma once

#include "effective/bounds.hpp"

namespace upscaling {

struct BlockTensors {
  int dimension = 3;
  Conditions conditions = Conditions::fixed;
  std::array<std::vector<double>, 3> lines{}; // the places of the blocks' faces; a plane is 1 thick
  std::vector<Bounds> bounds{};               // x runs fastest
};

// An entry of a symmetric tensor.
struct Entry {
  std::string name; // xx, xy, …
  int row;
  int column;
};
// Those that the conditions give: the diagonal, and then the others.
std::vector<Entry> entries_of(const BlockTensors& blocks);

inline const std::vector<std::string> block_formats{".grdecl", ".csv", ".npy", ".vtu"};

// GRDECL and .npy hold one tensor for each block, which is `chosen`. The others hold both.
void write_blocks(const Path& file, const BlockTensors& blocks, Tensor<3> Bounds::*chosen);

} // namespace upscaling
