// The two-point solution on the cells of a part that one process has whole. `axis` is the lattice's.
#pragma once

#include "darcy/effective/schemes.hpp"
#include "upscaling/effective.hpp"

namespace upscaling {

// Where nothing flows.
VoxelField still_field(const Part& part, int axis);

// A cell's flux is the mean of those through its two faces.
template <class Real>
VoxelField voxel_field(const Part& part, const Carriers& carriers, const Lattice<Real>& lattice,
                       const SiteArray<double>& potential, int axis);

} // namespace upscaling
