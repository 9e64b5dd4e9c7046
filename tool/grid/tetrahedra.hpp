// Corner-point cells as a mesh. Each is cut into six tetrahedra round the same diagonal, so that the faces of
// neighbours are cut alike. Each tetrahedron has one edge on a pillar, and is dropped where that edge has pinched out.
#pragma once

#include "grid/corner_points.hpp"
#include "upscaling/geometry.hpp"

namespace upscaling {

struct CellTetrahedra {
  Mesh<3> mesh{};                    // its `on_boundary` is not found
  std::vector<Cell3> cells{};        // of each element
  std::vector<std::uint8_t> sides{}; // of each node: the bit 2 · axis + end, if it is on that end of the box
};

// In coordinates along `axes`, from the box's lowest corner. Nothing if there is a fault, a gap between layers or a
// folded cell. Columns in which no cell is active may have any corners.
std::optional<CellTetrahedra> tetrahedra_of(const CornerPoints& points, const CellBox& box, const MapAxes& axes,
                                            const std::function<bool(const Cell3&)>& is_active);

} // namespace upscaling
