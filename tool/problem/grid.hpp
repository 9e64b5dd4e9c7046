// A gridded medium in the plane.
#pragma once

#include "formats/volume.hpp"
#include "problem/options.hpp"
#include "upscaling/problem.hpp"

namespace upscaling {

struct Grid {
  std::array<int, 2> cells{};
  std::vector<Point<2>> k; // the diagonal of the tensor in each cell, row by row from the lowest y
  std::optional<Point<2>> cell_size{};
};

// The layer or vertical section that the request names, with its values checked.
Grid cut_grid(const std::string& name, const Volume& volume, const ProblemRequest& request);

// Lays the grid over the mesh's bounding box. Warns if the mesh is too coarse for it.
Coefficient<2> sample_grid(const Grid& grid, const Mesh<2>& mesh);

// Coarse cells of ratio × ratio grid cells, and a level for each prime factor of the ratio, so that the finest
// triangles follow the grid. A last coarse cell that is narrower has its grid cells cut into as many strips.
Hierarchy<2> grid_hierarchy(const Grid& grid, const Point<2>& cell_size, int ratio);

} // namespace upscaling
