// Where one process keeps the values of its sites, and of a rim of one site around them. An *entry* is a place in such
// an array, and a *row* is the own sites along the axis 0.
#pragma once

#include "network/communicator.hpp"

#include <cassert>

namespace upscaling {

template <class T> using SiteArray = Eigen::Array<T, Eigen::Dynamic, 1>;

struct Layout {
  Cell3 count;    // of the own sites
  Cell3 stride{}; // 0 along an axis that is not used, so that there each site is its own neighbour
  int first = 0;  // the entry of the first own site
  int size = 1;   // with the rim

  Layout(const Cell3& own, const LatticeShape& shape) : count(own) {
    for (int axis = 0; axis < 3; ++axis) {
      if (!shape.uses(axis)) continue;
      stride[axis] = size;
      first += stride[axis];
      size *= count[axis] + 2;
    }
  }

  // Each index runs from −1 to its count.
  int entry(const Cell3& site) const {
    const int found = first + site[0] + site[1] * stride[1] + site[2] * stride[2];
    assert(found >= 0 && found < size);
    return found;
  }

  Cell3 site(int entry) const {
    const int i = entry % (count[0] + 2) - 1;
    const int j = stride[1] == 0 ? 0 : entry % stride[2] / stride[1] - 1;
    const int k = entry / stride[2] - 1;
    return {i, j, k};
  }

  bool is_own(const Cell3& site) const {
    return std::ranges::min(site) >= 0 && site[0] < count[0] && site[1] < count[1] && site[2] < count[2];
  }
};

} // namespace upscaling
