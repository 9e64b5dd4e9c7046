#pragma once

#include "upscaling/mesh.hpp"

#include <span>

namespace upscaling {

// A nested-dissection order of some nodes of the last of nested meshes, as positions in `nodes`. It is read off the
// geometry and the refinement, which give the separators that METIS would have to search for.
template <int Dim> std::vector<int> dissection_order(std::span<const Mesh<Dim>> levels, const std::vector<int>& nodes);

} // namespace upscaling
