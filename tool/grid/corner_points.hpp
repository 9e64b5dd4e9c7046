// The geometry of a simulator's grid. A straight *pillar* stands at each corner of its columns, and each corner of a
// cell lies on a pillar at a depth of its own. Neighbours need not share their corners: where they do not, there is a
// *fault*. The axes are the deck's I, J and K.
#pragma once

#include "grid/cell_box.hpp"

namespace upscaling {

// The bits of a corner's number say whether it is at the high end along I, J and K.
using Hexahedron = std::array<Point<3>, 8>;

// The points on a pillar, by their depth.
class Pillar {
public:
  explicit Pillar(const std::array<double, 6>& ends);
  Point<3> at(double depth) const;

private:
  Point<3> top_;
  Point<2> slope_;
};

struct CornerPoints {
  Cell3 cells{};
  // As those of a Reservoir. Along each axis, the corner 2n is the low one of the cell n, and 2n + 1 its high one.
  std::function<std::array<double, 6>(std::size_t i, std::size_t j)> pillar{};
  std::function<double(const Extents& corner)> depth{};

  Hexahedron corners_of(const Cell3& cell) const;
  // Of the blocks between the cuts, each of which keeps its eight outermost corners.
  CornerPoints of_blocks(const Cuts& cuts) const;
};

// The direction in the map along which the grid's x runs, and that of its y. The first follows I.
struct MapAxes {
  Point<2> x;
  Point<2> y;
  bool is_turned; // against the map's own axes; only then does y always follow J

  explicit MapAxes(const CornerPoints& points);
  Point<3> along_them(const Point<3>& point) const {
    return {x.dot(point.head<2>()), y.dot(point.head<2>()), point.z()};
  }
};

// Of the trilinear map. It is negative if I, J and K are left-handed.
double signed_volume_of(const Hexahedron& corners);
// `end` is 0 for the low face along the axis, and 1 for the high one.
Point<3> face_centre(const Hexahedron& corners, int axis, int end);
// Its length is the area, and it points across the face, one way or the other.
Point<3> face_area(const Hexahedron& corners, int axis, int end);
// From the centre of the low face to that of the high one.
inline Point<3> span_of(const Hexahedron& corners, int axis) {
  return face_centre(corners, axis, 1) - face_centre(corners, axis, 0);
}
inline Point<3> centre_of(const Hexahedron& corners) {
  return (face_centre(corners, 2, 0) + face_centre(corners, 2, 1)) / 2;
}

} // namespace upscaling
