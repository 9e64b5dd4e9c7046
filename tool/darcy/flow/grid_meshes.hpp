// Meshes that follow a grid, and grids laid over meshes.
#pragma once

#include "darcy/handover/fine_mesh.hpp"

namespace upscaling {

template <int Dim> Point<3> in_space(const Point<Dim>& point) {
  Point<3> result = Point<3>::Zero();
  result.head<Dim>() = point;
  return result;
}

// Each cell cut into 2^halvings parts along each axis, and those into simplices.
template <int Dim> Mesh<Dim> grid_mesh(const Grid& grid, int halvings);

// Coarse cells of ratio × ratio grid cells, and a level for each prime factor of the ratio, so that the finest
// triangles follow the grid. A last coarse cell that is narrower has its grid cells cut into as many strips.
Hierarchy<2> grid_hierarchy(const Grid& grid, int ratio);

// Where the grid lies: at the coordinates of its file if that has any, and otherwise over the mesh's bounding box.
template <int Dim> GridLines lay_grid(const Grid& grid, const Mesh<Dim>& mesh);

// The cell that holds the centroid of each element, x running fastest. Throws if one lies outside the grid.
template <int Dim> std::vector<int> cells_of_elements(const GridLines& lines, const Mesh<Dim>& mesh);

// Warns if an element is wider than a cell.
template <int Dim> void check_resolved(const GridLines& lines, const Mesh<Dim>& mesh, const Context& context);

} // namespace upscaling
