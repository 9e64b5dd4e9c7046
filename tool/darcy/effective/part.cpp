#include "darcy/effective/part.hpp"

namespace upscaling {

LatticeShape lattice_of(const Block& block, int dimension, bool periodic) {
  LatticeShape shape{{1, 1, 1}, dimension == 2, periodic};
  for (int axis = 0; axis < dimension; ++axis)
    shape.sites[lattice_axis(axis, shape.plane)] = (block.cells.count[axis] << block.halvings) + (periodic ? 0 : 1);
  return shape;
}

Part::Part(const Grid& grid, const Block& block, const Team& processes)
    : team(processes), own(team.own()), layout(own.count, team.shape()) {
  const LatticeShape& shape = team.shape();
  Sources sources;
  for (int axis = 0; axis < 3; ++axis) {
    const int along = lattice_axis(axis, shape.plane);
    const int halvings = shape.uses(axis) ? block.halvings : 0;
    const int first = block.cells.first[along];
    const std::vector<double>& lines = grid.lines(along);
    cells[axis] = block.cells.count[along] << halvings;
    lengths[axis] = shape.uses(axis) ? lines[first + block.cells.count[along]] - lines[first] : 1;
    for (int index = own.first[axis] - 1; index <= own.first[axis] + own.count[axis]; ++index) {
      const bool inside = shape.periodic || !shape.uses(axis) || (index >= 0 && index < cells[axis]);
      const int source =
          sources[axis].emplace_back(inside ? first + (((index + cells[axis]) % cells[axis]) >> halvings) : -1);
      widths_[axis].push_back(!shape.uses(axis) ? 1
                                                : (inside ? (lines[source + 1] - lines[source]) / (1 << halvings) : 0));
    }
  }
  read_cells(grid, sources);
  if (grid.volume().reservoir) read_multipliers(grid, sources, block.halvings);
  for (int axis = 0; axis < 3; ++axis)
    mean_coefficient[axis] =
        axis > 0 && k_[axis].size() == 0 ? mean_coefficient[0] : mean_of([&](int entry) { return k_[axis][entry]; });
  conducting_fraction = mean_of([&](int entry) { return conducts(entry) ? 1 : 0; });
}

void Part::read_cells(const Grid& grid, const Sources& sources) {
  const bool plane = team.shape().plane;
  std::vector<int> axes{0};
  if (grid.volume().components > 1) axes = plane ? std::vector{0, 2} : std::vector{0, 1, 2};
  for (const int axis : axes) k_[axis].resize(layout.size);
  const int low = std::ranges::min(sources[0], {}, [](int source) { return static_cast<unsigned>(source); });
  const int span = low < 0 ? 0 : std::ranges::max(sources[0]) - low + 1;
  std::vector<std::array<double, 2>> ranges(sources[2].size(), {HUGE_VAL, 0});
  share_out(static_cast<int>(sources[2].size()), layout.size, [&](int begin, int end) {
    std::vector<Point<3>> row(span);
    for (int k = begin; k < end; ++k)
      for (int j = plane ? 1 : 0; j < (plane ? 2 : layout.count[1] + 2); ++j) {
        const bool inside = sources[1][j] >= 0 && sources[2][k] >= 0 && span > 0;
        if (inside)
          grid.read_row(
              {low, sources[lattice_axis(1, plane)][plane ? k : j], sources[lattice_axis(2, plane)][plane ? j : k]},
              row);
        auto [least_here, most_here] = ranges[k];
        for (const int axis : axes) {
          double* values = &k_[axis][layout.entry({-1, j - 1, k - 1})];
          for (const int source : sources[0]) {
            const double value = inside && source >= 0 ? row[source - low][lattice_axis(axis, plane)] : 0;
            *values++ = value > 0 ? value : 0;
            least_here = value > 0 && value < least_here ? value : least_here;
            most_here = value > most_here ? value : most_here;
          }
        }
        ranges[k] = {least_here, most_here};
      }
  });
  least = -team.max(-std::ranges::min(ranges, {}, [](const auto& range) { return range[0]; })[0]);
  most = team.max(std::ranges::max(ranges, {}, [](const auto& range) { return range[1]; })[1]);
}

// A multiplier below 1 is a thin barrier, which keeps its resistance as the cells beside it are halved.
void Part::read_multipliers(const Grid& grid, const Sources& sources, int halvings) {
  const bool plane = team.shape().plane;
  double smallest = 1;
  for (int axis = 0; axis < 3; ++axis) {
    const int along = lattice_axis(axis, plane);
    if (!team.shape().uses(axis) || grid.volume().reservoir->multipliers[grid.volume_axes()[along]].empty()) continue;
    multipliers_[axis].setOnes(layout.size);
    for (int entry = 0; entry < layout.size; ++entry) {
      const Cell3 site = layout.site(entry);
      Cell3 cell{};
      for (int k = 0; k < 3; ++k) cell[lattice_axis(k, plane)] = sources[k][site[k] + 1];
      if (site[axis] < 0 || std::ranges::min(cell) < 0 || --cell[along] < 0 || sources[axis][site[axis]] != cell[along])
        continue;
      const double factor = grid.multiplier(cell, along);
      multipliers_[axis][entry] = factor >= 1 ? factor : factor / (factor + (1 - factor) * (1 << halvings));
      if (factor > 0) smallest = std::min(smallest, factor);
    }
  }
  least *= -team.max(-smallest);
}

} // namespace upscaling
