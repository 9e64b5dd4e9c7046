// Where the cells of two columns that stand side by side touch. Across a fault, each may touch several.
#pragma once

#include "grid/corner_points.hpp"

namespace upscaling {

// The cells of one column, from K = 0 on. Their depths never turn back.
using Column = std::vector<Hexahedron>;
Column column_of(const CornerPoints& points, int i, int j);

struct Contact {
  int low;       // the cell's K in the column of the lower I or J
  int high;      // and in the other
  Point<3> area; // as a vector across it
};

// Between the column at (i, j) and the next along `axis`.
std::vector<Contact> contacts_between(const CornerPoints& points, int i, int j, int axis, const Column& low,
                                      const Column& high);

} // namespace upscaling
