// Conductances between the neighbouring sites of a lattice. A potential is x along one axis plus a correction w, and
// its energy is the sum over the links of conductance · (step in x + step in w)². At a node that is not free, w is 0.
#pragma once

#include "darcy/lattice/layout.hpp"

namespace upscaling {

// Where cells meet at a corner alone, a site has extra nodes. Their links are listed, from each end that is our own.
struct ExtraLink {
  int from;
  int to;
  int axis;
  double step;
  double conductance;
};

// Real is float for large lattices, whose speed is that of the memory.
template <class Real> struct Network {
  const Team* team;
  Layout layout;
  std::vector<int> extra_sites; // ascending, rim included
  Halo halo;
  std::array<SiteArray<Real>, 3> links; // between each site and the one below it along each axis
  SiteArray<std::uint8_t> free;
  SiteArray<Real> ground{};                   // links to nodes that were left out; only coarse levels have any
  std::vector<ExtraLink> extra_links{};       // by `from`
  std::array<std::vector<double>, 3> steps{}; // in x, of the links below the sites 0 to count

  Network(const Team& processes, const Cell3& count, std::vector<int> extras = {})
      : team(&processes), layout(count, processes.shape()), extra_sites(std::move(extras)),
        halo(layout, processes, extra_sites),
        links{zeros<Real>(layout.size), zeros<Real>(layout.size), zeros<Real>(layout.size)},
        free(zeros<std::uint8_t>(size())) {}

  int size() const { return layout.size + static_cast<int>(extra_sites.size()); }
  int site_of(int node) const { return node < layout.size ? node : extra_sites[node - layout.size]; }
  bool is_own(int node) const { return layout.is_own(layout.site(site_of(node))); }
  // Once the own sites have their links and are marked free.
  void fill_rims() {
    halo.fill(free.data());
    const Halo of_sites(layout, *team);
    for (SiteArray<Real>& conductances : links) of_sites.fill(conductances.data());
  }

  // Calls visit(other node, conductance) for each link of an own node.
  template <class Visit> void for_links(int node, const Visit& visit) const {
    for (int axis = 0; axis < 3 && node < layout.size; ++axis) {
      const int stride = layout.stride[axis];
      if (links[axis][node] > 0) visit(node - stride, links[axis][node]);
      if (links[axis][node + stride] > 0) visit(node + stride, links[axis][node + stride]);
    }
    if (node < layout.size && free[node] != next_to_extras) return;
    for (const ExtraLink& link : std::ranges::equal_range(extra_links, node, {}, &ExtraLink::from))
      visit(link.to, link.conductance);
  }
  // Calls visit(node) for each own free node, in order.
  template <class Visit> void for_free_nodes(const Visit& visit) const {
    for (int row = 0; row < layout.count[1] * layout.count[2]; ++row)
      for (int first = layout.entry({0, row % layout.count[1], row / layout.count[1]}), node = first;
           node < first + layout.count[0]; ++node)
        if (free[node] != 0) visit(node);
    for (int node = layout.size; node < size(); ++node)
      if (free[node] != 0 && is_own(node)) visit(node);
  }

  static constexpr std::uint8_t next_to_extras = 2; // in `free`, for a node that has extra links
  void set_extra_links(std::vector<ExtraLink> list);
};

struct Products {
  double energy; // x · Ax
  double with_other;
};
// Sets `product` to Ax at the own nodes, and fills the rim of x. The results are summed over all processes.
template <class Real>
Products multiply(const Network<Real>& network, SiteArray<Real>& x, SiteArray<Real>& product,
                  const SiteArray<Real>& other);

// The net flow into each own node, in double precision whatever the result's type. Returns the energy.
template <class Real, class Result>
double imbalance(const Network<Real>& network, const SiteArray<double>& correction, int axis,
                 SiteArray<Result>& inflow);

// The bilinear form of that energy, for the potentials along two axes.
template <class Real>
double cross_energy(const Network<Real>& network, const SiteArray<double>& first, int first_axis,
                    const SiteArray<double>& second, int second_axis);

// A proof: at least the amount by which the potential's energy exceeds the least. It is the energy of a flow that
// drains every node's imbalance to the held nodes, along a tree of the strongest links (Thomson's principle).
template <class Real> class DrainageTree {
public:
  explicit DrainageTree(const Network<Real>& network);
  double excess(SiteArray<double> inflow) const;

private:
  class Growth;
  const Network<Real>* network_;
  std::vector<int> order_;          // parents come before their children
  std::vector<std::size_t> rounds_; // where in that order the processes exchanged their rims
  SiteArray<std::uint8_t> parent_;  // by its place among the node's links
};

} // namespace upscaling
