#include "darcy/lattice/layout.hpp"

namespace upscaling {

// A face takes in the rims of the other axes, so that three passes also fill the edges and the corners.
Halo::Halo(const Layout& layout, const Team& team, const std::vector<int>& extra_sites) : team_(&team) {
  const auto list = [&](int axis, int index) {
    Cell3 low{-1, layout.stride[1] == 0 ? 0 : -1, -1};
    Cell3 high{layout.count[0], layout.stride[1] == 0 ? 0 : layout.count[1], layout.count[2]};
    low[axis] = high[axis] = index;
    std::vector<int> entries;
    for (int k = low[2]; k <= high[2]; ++k)
      for (int j = low[1]; j <= high[1]; ++j)
        for (int i = low[0]; i <= high[0]; ++i) entries.push_back(layout.entry({i, j, k}));
    for (int extra = 0; extra < std::ssize(extra_sites); ++extra)
      if (layout.site(extra_sites[extra])[axis] == index) entries.push_back(layout.size + extra);
    return entries;
  };
  for (int axis = 0; axis < 3; ++axis) {
    if (team.has_neighbour(axis, 0)) faces_[2 * axis] = {list(axis, 0), list(axis, -1)};
    if (team.has_neighbour(axis, 1))
      faces_[2 * axis + 1] = {list(axis, layout.count[axis] - 1), list(axis, layout.count[axis])};
  }
}

std::vector<int> Halo::ghosts() const {
  std::vector<int> entries;
  for (const Face& face : faces_) entries.insert(entries.end(), face.ghosts.begin(), face.ghosts.end());
  return entries;
}

void Halo::collect(double* values) const {
  for (int face = 5; face >= 0; --face) {
    move(face, values, faces_[face].ghosts, faces_[face ^ 1].own, [](double& to, double from) { to += from; });
    for (const int entry : faces_[face].ghosts) values[entry] = 0;
  }
}

} // namespace upscaling
