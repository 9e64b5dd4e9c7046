// Faults of a mesh that no count of nodes or facets shows.
#pragma once

#include "upscaling/geometry.hpp"

#include <string>

namespace upscaling {

// Throws if elements overlap. Returns a warning if they touch without sharing their nodes, which makes a hidden cut.
template <int Dim> std::vector<std::string> check_joins(const std::string& name, const Mesh<Dim>& mesh);

} // namespace upscaling
