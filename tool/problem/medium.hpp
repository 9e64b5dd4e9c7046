// The kinds of --medium that are not grids.
#pragma once

#include "formats/mesh_file.hpp"
#include "problem/options.hpp"
#include "upscaling/problem.hpp"

namespace upscaling {

// Whether an argument that may be a formula names a file instead, existing or not.
bool names_file(const std::string& argument);

// One of the paper's media, stretched over the bounding box; values for the regions of `coarse`; or a formula.
Coefficient<2> sample_medium(const ProblemRequest& request, const MeshFile& coarse, const Mesh<2>& fine);

} // namespace upscaling
