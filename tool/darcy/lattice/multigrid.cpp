// Each coarser level merges pairs of sites along the axes that conduct best, and adds up the links between the groups.
// It needs no matrix, and little memory. But a group may join what a barrier parts, so a high contrast slows it.
#include "darcy/lattice/preconditioners.hpp"
#include "darcy/lattice/smoother.hpp"

#include <deque>

namespace upscaling {
namespace {

constexpr double enlargement = 1.5; // of a coarse correction, which is too stiff

template <class Real> struct Level : Smoother<Real>, CoarseProblem<Real> {
  using Smoother<Real>::Smoother;

  Cell3 merges{}; // 1 along the axes on which the next level has pairs
  Cell3 group_of(const Cell3& site) const { return {site[0] >> merges[0], site[1] >> merges[1], site[2] >> merges[2]}; }
};

// By the mean root of the links, which a few strong ones do not sway.
template <class Real> Cell3 axes_to_merge(const Network<Real>& network) {
  std::array<double, 3> strengths{};
  for (int axis = 0; axis < 3; ++axis) {
    if (network.team->max(network.layout.count[axis]) == 1) continue;
    const double sum = sum_rows(network.layout, [&](int first, int j, int k) -> double {
      return (j + k) % 3 > 0 ? 0
                             : network.links[axis]
                                   .segment(first + network.layout.stride[axis], network.layout.count[0])
                                   .sqrt()
                                   .sum();
    });
    strengths[axis] = network.team->sum(sum) + 1e-300;
  }
  Cell3 merges{};
  for (int axis = 0; axis < 3; ++axis)
    merges[axis] = strengths[axis] > 0 && strengths[axis] >= 0.6 * std::ranges::max(strengths) ? 1 : 0;
  return merges;
}

// Calls visit(first entry of a fine row, first entry of its coarse row, the row's site), with no two threads in one
// coarse row.
template <class Real, class Visit>
void for_row_pairs(const Level<Real>& fine, const Layout& coarse, const Visit& visit) {
  const Layout& layout = fine.network.layout;
  share_out(coarse.count[2], layout.size, [&](int begin, int end) {
    for (int k = begin << fine.merges[2]; k < std::min(end << fine.merges[2], layout.count[2]); ++k)
      for (int j = 0; j < layout.count[1]; ++j)
        visit(layout.entry({0, j, k}), coarse.entry(fine.group_of({0, j, k})), Cell3{0, j, k});
  });
}

template <class Real> void coarsen(const Level<Real>& fine, Network<Real>& coarse) {
  const Network<Real>& network = fine.network;
  const Layout& layout = network.layout;
  coarse.ground = zeros<Real>(coarse.size());
  // A periodic lattice that is one group thick would link each group to itself.
  std::array<bool, 3> wraps{};
  for (int axis = 0; axis < 3; ++axis)
    wraps[axis] = network.team->own().count[axis] < network.team->shape().sites[axis] || coarse.layout.count[axis] > 1;
  const auto joins_groups = [&](int axis, int index) {
    return index == 0 ? wraps[axis] : (index & fine.merges[axis]) == 0;
  };
  for_row_pairs(fine, coarse.layout, [&](int first, int coarse_first, Cell3 site) {
    for (int node = first; site[0] < layout.count[0]; ++site[0], ++node) {
      if (network.free[node] == 0) continue;
      const int group = coarse_first + (site[0] >> fine.merges[0]);
      Real ground = network.ground.size() > 0 ? network.ground[node] : 0;
      for (int axis = 0; axis < 3; ++axis) {
        const int stride = layout.stride[axis];
        if (network.free[node + stride] == 0) ground += network.links[axis][node + stride];
        if (network.free[node - stride] == 0)
          ground += network.links[axis][node];
        else if (joins_groups(axis, site[axis]))
          coarse.links[axis][group] += network.links[axis][node];
      }
      coarse.ground[group] += ground;
      coarse.free[group] = 1;
    }
  });
  for (const ExtraLink& link : network.extra_links) {
    if (network.free[link.from] == 0) continue;
    const Cell3 site = layout.site(network.site_of(link.from));
    const int group = coarse.layout.entry(fine.group_of(site));
    coarse.free[group] = 1;
    if (network.free[link.to] == 0)
      coarse.ground[group] += static_cast<Real>(link.conductance);
    else if (link.step < 0 && joins_groups(link.axis, site[link.axis]))
      coarse.links[link.axis][group] += static_cast<Real>(link.conductance);
  }
  coarse.fill_rims();
}

template <class Real> class Multigrid {
public:
  explicit Multigrid(const Network<Real>& finest) {
    const Team& team = *finest.team;
    const auto sites = [&](const Layout& layout) {
      return team.sum(1.0 * layout.count[0] * layout.count[1] * layout.count[2]);
    };
    const double most_on_last = team.is_alone() ? 600 : 20000;
    levels_.emplace_back(finest);
    for (double last_iterated = sites(finest.layout);
         levels_.size() == 1 || sites(levels_.back().network.layout) > most_on_last;) {
      Level<Real>& fine = levels_.back();
      fine.merges = axes_to_merge(fine.network);
      if (levels_.size() > 1 && fine.merges == Cell3{}) break;
      Cell3 count = fine.network.layout.count;
      for (int axis = 0; axis < 3; ++axis) count[axis] = (count[axis] + fine.merges[axis]) >> fine.merges[axis];
      coarsen(fine, networks_.emplace_back(team, count));
      Level<Real>& coarse = levels_.emplace_back(networks_.back());
      const double size = sites(coarse.network.layout);
      coarse.make_room(coarse.network.size(), size, last_iterated);
    }
    last_ = team.is_alone() ? factorised(levels_.back().network) : boomer_amg(levels_.back().network);
  }

  void cycle(std::size_t number, SiteArray<Real>& load, SiteArray<Real>& result) {
    const Level<Real>& level = levels_[number];
    level.descend(load, result);
    restrict_residual(level, load, result, levels_[number + 1]);
    solve_coarse(number + 1);
    add_correction(level, levels_[number + 1], result);
    level.ascend(load, result);
  }

private:
  static void restrict_residual(const Level<Real>& fine, const SiteArray<Real>& load, const SiteArray<Real>& u,
                                Level<Real>& coarse) {
    const Network<Real>& network = fine.network;
    const int count = network.layout.count[0];
    const int groups = coarse.network.layout.count[0];
    for_row_pairs(fine, coarse.network.layout, [&](int first, int coarse_first, const Cell3& site) {
      thread_local std::vector<Real> storage;
      storage.resize(count + 1);
      Real* const line = storage.data();
      line[count] = 0;
      row_residual(RowLinks<Real>(network, first), &network.free[first], &load[first], &u[first], line);
      if (network.ground.size() > 0)
        row_of(line, count) -= network.ground.segment(first, count) * u.segment(first, count);
      if ((site[1] & fine.merges[1]) + (site[2] & fine.merges[2]) == 0)
        coarse.load.segment(coarse_first, groups).setZero();
      row_restrict(count, fine.merges[0] == 1, line, &coarse.load[coarse_first]);
    });
    fine.for_extra_residuals(load, u,
                             [&](int node, Real value) { coarse.load[group_of_node(fine, coarse, node)] += value; });
  }

  static int group_of_node(const Level<Real>& fine, const Level<Real>& coarse, int node) {
    return coarse.network.layout.entry(fine.group_of(fine.network.layout.site(fine.network.site_of(node))));
  }

  static void add_correction(const Level<Real>& fine, const Level<Real>& coarse, SiteArray<Real>& u) {
    const auto factor = static_cast<Real>(enlargement);
    for_row_pairs(fine, coarse.network.layout, [&](int first, int coarse_first, const Cell3&) {
      row_prolong(fine.network.layout.count[0], fine.merges[0] == 1, factor, &fine.network.free[first],
                  &coarse.solution[coarse_first], &u[first]);
    });
    for (int node = fine.network.layout.size; node < fine.network.size(); ++node)
      if (fine.inverse[node] > 0) u[node] += factor * coarse.solution[group_of_node(fine, coarse, node)];
  }

  void solve_coarse(std::size_t number) {
    Level<Real>& level = levels_[number];
    if (number + 1 == levels_.size()) return last_.apply(level.load, level.solution);
    level.solve(
        *level.network.team, [&](SiteArray<Real>& result) { cycle(number, level.load, result); },
        [&](SiteArray<Real>& x) { return multiply(level.network, x, level.product, level.load); });
  }

  std::deque<Network<Real>> networks_; // of all levels but the finest
  std::deque<Level<Real>> levels_;
  Preconditioner<Real> last_;
};

} // namespace

template <class Real> Preconditioner<Real> multigrid(const Network<Real>& network) {
  return {std::bind_front(&Multigrid<Real>::cycle, std::make_shared<Multigrid<Real>>(network), 0)};
}

template Preconditioner<float> multigrid(const Network<float>&);
template Preconditioner<double> multigrid(const Network<double>&);

} // namespace upscaling
