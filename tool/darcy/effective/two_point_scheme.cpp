// Two cells of the widths h and h′ and the conductivities k and k′, with a face of the area A and the multiplier m
// between them, have the conductance m A / (h / 2k + h′ / 2k′). At a held end one of the two halves is missing.
#include "darcy/effective/schemes.hpp"

namespace upscaling {
namespace {

// Sets the links below one row of sites, along one axis.
template <class Real>
void link_row(const Part& part, const Carriers& carriers, double unit, int axis, Cell3 site, Real* links) {
  const int first = part.layout.entry(site);
  const int stride = part.layout.stride[axis];
  const double* const values = &part.conductivity(axis)[first];
  const std::uint8_t* const kept = &carriers.kept[first];
  const double across = (axis == 1 ? 1 : part.width(1, site[1])) * (axis == 2 ? 1 : part.width(2, site[2])) * 2 / unit;
  for (int i = 0; i < part.layout.count[0]; ++i) {
    const int kept_cells = kept[i] + kept[i - stride];
    if (kept_cells == 0) continue;
    const int index = axis == 0 ? i : site[axis];
    const double own = values[i];
    const double below = values[i - stride];
    const double own_width = part.width(axis, index);
    const double width_below = part.width(axis, index - 1);
    double conductance = 0;
    if (kept_cells == 2 && own * below > 0)
      conductance = part.multiplier(first + i, axis) * own * below / (own_width * below + width_below * own);
    else if (carriers.is_at_held_end(part, axis, index))
      conductance = (own + below) / (own_width + width_below); // the cell outside has the width and the value 0
    const double area = across * (axis == 0 ? 1 : part.width(0, i));
    links[i] = static_cast<Real>(area * conductance);
  }
}

} // namespace

template <class Real> Lattice<Real> two_point_network(const Part& part, const Carriers& carriers) {
  const Layout& layout = part.layout;
  const Units units(part);
  Lattice<Real> lattice(part.communicator, layout.count);
  lattice.free = carriers.kept;
  for (const int root : carriers.roots) lattice.free[root] = Lattice<Real>::held;
  for_rows(layout, [&](int first, int j, int k) {
    for (int axis = 0; axis < 3; ++axis)
      if (part.shape().uses(axis))
        link_row(part, carriers, units.conductance, axis, {0, j, k}, &lattice.links[axis][first]);
  });
  for (int axis = 0; axis < 3; ++axis)
    for (int index = 0; index <= layout.count[axis]; ++index)
      lattice.steps[axis].push_back((part.width(axis, index - 1) + part.width(axis, index)) / 2 / units.length);
  lattice.fill_rims();
  return lattice;
}

template Lattice<float> two_point_network(const Part&, const Carriers&);
template Lattice<double> two_point_network(const Part&, const Carriers&);

} // namespace upscaling
