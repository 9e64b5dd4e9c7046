// Two interlocked rings in the cube [−1, 1]³: one in the xy-plane about (−¼, 0, 0), one in the xz-plane about (¼, 0,
// 0).
#pragma once

#include "upscaling/problem.hpp"

#include <string>

namespace upscaling {

inline constexpr double ring_radius = 0.5;
inline constexpr double tube_radius = 0.1;
inline constexpr double ring_offset = 0.25;

bool in_rings(const Point<3>& point);

struct RingMesh {
  Mesh<3> mesh;
  std::vector<bool> in_ring; // per element
  std::string generator;     // Gmsh's version

  // `contrast` in the rings, and 1 around them.
  Coefficient<3> medium(double contrast) const;
};

// Tetrahedra that follow the rings, with edges near `size` there and longer ones further away.
RingMesh mesh_rings(double size);

} // namespace upscaling
