// Multigrid by place. Each coarser level merges pairs of sites along the axes that conduct best, and adds up the links
// between the groups. That is the Galerkin product PᵀAP, where P copies a group's value to its sites. A cycle is:
//   1. smooth from zero;
//   2. sum the residual over each group, and solve the coarser level for it;
//   3. add that solution to the sites of each group, and smooth again.
// It needs no matrix, and little memory. But a group may join what a barrier parts, so barriers slow it or stall it.
#include "network/k_cycle.hpp"
#include "network/preconditioners.hpp"
#include "network/smoother.hpp"

#include <deque>

namespace upscaling {
namespace {

// A correction that is constant on each group is too stiff, by a factor of up to 2, and so is enlarged.
constexpr double over_correction = 1.5;
// An axis is coarsened if its links are at least this share as strong as those of the best. Along the others, the
// smoother leaves the error rough.
constexpr double least_axis_strength = 0.6;
// The strength of an axis is judged by one row in so many.
constexpr int sampled_rows = 3;
// The last level is solved through its matrix. Under MPI a small level costs more in messages than in arithmetic.
constexpr double most_sites_of_last_level = 600;
constexpr double most_shared_sites_of_last_level = 20000;

template <class Real> struct Level {
  Smoother<Real> smoother;
  CoarseProblem<Real> problem{};
  Cell3 merges{}; // 1 along the axes on which the next level has pairs

  explicit Level(const Lattice<Real>& lattice) : smoother(lattice) {}

  const Lattice<Real>& lattice() const { return smoother.lattice; }
  Cell3 group_of(const Cell3& site) const { return {site[0] >> merges[0], site[1] >> merges[1], site[2] >> merges[2]}; }
  // The entry of a node's group.
  int group_of(int node, const Layout& coarse) const {
    return coarse.entry(group_of(lattice().layout.site(lattice().site_of(node))));
  }
};

// The sum of the roots of the links, which a few strong ones do not sway. It is positive if the axis can be coarsened.
template <class Real> double strength_of_axis(const Lattice<Real>& lattice, int axis) {
  const Layout& layout = lattice.layout;
  if (lattice.communicator->max(layout.count[axis]) == 1) return 0;
  const double own = sum_rows(layout, [&](int first, int j, int k) -> double {
    if ((j + k) % sampled_rows > 0) return 0;
    return lattice.links[axis].segment(first + layout.stride[axis], layout.count[0]).sqrt().sum();
  });
  return std::max(lattice.communicator->sum(own), std::numeric_limits<double>::min());
}

template <class Real> Cell3 axes_to_merge(const Lattice<Real>& lattice) {
  std::array<double, 3> strengths{};
  for (int axis = 0; axis < 3; ++axis) strengths[axis] = strength_of_axis(lattice, axis);
  const double threshold = least_axis_strength * std::ranges::max(strengths);
  Cell3 merges{};
  for (int axis = 0; axis < 3; ++axis)
    if (strengths[axis] > 0 && strengths[axis] >= threshold) merges[axis] = 1;
  return merges;
}

// Calls visit(first entry of a fine row, first entry of its coarse row, the row's first site), with no two threads in
// one coarse row.
template <class Real, class Visit>
void for_row_pairs(const Level<Real>& fine, const Layout& coarse, const Visit& visit) {
  const Layout& layout = fine.lattice().layout;
  share_out(coarse.count[2], layout.size, [&](int begin, int end) {
    const int last_plane = std::min(end << fine.merges[2], layout.count[2]);
    for (int k = begin << fine.merges[2]; k < last_plane; ++k)
      for (int j = 0; j < layout.count[1]; ++j) {
        const Cell3 site{0, j, k};
        visit(layout.entry(site), coarse.entry(fine.group_of(site)), site);
      }
  });
}

// Fills the lattice of the next level.
template <class Real> class Coarsening {
public:
  Coarsening(const Level<Real>& fine, Lattice<Real>& coarse) : fine_(fine), lattice_(fine.lattice()), coarse_(coarse) {
    const Communicator& communicator = *lattice_.communicator;
    for (int axis = 0; axis < 3; ++axis) {
      const bool is_shared = communicator.own().count[axis] < communicator.shape().sites[axis];
      has_other_group_below_first_[axis] = is_shared || coarse.layout.count[axis] > 1;
    }
  }

  void run() {
    coarse_.ground = zeros<Real>(coarse_.size());
    for_row_pairs(fine_, coarse_.layout, [&](int first, int coarse_first, Cell3 site) {
      for (; site[0] < lattice_.layout.count[0]; ++site[0])
        if (is_free(first + site[0])) add_site(first + site[0], site, coarse_first + (site[0] >> fine_.merges[0]));
    });
    for (const ExtraLink& link : lattice_.extra_links)
      if (is_free(link.from)) add_extra_link(link);
    coarse_.fill_rims();
  }

private:
  bool is_free(int node) const { return lattice_.free[node] != Lattice<Real>::held; }

  // Whether the link below a site leaves its group.
  bool joins_groups(int axis, int index) const {
    if (index == 0) return has_other_group_below_first_[axis];
    return (index & fine_.merges[axis]) == 0;
  }

  void add_site(int node, const Cell3& site, int group) {
    Real ground = lattice_.ground.size() > 0 ? lattice_.ground[node] : 0;
    for (int axis = 0; axis < 3; ++axis) {
      const int stride = lattice_.layout.stride[axis];
      if (!is_free(node + stride)) ground += lattice_.links[axis][node + stride];
      if (!is_free(node - stride))
        ground += lattice_.links[axis][node];
      else if (joins_groups(axis, site[axis]))
        coarse_.links[axis][group] += lattice_.links[axis][node];
    }
    coarse_.ground[group] += ground;
    coarse_.free[group] = 1;
  }

  void add_extra_link(const ExtraLink& link) {
    const Cell3 site = lattice_.layout.site(lattice_.site_of(link.from));
    const int group = coarse_.layout.entry(fine_.group_of(site));
    coarse_.free[group] = 1;
    if (!is_free(link.to))
      coarse_.ground[group] += static_cast<Real>(link.conductance);
    else if (link.step < 0 && joins_groups(link.axis, site[link.axis]))
      coarse_.links[link.axis][group] += static_cast<Real>(link.conductance);
  }

  const Level<Real>& fine_;
  const Lattice<Real>& lattice_;
  Lattice<Real>& coarse_;
  // A periodic lattice that is one group thick would link each group to itself.
  std::array<bool, 3> has_other_group_below_first_{};
};

template <class Real> double sites_of(const Lattice<Real>& lattice) {
  const Cell3& count = lattice.layout.count;
  return lattice.communicator->sum(1.0 * count[0] * count[1] * count[2]);
}

template <class Real> class Multigrid {
public:
  explicit Multigrid(const Lattice<Real>& finest) {
    const bool is_alone = finest.communicator->is_alone();
    const double most_sites = is_alone ? most_sites_of_last_level : most_shared_sites_of_last_level;
    double last_iterated = sites_of(finest);
    levels_.emplace_back(finest);
    do { // the finest level has no room for a solution, so there are at least two
      Level<Real>& fine = levels_.back();
      fine.merges = axes_to_merge(fine.lattice());
      if (levels_.size() > 1 && fine.merges == Cell3{}) break;
      add_level_below(fine, last_iterated);
    } while (sites_of(levels_.back().lattice()) > most_sites);
    const Lattice<Real>& last = levels_.back().lattice();
    last_solver_ = is_alone ? cholesky(last) : boomer_amg(last);
  }

  void cycle(std::size_t number, SiteArray<Real>& load, SiteArray<Real>& result) {
    const Level<Real>& level = levels_[number];
    level.smoother.presmooth(load, result);
    restrict_residual(level, load, result, levels_[number + 1]);
    solve_level(number + 1);
    add_correction(level, levels_[number + 1], result);
    level.smoother.postsmooth(load, result);
  }

private:
  void add_level_below(const Level<Real>& fine, double& last_iterated) {
    Cell3 count = fine.lattice().layout.count;
    for (int axis = 0; axis < 3; ++axis) count[axis] = (count[axis] + fine.merges[axis]) >> fine.merges[axis];
    Lattice<Real>& lattice = lattices_.emplace_back(*fine.lattice().communicator, count);
    Coarsening<Real>(fine, lattice).run();
    Level<Real>& coarse = levels_.emplace_back(lattice);
    coarse.problem.allocate(lattice.size(), sites_of(lattice), last_iterated);
  }

  static void restrict_residual(const Level<Real>& fine, const SiteArray<Real>& load, const SiteArray<Real>& u,
                                Level<Real>& coarse) {
    const Lattice<Real>& lattice = fine.lattice();
    const Layout& coarse_layout = coarse.lattice().layout;
    SiteArray<Real>& coarse_load = coarse.problem.load;
    const int count = lattice.layout.count[0];
    for_row_pairs(fine, coarse_layout, [&](int first, int coarse_first, const Cell3& site) {
      thread_local std::vector<Real> storage;
      storage.resize(count + 1);
      Real* const residual = storage.data();
      residual[count] = 0;
      row_residual(RowLinks<Real>(lattice, first), &lattice.free[first], &load[first], &u[first], residual);
      if (lattice.ground.size() > 0)
        SiteArray<Real>::Map(residual, count) -= lattice.ground.segment(first, count) * u.segment(first, count);
      const bool starts_groups = (site[1] & fine.merges[1]) == 0 && (site[2] & fine.merges[2]) == 0;
      if (starts_groups) coarse_load.segment(coarse_first, coarse_layout.count[0]).setZero();
      row_restrict(count, fine.merges[0] == 1, residual, &coarse_load[coarse_first]);
    });
    fine.smoother.for_extra_residuals(
        load, u, [&](int node, Real value) { coarse_load[fine.group_of(node, coarse_layout)] += value; });
  }

  static void add_correction(const Level<Real>& fine, const Level<Real>& coarse, SiteArray<Real>& u) {
    const Lattice<Real>& lattice = fine.lattice();
    const Layout& coarse_layout = coarse.lattice().layout;
    const SiteArray<Real>& correction = coarse.problem.solution;
    const auto factor = static_cast<Real>(over_correction);
    for_row_pairs(fine, coarse_layout, [&](int first, int coarse_first, const Cell3&) {
      row_prolong(lattice.layout.count[0], fine.merges[0] == 1, factor, &lattice.free[first], &correction[coarse_first],
                  &u[first]);
    });
    for (int node = lattice.layout.size; node < lattice.size(); ++node)
      if (fine.smoother.inverse[node] > 0) u[node] += factor * correction[fine.group_of(node, coarse_layout)];
  }

  void solve_level(std::size_t number) {
    const Lattice<Real>& lattice = levels_[number].lattice();
    CoarseProblem<Real>& problem = levels_[number].problem;
    if (number + 1 == levels_.size()) {
      last_solver_.apply(problem.load, problem.solution);
      return;
    }
    const auto cycle_below = [&](SiteArray<Real>& result) { cycle(number, problem.load, result); };
    const auto multiply = [&](SiteArray<Real>& x, SiteArray<Real>& product) {
      return lattice.multiply(x, product, problem.load);
    };
    problem.solve(*lattice.communicator, cycle_below, multiply);
  }

  std::deque<Lattice<Real>> lattices_; // of all levels but the finest
  std::deque<Level<Real>> levels_;
  Preconditioner<Real> last_solver_;
};

} // namespace

template <class Real> Preconditioner<Real> multigrid(const Lattice<Real>& lattice) {
  const auto levels = std::make_shared<Multigrid<Real>>(lattice);
  return {.apply = [levels](SiteArray<Real>& load, SiteArray<Real>& result) { levels->cycle(0, load, result); }};
}

template Preconditioner<float> multigrid(const Lattice<float>&);
template Preconditioner<double> multigrid(const Lattice<double>&);

} // namespace upscaling
