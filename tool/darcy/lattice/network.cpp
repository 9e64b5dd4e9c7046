#include "darcy/lattice/kernels.hpp"

namespace upscaling {
namespace {

// The step of a potential over the links below a row of sites.
template <class Real>
void drops(const Network<Real>& network, const SiteArray<double>& correction, int driven, int along, const Cell3& row,
           SiteArray<double>& result) {
  const Layout& layout = network.layout;
  const int count = layout.count[0];
  const int upper = layout.entry(row);
  result = correction.segment(upper, count) - correction.segment(upper - layout.stride[along], count);
  if (along == driven && along == 0) result += row_of(network.steps[0].data(), count);
  if (along == driven && along > 0) result += network.steps[along][row[along]];
}

double drop(const ExtraLink& link, const SiteArray<double>& correction, int driven) {
  return correction[link.to] - correction[link.from] + (link.axis == driven ? link.step : 0);
}

} // namespace

template <class Real> void Network<Real>::set_extra_links(std::vector<ExtraLink> list) {
  std::stable_sort(list.begin(), list.end(), [](const ExtraLink& a, const ExtraLink& b) {
    return std::pair(a.from, a.to) < std::pair(b.from, b.to);
  });
  for (const ExtraLink& link : list) {
    if (!extra_links.empty() && extra_links.back().from == link.from && extra_links.back().to == link.to)
      extra_links.back().conductance += link.conductance;
    else
      extra_links.push_back(link);
    if (free[link.from] != 0) free[link.from] = next_to_extras;
  }
}

template <class Real>
Products multiply(const Network<Real>& network, SiteArray<Real>& x, SiteArray<Real>& product,
                  const SiteArray<Real>& other) {
  network.halo.fill(x.data());
  const int count = network.layout.count[0];
  std::vector<double> with_other(network.layout.count[2]);
  double energy = sum_rows(network.layout, [&](int first, int, int k) -> double {
    thread_local SiteArray<Real> line;
    if (line.size() < count) line.resize(count);
    row_outflow(RowLinks<Real>(network, first), &x[first], &other[first], &product[first], line.data());
    if (network.ground.size() > 0)
      product.segment(first, count) += network.ground.segment(first, count) * x.segment(first, count);
    with_other[k] += line.head(count).sum();
    return (x.segment(first, count) * product.segment(first, count)).sum();
  });
  double along = std::accumulate(with_other.begin(), with_other.end(), 0.0);
  product.tail(std::ssize(network.extra_sites)).setZero();
  for (const ExtraLink& link : network.extra_links) {
    const double flow = link.conductance * (x[link.from] - x[link.to]);
    product[link.from] += static_cast<Real>(flow);
    energy += flow * x[link.from];
  }
  for (int node = network.layout.size; node < network.size(); ++node) along += x[node] * other[node];
  return {network.team->sum(energy), network.team->sum(along)};
}

template <class Real, class Result>
double imbalance(const Network<Real>& network, const SiteArray<double>& correction, int axis,
                 SiteArray<Result>& inflow) {
  const Layout& layout = network.layout;
  const int count = layout.count[0];
  const std::vector<double> along_rows = axis == 0 ? network.steps[0] : std::vector<double>(count + 1);
  // Flows along extra links join their row before it is rounded.
  double energy = sum_rows(layout, [&](int first, int j, int k) {
    thread_local SiteArray<double> net;
    thread_local SiteArray<double> energies;
    net.resize(count);
    energies.resize(count);
    std::array<double, 4> across{};
    if (axis > 0) std::copy_n(&network.steps[axis][axis == 1 ? j : k], 2, &across[2 * axis - 2]);
    row_inflow(RowLinks<Real>(network, first), &correction[first], along_rows.data(), across, net.data(),
               energies.data());
    for (auto link = std::ranges::lower_bound(network.extra_links, first, {}, &ExtraLink::from);
         link != network.extra_links.end() && link->from < first + count; ++link)
      net[link->from - first] += link->conductance * drop(*link, correction, axis);
    inflow.segment(first, count) = net.template cast<Result>();
    return energies.sum();
  });
  SiteArray<double> extras = SiteArray<double>::Zero(std::ssize(network.extra_sites));
  for (const ExtraLink& link : network.extra_links) {
    const double step = drop(link, correction, axis);
    energy += link.conductance * step * step / 2; // each is met from both ends
    if (link.from >= layout.size) extras[link.from - layout.size] += link.conductance * step;
  }
  inflow.tail(extras.size()) = extras.template cast<Result>();
  return network.team->sum(energy);
}

template <class Real>
double cross_energy(const Network<Real>& network, const SiteArray<double>& first, int first_axis,
                    const SiteArray<double>& second, int second_axis) {
  double energy = sum_rows(network.layout, [&](int entry, int j, int k) {
    thread_local std::array<SiteArray<double>, 2> steps;
    double sum = 0;
    for (int along = 0; along < 3; ++along) {
      if (network.layout.stride[along] == 0) continue;
      drops(network, first, first_axis, along, {0, j, k}, steps[0]);
      drops(network, second, second_axis, along, {0, j, k}, steps[1]);
      sum +=
          (network.links[along].segment(entry, network.layout.count[0]).template cast<double>() * steps[0] * steps[1])
              .sum();
    }
    return sum;
  });
  for (const ExtraLink& link : network.extra_links)
    energy += link.conductance * drop(link, first, first_axis) * drop(link, second, second_axis) / 2;
  return network.team->sum(energy);
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define UPSCALING_INSTANTIATE(Real)                                                                                    \
  template void Network<Real>::set_extra_links(std::vector<ExtraLink>);                                                \
  template Products multiply(const Network<Real>&, SiteArray<Real>&, SiteArray<Real>&, const SiteArray<Real>&);        \
  template double imbalance(const Network<Real>&, const SiteArray<double>&, int, SiteArray<double>&);                  \
  template double cross_energy(const Network<Real>&, const SiteArray<double>&, int, const SiteArray<double>&, int);
UPSCALING_INSTANTIATE(float)
UPSCALING_INSTANTIATE(double)
#undef UPSCALING_INSTANTIATE
// NOLINTEND(bugprone-macro-parentheses)
template double imbalance(const Network<float>&, const SiteArray<double>&, int, SiteArray<float>&);

} // namespace upscaling
