#include "network/lattice.hpp"

#include "network/kernels.hpp"

namespace upscaling {
namespace {

// The drops over the links below a row of sites, along one axis.
template <class Real>
void drops_below(const Lattice<Real>& lattice, const SiteArray<double>& potential, int driven_axis, int along,
                 const Cell3& row, SiteArray<double>& drops) {
  const Layout& layout = lattice.layout;
  const int count = layout.count[0];
  const int upper = layout.entry(row);
  drops = potential.segment(upper, count) - potential.segment(upper - layout.stride[along], count);
  if (along != driven_axis) return;
  if (along == 0)
    drops += SiteArray<double>::Map(lattice.steps[0].data(), count);
  else
    drops += lattice.steps[along][row[along]];
}

double drop_over(const ExtraLink& link, const SiteArray<double>& potential, std::optional<int> driven_axis) {
  const double step = link.axis == driven_axis ? link.step : 0;
  return potential[link.to] - potential[link.from] + step;
}

template <class Real>
RowSteps steps_of_row(const Lattice<Real>& lattice, std::optional<int> driven_axis, const double* along_row, int j,
                      int k) {
  RowSteps steps{.x = along_row};
  if (driven_axis == 1) steps.y = {lattice.steps[1][j], lattice.steps[1][j + 1]};
  if (driven_axis == 2) steps.z = {lattice.steps[2][k], lattice.steps[2][k + 1]};
  return steps;
}

// The terms of the residuals of consecutive nodes.
struct NodeSums {
  SiteArray<double> net;
  SiteArray<double> turnover;

  // Adds the sources, and the flows along the extra links. Returns half the energy of those, since each is met twice.
  template <class Real>
  double complete(const Lattice<Real>& lattice, const NetworkLoad& load, const SiteArray<double>& potential,
                  int first) {
    const Eigen::Index count = net.size();
    if (load.sources.size() > 0) {
      net += load.sources.segment(first, count);
      turnover += load.sources.segment(first, count).abs();
    }
    double energy = 0;
    auto link = std::ranges::lower_bound(lattice.extra_links, first, {}, &ExtraLink::from);
    for (; link != lattice.extra_links.end() && link->from < first + count; ++link) {
      const double drop = drop_over(*link, potential, load.axis);
      const double flow = link->conductance * drop;
      net[link->from - first] += flow;
      turnover[link->from - first] += std::abs(flow);
      energy += flow * drop / 2;
    }
    return energy;
  }

  template <class Result, class Real>
  void store(int first, SiteArray<Result>& residual, SiteArray<Real>* turnovers) const {
    residual.segment(first, net.size()) = net.cast<Result>();
    if (turnovers != nullptr) turnovers->segment(first, net.size()) = turnover.cast<Real>();
  }
};

} // namespace

template <class Real>
Lattice<Real>::Lattice(const Communicator& processes, const Cell3& count, std::vector<int> extras)
    : communicator(&processes), layout(count, processes.shape()), extra_sites(std::move(extras)),
      halo(layout, processes, extra_sites), free(zeros<std::uint8_t>(size())) {
  for (SiteArray<Real>& conductances : links) conductances = zeros<Real>(layout.size);
}

template <class Real>
template <class Other>
Lattice<Real>::Lattice(const Lattice<Other>& other, double factor)
    : communicator(other.communicator), layout(other.layout), extra_sites(other.extra_sites), halo(other.halo),
      free(other.free), extra_links(other.extra_links), steps(other.steps) {
  assert(other.ground.size() == 0);
  for (int axis = 0; axis < 3; ++axis)
    links[axis] = (factor * other.links[axis].template cast<double>()).template cast<Real>();
  for (ExtraLink& link : extra_links) link.conductance *= factor;
}

template <class Real> void Lattice<Real>::set_extra_links(std::vector<ExtraLink> list) {
  const auto ends = [](const ExtraLink& link) { return std::pair(link.from, link.to); };
  std::ranges::stable_sort(list, {}, ends);
  for (const ExtraLink& link : list) {
    assert(link.conductance > 0 && link.from != link.to);
    if (!extra_links.empty() && ends(extra_links.back()) == ends(link))
      extra_links.back().conductance += link.conductance;
    else
      extra_links.push_back(link);
    if (free[link.from] != held) free[link.from] = free_with_extra_links;
  }
}

template <class Real> void Lattice<Real>::fill_rims() {
  halo.fill(free.data());
  const Halo of_sites(layout, *communicator);
  for (SiteArray<Real>& conductances : links) {
    of_sites.fill(conductances.data());
    assert((conductances >= 0).all());
  }
}

template <class Real>
Products Lattice<Real>::multiply(SiteArray<Real>& x, SiteArray<Real>& product, const SiteArray<Real>& other) const {
  assert(x.size() == size() && product.size() == size() && other.size() == size());
  halo.fill(x.data());
  const int count = layout.count[0];
  std::vector<double> with_other_by_plane(layout.count[2]);
  double energy = sum_rows(layout, [&](int first, int, int k) -> double {
    thread_local SiteArray<Real> terms;
    if (terms.size() < count) terms.resize(count);
    row_outflow(RowLinks<Real>(*this, first), &x[first], &other[first], &product[first], terms.data());
    if (ground.size() > 0) product.segment(first, count) += ground.segment(first, count) * x.segment(first, count);
    with_other_by_plane[k] += terms.head(count).sum();
    return (x.segment(first, count) * product.segment(first, count)).sum();
  });
  double with_other = std::accumulate(with_other_by_plane.begin(), with_other_by_plane.end(), 0.0);

  product.tail(std::ssize(extra_sites)).setZero();
  for (const ExtraLink& link : extra_links) {
    const double flow = link.conductance * (x[link.from] - x[link.to]);
    product[link.from] += static_cast<Real>(flow);
    energy += flow * x[link.from];
  }
  for (int node = layout.size; node < size(); ++node) with_other += x[node] * other[node];
  return {.energy = communicator->sum(energy), .with_other = communicator->sum(with_other)};
}

template <class Real>
template <class Result>
double Lattice<Real>::find_residual(const NetworkLoad& load, const SiteArray<double>& potential,
                                    SiteArray<Result>& residual, SiteArray<Real>* turnovers) const {
  assert(potential.size() == size() && residual.size() == size() && ground.size() == 0);
  const int count = layout.count[0];
  const std::vector<double> along_rows = load.axis == 0 ? steps[0] : std::vector<double>(count + 1);
  double energy = sum_rows(layout, [&](int first, int j, int k) {
    thread_local NodeSums sums;
    thread_local SiteArray<double> energies;
    sums.net.resize(count);
    sums.turnover.resize(count);
    energies.resize(count);
    row_inflow(RowLinks<Real>(*this, first), &potential[first], steps_of_row(*this, load.axis, along_rows.data(), j, k),
               sums.net.data(), sums.turnover.data(), energies.data());
    const double extra_energy = sums.complete(*this, load, potential, first);
    sums.store(first, residual, turnovers);
    return energies.sum() + extra_energy;
  });

  const SiteArray<double> none = SiteArray<double>::Zero(std::ssize(extra_sites));
  NodeSums extras{.net = none, .turnover = none};
  energy += extras.complete(*this, load, potential, layout.size);
  extras.store(layout.size, residual, turnovers);
  return communicator->sum(energy);
}

template <class Real>
double Lattice<Real>::cross_energy(const SiteArray<double>& first, int first_axis, const SiteArray<double>& second,
                                   int second_axis) const {
  double energy = sum_rows(layout, [&](int entry, int j, int k) {
    thread_local SiteArray<double> first_drops;
    thread_local SiteArray<double> second_drops;
    double sum = 0;
    for (int along = 0; along < 3; ++along) {
      if (layout.stride[along] == 0) continue;
      drops_below(*this, first, first_axis, along, {0, j, k}, first_drops);
      drops_below(*this, second, second_axis, along, {0, j, k}, second_drops);
      const auto conductances = links[along].segment(entry, layout.count[0]).template cast<double>();
      sum += (conductances * first_drops * second_drops).sum();
    }
    return sum;
  });
  for (const ExtraLink& link : extra_links) // each is met from both ends
    energy += link.conductance * drop_over(link, first, first_axis) * drop_over(link, second, second_axis) / 2;
  return communicator->sum(energy);
}

template <class Real> double Lattice<Real>::longest_sum() const {
  const Cell3& sites = communicator->shape().sites;
  const double own = 3.0 * (sites[0] + sites[1] + sites[2]) + static_cast<double>(extra_links.size());
  return communicator->max(own) + communicator->sum(1);
}

template struct Lattice<float>;
template struct Lattice<double>;
template Lattice<float>::Lattice(const Lattice<double>&, double);
template Lattice<double>::Lattice(const Lattice<float>&, double);
template double Lattice<float>::find_residual(const NetworkLoad&, const SiteArray<double>&, SiteArray<float>&,
                                              SiteArray<float>*) const;
template double Lattice<float>::find_residual(const NetworkLoad&, const SiteArray<double>&, SiteArray<double>&,
                                              SiteArray<float>*) const;
template double Lattice<double>::find_residual(const NetworkLoad&, const SiteArray<double>&, SiteArray<double>&,
                                               SiteArray<double>*) const;

} // namespace upscaling
