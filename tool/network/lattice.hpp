// A network whose nodes are the sites of a lattice, each linked to its six neighbours. It needs no indices, which makes
// it small and fast, and processes can share it.
#pragma once

#include "network/loops.hpp"
#include "network/network.hpp"

namespace upscaling {

// Where cells meet at a corner alone, a site has extra nodes. Their links are listed, from each end that is our own.
struct ExtraLink {
  int from;
  int to;
  int axis;
  double step; // negative for a link that leads down its axis
  double conductance;
};

// Number is float for large lattices, whose speed is that of the memory.
template <class Number> struct Lattice {
  using Real = Number;
  // The values of `free`.
  static constexpr std::uint8_t held = 0;
  static constexpr std::uint8_t free_with_extra_links = 2;

  const Communicator* communicator;
  Layout layout;
  std::vector<int> extra_sites; // ascending, rim included
  Halo halo;
  std::array<SiteArray<Real>, 3> links; // the conductance between each site and the one below it along each axis
  SiteArray<std::uint8_t> free;
  SiteArray<Real> ground{};                   // conductances to nodes that were left out; only coarse levels have any
  std::vector<ExtraLink> extra_links{};       // by `from`
  std::array<std::vector<double>, 3> steps{}; // of the links below the sites 0 to count, along each axis

  // With no links, and all nodes held. The communicator must outlive it.
  Lattice(const Communicator& processes, const Cell3& count, std::vector<int> extras = {});
  // The same in another precision, with each conductance multiplied by `factor`.
  template <class Other> Lattice(const Lattice<Other>& other, double factor);

  // To be called once the own sites are marked free. Links between the same two nodes are added up.
  void set_extra_links(std::vector<ExtraLink> list);
  // To be called last.
  void fill_rims();

  int size() const { return layout.size + static_cast<int>(extra_sites.size()); }
  int site_of(int node) const { return node < layout.size ? node : extra_sites[node - layout.size]; }
  bool is_own(int node) const { return layout.is_own(layout.site(site_of(node))); }

  // Asks the processor to fetch what `for_links` will read, and the entries of `values` at the other ends.
  // GCC would drop a call that does nothing else, unless it is inlined.
  template <class T> [[gnu::always_inline]] void prefetch(int node, const SiteArray<T>& values) const {
    if (node >= layout.size) return;
    __builtin_prefetch(&free[node]);
    __builtin_prefetch(&values[node]);
    __builtin_prefetch(&links[0][node]);
    for (const int axis : {1, 2}) {
      const int stride = layout.stride[axis];
      __builtin_prefetch(&links[axis][node]);
      __builtin_prefetch(&links[axis][node + stride]);
      __builtin_prefetch(&values[node - stride]);
      __builtin_prefetch(&values[node + stride]);
    }
  }

  [[gnu::always_inline]] void prefetch_link(int node, int slot) const {
    if (slot < regular_slots) __builtin_prefetch(&links[slot / 2][node + slot % 2 * layout.stride[slot / 2]]);
  }

  // Calls visit(other node, conductance, slot) for each link of an own free node. `link_of` finds it again by its slot.
  template <class Visit> void for_links(int node, const Visit& visit) const {
    if (node < layout.size) {
      for (int axis = 0; axis < 3; ++axis) {
        const int stride = layout.stride[axis];
        if (links[axis][node] > 0) visit(node - stride, links[axis][node], 2 * axis);
        if (links[axis][node + stride] > 0) visit(node + stride, links[axis][node + stride], 2 * axis + 1);
      }
      if (free[node] != free_with_extra_links) return;
    }
    int slot = regular_slots;
    for (const ExtraLink& link : extra_links_of(node)) {
      visit(link.to, link.conductance, slot);
      ++slot;
    }
  }

  using Slot = std::uint8_t;
  Link<double> link_of(int node, int slot) const {
    if (slot >= regular_slots) {
      const ExtraLink& link = extra_links_of(node)[slot - regular_slots];
      return {.to = link.to, .conductance = link.conductance};
    }
    const int axis = slot / 2;
    const int side = slot % 2;
    const int stride = layout.stride[axis];
    return {.to = node + (2 * side - 1) * stride, .conductance = links[axis][node + side * stride]};
  }

  // Calls visit(node) for each own free node, in order.
  template <class Visit> void for_free_nodes(const Visit& visit) const {
    for (int row = 0; row < layout.count[1] * layout.count[2]; ++row) {
      const int first = layout.entry({0, row % layout.count[1], row / layout.count[1]});
      for (int node = first; node < first + layout.count[0]; ++node)
        if (free[node] != held) visit(node);
    }
    for (int node = layout.size; node < size(); ++node)
      if (free[node] != held && is_own(node)) visit(node);
  }

  // Sets `product` to Ax at the own nodes, and fills the rim of x. The results are summed over all processes.
  Products multiply(SiteArray<Real>& x, SiteArray<Real>& product, const SiteArray<Real>& other) const;

  // Sets the residual at the own nodes, which it works out in double precision, and returns the energy. If there are
  // `turnovers`, it also sets each to the sum of the sizes of the terms of that residual.
  template <class Result>
  double find_residual(const NetworkLoad& load, const SiteArray<double>& potential, SiteArray<Result>& residual,
                       SiteArray<Real>* turnovers = nullptr) const;

  // The bilinear form of the energy, for the potentials under the mean gradients along two axes.
  double cross_energy(const SiteArray<double>& first, int first_axis, const SiteArray<double>& second,
                      int second_axis) const;

  // The most additions that a term of an energy goes through, and the most links of a free node.
  double longest_sum() const;
  int most_links() const { return extra_links.empty() ? regular_slots : most_links_at_a_corner; }

private:
  static constexpr int regular_slots = 6;
  static constexpr int most_links_at_a_corner = 24; // three edges of each of eight cells

  std::span<const ExtraLink> extra_links_of(int node) const {
    return std::ranges::equal_range(extra_links, node, {}, &ExtraLink::from);
  }
};

} // namespace upscaling
