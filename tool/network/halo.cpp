#include "network/halo.hpp"

namespace upscaling {
namespace {

// The entries that have this index along the axis. They take in the rims of the other axes, so that three exchanges
// also fill the edges and the corners.
std::vector<int> layer_of(const Layout& layout, const std::vector<int>& extra_sites, int axis, int index) {
  Cell3 low{-1, -1, -1};
  Cell3 high = layout.count;
  if (layout.stride[1] == 0) {
    low[1] = 0;
    high[1] = 0;
  }
  low[axis] = index;
  high[axis] = index;
  std::vector<int> entries;
  for (int k = low[2]; k <= high[2]; ++k)
    for (int j = low[1]; j <= high[1]; ++j)
      for (int i = low[0]; i <= high[0]; ++i) entries.push_back(layout.entry({i, j, k}));
  for (int extra = 0; extra < std::ssize(extra_sites); ++extra)
    if (layout.site(extra_sites[extra])[axis] == index) entries.push_back(layout.size + extra);
  return entries;
}

} // namespace

Halo::Halo(const Layout& layout, const Communicator& communicator, const std::vector<int>& extra_sites)
    : communicator_(&communicator) {
  assert(std::ranges::is_sorted(extra_sites));
  for (int axis = 0; axis < 3; ++axis) {
    const auto layer = [&](int index) { return layer_of(layout, extra_sites, axis, index); };
    const int count = layout.count[axis];
    if (communicator.has_neighbour(axis, 0)) faces_[2 * axis] = {.own = layer(0), .ghosts = layer(-1)};
    if (communicator.has_neighbour(axis, 1)) faces_[2 * axis + 1] = {.own = layer(count - 1), .ghosts = layer(count)};
  }
}

std::vector<int> Halo::ghosts() const {
  std::vector<int> entries;
  for (const Face& face : faces_) entries.insert(entries.end(), face.ghosts.begin(), face.ghosts.end());
  return entries;
}

} // namespace upscaling
