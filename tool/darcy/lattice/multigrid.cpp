// Each coarser level merges pairs of sites along the axes that conduct best, and adds up the links between the groups.
// Red–black Gauss–Seidel smooths. Such coarse spaces are too stiff for a plain V-cycle, so their corrections are
// enlarged, and coarse problems get two steps of conjugate gradients (Notay's K-cycle).
#include "darcy/lattice/kernels.hpp"
#include "darcy/lattice/preconditioners.hpp"

#include <deque>

namespace upscaling {
namespace {

double tuned(const char* name, double value) { return std::getenv(name) ? std::atof(std::getenv(name)) : value; }
const double enlargement = tuned("OVER", 1.5);

template <class Real> struct Level {
  const Network<Real>& network;
  SiteArray<Real> inverse; // of the diagonal; 0 at nodes that are not free
  Cell3 merges{};          // 1 along the axes on which the next level has pairs
  bool iterates = false;   // whether its problem gets two steps
  SiteArray<Real> load{}, solution{}, first_step{}, product{};

  explicit Level(const Network<Real>& own) : network(own), inverse(zeros<Real>(own.size())) {
    for (const ExtraLink& link : network.extra_links) inverse[link.from] += static_cast<Real>(link.conductance);
    const auto invert = [&](int first, int count) {
      for (int node = first; node < first + count; ++node)
        inverse[node] = network.free[node] != 0 && inverse[node] > 0 ? 1 / inverse[node] : 0;
    };
    const int count = network.layout.count[0];
    for_rows(network.layout, [&](int first, int, int) {
      for (int axis = 0; axis < 3; ++axis)
        inverse.segment(first, count) += network.links[axis].segment(first, count) +
                                         network.links[axis].segment(first + network.layout.stride[axis], count);
      if (network.ground.size() > 0) inverse.segment(first, count) += network.ground.segment(first, count);
      invert(first, count);
    });
    invert(network.layout.size, static_cast<int>(network.extra_sites.size()));
  }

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
    merges[axis] = strengths[axis] > 0 && strengths[axis] >= tuned("SEMI", 0.6) * std::ranges::max(strengths) ? 1 : 0;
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

// Calls sweep(plane, 0) and then sweep(plane, 1) in one pass over the memory. The second needs the first done on the
// planes beside it, so at the ends of a thread's range it waits for the other threads.
template <class Sweep> void in_one_pass(const Layout& layout, const Sweep& sweep) {
  std::vector<char> waits(layout.count[2]);
  share_out(layout.count[2], layout.size, [&](int begin, int end) {
    for (int k = begin; k < end; ++k) {
      sweep(k, 0);
      if (k - 1 > begin) sweep(k - 1, 1);
    }
    waits[begin] = waits[end - 1] = 1;
  });
  for (int k = 0; k < layout.count[2]; ++k)
    if (waits[k] == 1) sweep(k, 1);
}

template <class Real> class Multigrid {
public:
  explicit Multigrid(const Network<Real>& finest) {
    const Team& team = *finest.team;
    const auto sites = [&](const Layout& layout) {
      return team.sum(1.0 * layout.count[0] * layout.count[1] * layout.count[2]);
    };
    const double most_on_last = team.is_alone() ? tuned("LAST", 600) : 20000;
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
      // Two steps double the work below, so they are taken only where the levels have shrunk by more than that.
      const double size = sites(coarse.network.layout);
      coarse.iterates = 3 * size < last_iterated;
      coarse.load = coarse.solution = zeros<Real>(coarse.network.size());
      if (coarse.iterates) coarse.first_step = coarse.product = coarse.load;
      if (coarse.iterates) last_iterated = size;
    }
    last_ = team.is_alone() ? factorised(levels_.back().network) : boomer_amg(levels_.back().network);
    for (const Level<Real>& level : levels_) ghosts_.push_back(level.network.halo.ghosts());
  }

  void cycle(std::size_t number, SiteArray<Real>& load, SiteArray<Real>& result) {
    const Level<Real>& level = levels_[number];
    for (const int node : ghosts_[number]) result[node] = 0;
    result.tail(std::ssize(level.network.extra_sites)).setZero();
    smooth(level, load, result, true);
    relax_extras(level, load, result);
    level.network.halo.fill(result.data());
    restrict_residual(level, load, result, levels_[number + 1]);
    solve_coarse(number + 1);
    add_correction(level, levels_[number + 1], result);
    level.network.halo.fill(result.data());
    relax_extras(level, load, result);
    // The extra nodes act on their neighbours as a load.
    std::vector<std::pair<int, Real>> before;
    for (const ExtraLink& link : level.network.extra_links) {
      before.emplace_back(link.from, load[link.from]);
      load[link.from] += static_cast<Real>(link.conductance) * result[link.to];
    }
    smooth(level, load, result, false);
    for (; !before.empty(); before.pop_back()) load[before.back().first] = before.back().second;
  }

private:
  // On the way down it starts from zero, with the red sites; on the way up, with the black ones.
  static void smooth(const Level<Real>& level, const SiteArray<Real>& load, SiteArray<Real>& u, bool down) {
    const Layout& layout = level.network.layout;
    const int count = layout.count[0];
    in_one_pass(layout, [&](int k, int turn) {
      thread_local std::vector<Real> line;
      line.resize(count);
      for (int j = 0; j < layout.count[1]; ++j) {
        const int first = layout.entry({0, j, k});
        if (down && turn == 0) // the black sites get values too, which nothing reads before they are replaced
          u.segment(first, count) = level.inverse.segment(first, count) * load.segment(first, count);
        else
          row_relax(RowLinks<Real>(level.network, first), &level.inverse[first], &load[first], &u[first],
                    (j + k + turn + (down ? 0 : 1)) % 2, line.data());
      }
    });
  }

  static void relax_extras(const Level<Real>& level, const SiteArray<Real>& load, SiteArray<Real>& u) {
    const std::vector<ExtraLink>& links = level.network.extra_links;
    for (auto link = std::ranges::lower_bound(links, level.network.layout.size, {}, &ExtraLink::from);
         link != links.end();) {
      const int node = link->from;
      double sum = load[node];
      for (; link != links.end() && link->from == node; ++link) sum += link->conductance * u[link->to];
      u[node] = level.inverse[node] * static_cast<Real>(sum);
    }
  }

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
      row_outflow(RowLinks<Real>(network, first), &u[first], line);
      if (network.ground.size() > 0)
        row_of(line, count) += network.ground.segment(first, count) * u.segment(first, count);
      if ((site[1] & fine.merges[1]) + (site[2] & fine.merges[2]) == 0)
        coarse.load.segment(coarse_first, groups).setZero();
      row_restrict(count, fine.merges[0] == 1, &fine.inverse[first], &load[first], line, &coarse.load[coarse_first]);
    });
    const auto add = [&](int node, double value) {
      if (fine.inverse[node] > 0) coarse.load[group_of_node(fine, coarse, node)] += static_cast<Real>(value);
    };
    for (const ExtraLink& link : network.extra_links) add(link.from, link.conductance * (u[link.to] - u[link.from]));
    for (int node = network.layout.size; node < network.size(); ++node) add(node, load[node]);
  }

  static int group_of_node(const Level<Real>& fine, const Level<Real>& coarse, int node) {
    return coarse.network.layout.entry(fine.group_of(fine.network.layout.site(fine.network.site_of(node))));
  }

  static void add_correction(const Level<Real>& fine, const Level<Real>& coarse, SiteArray<Real>& u) {
    const auto factor = static_cast<Real>(enlargement);
    for_row_pairs(fine, coarse.network.layout, [&](int first, int coarse_first, const Cell3&) {
      row_prolong(fine.network.layout.count[0], fine.merges[0] == 1, factor, &fine.inverse[first],
                  &coarse.solution[coarse_first], &u[first]);
    });
    for (int node = fine.network.layout.size; node < fine.network.size(); ++node)
      if (fine.inverse[node] > 0) u[node] += factor * coarse.solution[group_of_node(fine, coarse, node)];
  }

  void solve_coarse(std::size_t number) {
    Level<Real>& level = levels_[number];
    if (number + 1 == levels_.size()) return last_.apply(level.load, level.solution);
    if (!level.iterates) return cycle(number, level.load, level.solution);
    const Eigen::Index size = level.load.size();
    cycle(number, level.load, level.first_step);
    const Products first = multiply(level.network, level.first_step, level.product, level.load);
    const double length = first.energy > 0 ? first.with_other / first.energy : 0;
    for_pieces(size, [&](Eigen::Index at, Eigen::Index count) {
      level.load.segment(at, count) -= static_cast<Real>(length) * level.product.segment(at, count);
    });
    cycle(number, level.load, level.solution);
    const double overlap = level.network.team->sum(sum_pieces(size, [&](Eigen::Index at, Eigen::Index count) -> double {
      return (level.solution.segment(at, count) * level.product.segment(at, count)).sum();
    }));
    const Products second = multiply(level.network, level.solution, level.product, level.load);
    const double share = first.energy > 0 ? overlap / first.energy : 0;
    const double own_energy = second.energy - share * overlap; // of what is new in the second step
    const double second_length = own_energy > 1e-5 * second.energy ? second.with_other / own_energy : 0;
    for_pieces(size, [&](Eigen::Index at, Eigen::Index count) {
      level.solution.segment(at, count) =
          static_cast<Real>(length - share * second_length) * level.first_step.segment(at, count) +
          static_cast<Real>(second_length) * level.solution.segment(at, count);
    });
  }

  std::deque<Network<Real>> networks_; // of all levels but the finest
  std::deque<Level<Real>> levels_;
  std::vector<std::vector<int>> ghosts_;
  Preconditioner<Real> last_;
};

} // namespace

template <class Real> Preconditioner<Real> multigrid(const Network<Real>& network) {
  return {std::bind_front(&Multigrid<Real>::cycle, std::make_shared<Multigrid<Real>>(network), 0)};
}

template Preconditioner<float> multigrid(const Network<float>&);
template Preconditioner<double> multigrid(const Network<double>&);

} // namespace upscaling
