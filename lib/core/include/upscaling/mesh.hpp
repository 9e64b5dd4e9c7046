// Simplex meshes and their uniform refinement. Dim is 2 or 3 throughout the library.
#pragma once

#include "upscaling/types.hpp"

#include <array>
#include <functional>
#include <vector>

namespace upscaling {

// Node numbers, in either orientation.
template <int Dim> using Element = std::array<int, Dim + 1>;

template <int Dim> struct Mesh {
  std::vector<Point<Dim>> nodes;
  std::vector<Element<Dim>> elements;
  std::vector<bool> on_boundary; // per node

  int node_count() const { return static_cast<int>(nodes.size()); }
  int element_count() const { return static_cast<int>(elements.size()); }
};

// Checks a conforming mesh and finds its boundary, holes included. Throws std::invalid_argument for a degenerate
// element, an unused or unknown node, or a facet shared by three elements.
template <int Dim> Mesh<Dim> make_mesh(std::vector<Point<Dim>> nodes, std::vector<Element<Dim>> elements);

// A box of cells[0] × cells[1] (× cells[2]) bricks, each cut into Dim! simplices around its rising diagonal.
template <int Dim> Mesh<Dim> box_mesh(const Point<Dim>& low, const Point<Dim>& high, const std::array<int, Dim>& cells);

// Nested meshes, coarsest first. A node keeps its number on all finer levels, and the children of element e are
// the elements e·m to e·m + m − 1 of the next level, where m = ratio^Dim.
template <int Dim> struct Hierarchy {
  std::vector<Mesh<Dim>> levels;
  std::vector<int> ratios; // ratios[k] leads from level k to level k + 1

  const Mesh<Dim>& finest() const { return levels.back(); }
  int finest_level() const { return static_cast<int>(ratios.size()); }
};

template <int Dim> using PointMap = std::function<Point<Dim>(const Point<Dim>&)>;

// Adds a level by cutting every edge into `ratio` parts (2 only, for tetrahedra).
// `project`, if given, moves each new boundary node onto the true boundary.
template <int Dim> void add_level(Hierarchy<Dim>& hierarchy, int ratio = 2, const PointMap<Dim>& project = {});

// `mesh` as level 0, halved `halvings` times.
template <int Dim> Hierarchy<Dim> refine(Mesh<Dim> mesh, int halvings, const PointMap<Dim>& project = {});

// The unit disk and the square [−1, 1]². Both have 8 triangles on level 0 and (2^(k+1) + 1)² nodes on level k.
Hierarchy<2> disk_hierarchy(int finest_level);
Hierarchy<2> square_hierarchy(int finest_level);

} // namespace upscaling
