// The two-point solution on the cells of a part that one process has whole. Axes are the lattice's.
#pragma once

#include "darcy/effective/schemes.hpp"
#include "upscaling/effective.hpp"

namespace upscaling {

// Where nothing flows.
inline VoxelField still_field(const Part& part, int axis) {
  const bool plane = part.team.shape().plane;
  const std::vector<float> none(std::size_t{1} * part.cells[0] * part.cells[1] * part.cells[2]);
  return {lattice_axis(axis, plane),
          {part.cells[0], part.cells[lattice_axis(1, plane)], part.cells[lattice_axis(2, plane)]},
          std::vector(none.size(), std::nanf("")),
          {none, none, none}};
}

// A cell's flux is the mean of those through its two faces.
template <class Real>
VoxelField voxel_field(const Part& part, const Carriers& carriers, const Network<Real>& network,
                       const SiteArray<double>& correction, int axis) {
  const Units units(part);
  VoxelField field = still_field(part, axis);
  std::vector<double> centres{part.width(axis, 0) / 2};
  for (int index = 1; index < part.cells[axis]; ++index)
    centres.push_back(centres.back() + network.steps[axis][index] * units.length);
  std::size_t cell = 0;
  for (Cell3 site{}; site[2] < part.cells[2]; ++site[2])
    for (site[1] = 0; site[1] < part.cells[1]; ++site[1])
      for (site[0] = 0; site[0] < part.cells[0]; ++site[0], ++cell) {
        const int entry = part.layout.entry(site);
        if (carriers.kept[entry] == 0) continue;
        field.potential[cell] = static_cast<float>(centres[site[axis]] + correction[entry] * units.length);
        const double volume = part.width(0, site[0]) * part.width(1, site[1]) * part.width(2, site[2]);
        for (int along = 0; along < 3; ++along) {
          const int stride = part.layout.stride[along];
          double flow = 0;
          for (const int above : {0, 1}) {
            const int upper = entry + above * stride;
            flow -= network.links[along][upper] * (correction[upper] - correction[upper - stride] +
                                                   (along == axis ? network.steps[along][site[along] + above] : 0));
          }
          field.flux[lattice_axis(along, part.team.shape().plane)][cell] =
              static_cast<float>(flow / 2 * units.conductance * units.length * part.width(along, site[along]) / volume);
        }
      }
  return field;
}

} // namespace upscaling
