// What the two multigrid methods share: red–black Gauss–Seidel on a lattice, and the solving of a coarse problem.
#pragma once

#include "darcy/lattice/kernels.hpp"

namespace upscaling {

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

template <class Real> class Smoother {
public:
  const Network<Real>& network;
  SiteArray<Real> inverse; // of the diagonal; 0 at nodes that are not free

  explicit Smoother(const Network<Real>& own)
      : network(own), inverse(zeros<Real>(own.size())), ghosts_(own.halo.ghosts()) {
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

  // Before the coarse correction, from zero.
  void descend(const SiteArray<Real>& load, SiteArray<Real>& u) const {
    for (const int node : ghosts_) u[node] = 0;
    u.tail(std::ssize(network.extra_sites)).setZero();
    smooth(load, u, true);
    relax_extras(load, u);
    network.halo.fill(u.data());
  }

  // After it, in the opposite order. The load ends as it was.
  void ascend(SiteArray<Real>& load, SiteArray<Real>& u) const {
    network.halo.fill(u.data());
    relax_extras(load, u);
    // The extra nodes act on their neighbours as a load.
    std::vector<std::pair<int, Real>> before;
    for (const ExtraLink& link : network.extra_links) {
      before.emplace_back(link.from, load[link.from]);
      load[link.from] += static_cast<Real>(link.conductance) * u[link.to];
    }
    smooth(load, u, false);
    for (; !before.empty(); before.pop_back()) load[before.back().first] = before.back().second;
  }

  // Calls add(node, value) for what the extra nodes add to the residual that the rows give.
  template <class Add>
  void for_extra_residuals(const SiteArray<Real>& load, const SiteArray<Real>& u, const Add& add) const {
    for (const ExtraLink& link : network.extra_links)
      if (inverse[link.from] > 0) add(link.from, static_cast<Real>(link.conductance * (u[link.to] - u[link.from])));
    for (int node = network.layout.size; node < network.size(); ++node)
      if (inverse[node] > 0) add(node, load[node]);
  }

private:
  // On the way down it starts from zero, with the red sites; on the way up, with the black ones.
  void smooth(const SiteArray<Real>& load, SiteArray<Real>& u, bool down) const {
    const Layout& layout = network.layout;
    const int count = layout.count[0];
    in_one_pass(layout, [&](int k, int turn) {
      thread_local std::vector<Real> line;
      line.resize(count);
      for (int j = 0; j < layout.count[1]; ++j) {
        const int first = layout.entry({0, j, k});
        if (down && turn == 0) // the black sites get values too, which nothing reads before they are replaced
          u.segment(first, count) = inverse.segment(first, count) * load.segment(first, count);
        else
          row_relax(RowLinks<Real>(network, first), &inverse[first], &load[first], &u[first],
                    (j + k + turn + (down ? 0 : 1)) % 2, line.data());
      }
    });
  }

  void relax_extras(const SiteArray<Real>& load, SiteArray<Real>& u) const {
    const std::vector<ExtraLink>& links = network.extra_links;
    for (auto link = std::ranges::lower_bound(links, network.layout.size, {}, &ExtraLink::from); link != links.end();) {
      const int node = link->from;
      double sum = load[node];
      for (; link != links.end() && link->from == node; ++link) sum += link->conductance * u[link->to];
      u[node] = inverse[node] * static_cast<Real>(sum);
    }
  }

  std::vector<int> ghosts_;
};

// Sums over groups of nodes are too stiff a coarse space for a plain V-cycle. So a coarse problem gets two steps of
// conjugate gradients (Notay's K-cycle).
template <class Real> struct CoarseProblem {
  SiteArray<Real> load{}, solution{}, first_step{}, product{};
  bool iterates = false;

  // Two steps double the work below, so they are taken only where the levels have shrunk by more than that.
  void make_room(int entries, double size, double& last_iterated) {
    iterates = 3 * size < last_iterated;
    load = solution = zeros<Real>(entries);
    if (iterates) first_step = product = load;
    if (iterates) last_iterated = size;
  }

  // cycle(result) answers the load roughly. multiply(x) sets `product`, and gives the Products with the load.
  template <class Cycle, class Multiply> void solve(const Team& team, const Cycle& cycle, const Multiply& multiply) {
    if (!iterates) return cycle(solution);
    cycle(first_step);
    const Products first = multiply(first_step);
    const double length = first.energy > 0 ? first.with_other / first.energy : 0;
    for_pieces(load.size(), [&](Eigen::Index at, Eigen::Index count) {
      load.segment(at, count) -= static_cast<Real>(length) * product.segment(at, count);
    });
    cycle(solution);
    const double overlap = team.sum(sum_pieces(load.size(), [&](Eigen::Index at, Eigen::Index count) -> double {
      return (solution.segment(at, count) * product.segment(at, count)).sum();
    }));
    const Products second = multiply(solution);
    const double share = first.energy > 0 ? overlap / first.energy : 0;
    const double own_energy = second.energy - share * overlap; // of what is new in the second step
    const double second_length = own_energy > 1e-5 * second.energy ? second.with_other / own_energy : 0;
    for_pieces(load.size(), [&](Eigen::Index at, Eigen::Index count) {
      solution.segment(at, count) = static_cast<Real>(length - share * second_length) * first_step.segment(at, count) +
                                    static_cast<Real>(second_length) * solution.segment(at, count);
    });
  }
};

} // namespace upscaling
