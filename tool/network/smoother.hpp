// Red–black Gauss–Seidel on a lattice: each site takes the value that balances it, first all sites of one colour of a
// checkerboard, and then all of the other. The extra nodes are a third colour.
#pragma once

#include "network/kernels.hpp"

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
    waits[begin] = 1;
    waits[end - 1] = 1;
  });
  for (int k = 0; k < layout.count[2]; ++k)
    if (waits[k] == 1) sweep(k, 1);
}

template <class Real> class Smoother {
public:
  const Lattice<Real>& lattice;
  SiteArray<Real> inverse; // of the diagonal; 0 at nodes that are held

  explicit Smoother(const Lattice<Real>& own)
      : lattice(own), inverse(zeros<Real>(own.size())), ghosts_(own.halo.ghosts()) {
    SiteArray<Real>& diagonal = inverse; // until it is inverted, a row at a time
    for (const ExtraLink& link : lattice.extra_links) diagonal[link.from] += static_cast<Real>(link.conductance);
    const int count = lattice.layout.count[0];
    for_rows(lattice.layout, [&](int first, int, int) {
      for (int axis = 0; axis < 3; ++axis) {
        const SiteArray<Real>& links = lattice.links[axis];
        diagonal.segment(first, count) +=
            links.segment(first, count) + links.segment(first + lattice.layout.stride[axis], count);
      }
      if (lattice.ground.size() > 0) diagonal.segment(first, count) += lattice.ground.segment(first, count);
      invert(first, first + count);
    });
    invert(lattice.layout.size, lattice.size());
  }

  // Before the coarse correction, starting from zero.
  void presmooth(const SiteArray<Real>& load, SiteArray<Real>& u) const {
    for (const int node : ghosts_) u[node] = 0;
    u.tail(std::ssize(lattice.extra_sites)).setZero();
    relax_sites(load, u, Start::from_zero);
    relax_extras(load, u);
    lattice.halo.fill(u.data());
  }

  // After it, in the opposite order, which makes the cycle symmetric. The load ends as it was.
  void postsmooth(SiteArray<Real>& load, SiteArray<Real>& u) const {
    lattice.halo.fill(u.data());
    relax_extras(load, u);
    // The rows know nothing of the extra nodes, which therefore act on their neighbours as a load.
    const std::vector<ExtraLink>& links = lattice.extra_links;
    std::vector<Real> own_loads(links.size());
    for (std::size_t k = 0; k < links.size(); ++k) own_loads[k] = load[links[k].from];
    for (const ExtraLink& link : links) load[link.from] += static_cast<Real>(link.conductance) * u[link.to];
    relax_sites(load, u, Start::as_given);
    for (std::size_t k = 0; k < links.size(); ++k) load[links[k].from] = own_loads[k];
  }

  // Calls add(node, value) for what the extra nodes add to the residual that the rows give.
  template <class Add>
  void for_extra_residuals(const SiteArray<Real>& load, const SiteArray<Real>& u, const Add& add) const {
    for (const ExtraLink& link : lattice.extra_links)
      if (inverse[link.from] > 0) add(link.from, static_cast<Real>(link.conductance * (u[link.to] - u[link.from])));
    for (int node = lattice.layout.size; node < lattice.size(); ++node)
      if (inverse[node] > 0) add(node, load[node]);
  }

private:
  enum class Start { from_zero, as_given };

  void invert(int begin, int end) {
    for (int node = begin; node < end; ++node) {
      const bool takes_part = lattice.free[node] != Lattice<Real>::held && inverse[node] > 0;
      inverse[node] = takes_part ? 1 / inverse[node] : 0;
    }
  }

  // From zero the red sites go first, and otherwise the black ones.
  void relax_sites(const SiteArray<Real>& load, SiteArray<Real>& u, Start start) const {
    const Layout& layout = lattice.layout;
    const int count = layout.count[0];
    const int first_colour = start == Start::from_zero ? 0 : 1;
    in_one_pass(layout, [&](int k, int sweep) {
      thread_local std::vector<Real> scratch;
      scratch.resize(count);
      for (int j = 0; j < layout.count[1]; ++j) {
        const int first = layout.entry({0, j, k});
        if (start == Start::from_zero && sweep == 0) {
          // The black sites get values too, which nothing reads before they are replaced.
          u.segment(first, count) = inverse.segment(first, count) * load.segment(first, count);
          continue;
        }
        const int parity = (j + k + sweep + first_colour) % 2;
        row_relax(RowLinks<Real>(lattice, first), &inverse[first], &load[first], &u[first], parity, scratch.data());
      }
    });
  }

  void relax_extras(const SiteArray<Real>& load, SiteArray<Real>& u) const {
    const std::vector<ExtraLink>& links = lattice.extra_links;
    auto link = std::ranges::lower_bound(links, lattice.layout.size, {}, &ExtraLink::from);
    while (link != links.end()) {
      const int node = link->from;
      double sum = load[node];
      for (; link != links.end() && link->from == node; ++link) sum += link->conductance * u[link->to];
      u[node] = inverse[node] * static_cast<Real>(sum);
    }
  }

  std::vector<int> ghosts_;
};

} // namespace upscaling
