// Checks that come before a fine mesh is made, so that a run that cannot fit is refused at its start.
#pragma once

#include "problem/input.hpp"

namespace upscaling {

enum class Work { paper_methods, fine_solve, enriched };

// For `elements` simplices that are to be halved `halvings` times.
void check_size(const Input& input, double elements, int halvings, Work work);

// Throws, with both amounts, if the memory at hand is less than `bytes`.
void check_memory(const std::string& name, double bytes, std::string_view advice);

void check_has_sizes(const Input& input);

// --mesh disk and square are this level of their hierarchies, and by default are halved three more times.
inline constexpr int named_mesh_level = 3;
Hierarchy<2> named_hierarchy(const Input& input, Work work);

} // namespace upscaling
