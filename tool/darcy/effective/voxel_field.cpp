#include "darcy/effective/voxel_field.hpp"

#include "grid/cell_box.hpp"

namespace upscaling {
namespace {

// The mean of the flows up the axis `along` through a site's two faces, in the lattice's units.
template <class Real>
double mean_flow(const Lattice<Real>& lattice, const SiteArray<double>& potential, int driven_axis, int along,
                 const Cell3& site) {
  const int stride = lattice.layout.stride[along];
  double sum = 0;
  for (const int side : {0, 1}) {
    const int upper = lattice.layout.entry(site) + side * stride;
    const double step = along == driven_axis ? lattice.steps[along][site[along] + side] : 0;
    sum -= lattice.links[along][upper] * (potential[upper] - potential[upper - stride] + step);
  }
  return sum / 2;
}

} // namespace

VoxelField still_field(const Part& part, int axis) {
  const bool plane = part.shape().plane;
  const std::size_t count = std::size_t{1} * part.cells[0] * part.cells[1] * part.cells[2];
  VoxelField field{.axis = lattice_axis(axis, plane),
                   .cells = {part.cells[0], part.cells[lattice_axis(1, plane)], part.cells[lattice_axis(2, plane)]},
                   .potential = std::vector<float>(count, std::nanf("")),
                   .flux = {}};
  for (std::vector<float>& component : field.flux) component.resize(count);
  return field;
}

template <class Real>
VoxelField voxel_field(const Part& part, const Carriers& carriers, const Lattice<Real>& lattice,
                       const SiteArray<double>& potential, int axis) {
  assert(part.communicator.is_alone());
  const Units units(part);
  std::vector<double> centres{part.width(axis, 0) / 2};
  for (int index = 1; index < part.cells[axis]; ++index)
    centres.push_back(centres.back() + lattice.steps[axis][index] * units.length);

  VoxelField field = still_field(part, axis);
  for_each_cell({.first = {}, .count = part.cells}, [&](const Cell3& site) {
    const int entry = part.layout.entry(site);
    if (carriers.kept[entry] == 0) return;
    const std::size_t cell = index_of_cell(site, part.cells);
    field.potential[cell] = static_cast<float>(centres[site[axis]] + potential[entry] * units.length);
    const double volume = part.width(0, site[0]) * part.width(1, site[1]) * part.width(2, site[2]);
    for (int along = 0; along < 3; ++along) {
      const double flow = mean_flow(lattice, potential, axis, along, site) * units.conductance * units.length;
      const double area = volume / part.width(along, site[along]);
      field.flux[lattice_axis(along, part.shape().plane)][cell] = static_cast<float>(flow / area);
    }
  });
  return field;
}

template VoxelField voxel_field(const Part&, const Carriers&, const Lattice<float>&, const SiteArray<double>&, int);
template VoxelField voxel_field(const Part&, const Carriers&, const Lattice<double>&, const SiteArray<double>&, int);

} // namespace upscaling
