#include "grid/corner_points.hpp"

#include <Eigen/Geometry>

namespace upscaling {
namespace {

// The corners of the low face along each axis, in order round it.
constexpr std::array<std::array<int, 4>, 3> low_faces{{{0, 2, 6, 4}, {0, 4, 5, 1}, {0, 1, 3, 2}}};

} // namespace

Pillar::Pillar(const std::array<double, 6>& ends) : top_(ends[0], ends[1], ends[2]), slope_(Point<2>::Zero()) {
  if (const double height = ends[5] - ends[2]; height != 0)
    slope_ = Point<2>(ends[3] - ends[0], ends[4] - ends[1]) / height;
}

Point<3> Pillar::at(double depth) const {
  const Point<2> place = top_.head<2>() + (depth - top_.z()) * slope_;
  return {place.x(), place.y(), depth};
}

Hexahedron CornerPoints::corners_of(const Cell3& cell) const {
  const auto [i, j, k] = Extents{std::size_t{1} * cell[0], std::size_t{1} * cell[1], std::size_t{1} * cell[2]};
  Hexahedron corners;
  for (std::size_t corner = 0; corner < 4; ++corner) {
    const Pillar line(pillar(i + corner % 2, j + corner / 2));
    for (std::size_t end = 0; end < 2; ++end)
      corners[corner + 4 * end] = line.at(depth({2 * i + corner % 2, 2 * j + corner / 2, 2 * k + end}));
  }
  return corners;
}

CornerPoints CornerPoints::of_blocks(const Cuts& cuts) const {
  CornerPoints blocks{.cells = block_counts(cuts)};
  blocks.pillar = [cuts, fine = pillar](std::size_t i, std::size_t j) { return fine(cuts[0][i], cuts[1][j]); };
  blocks.depth = [cuts, fine = depth](Extents corner) {
    for (int axis = 0; axis < 3; ++axis)
      corner[axis] = std::size_t{2} * cuts[axis][(corner[axis] + 1) / 2] - corner[axis] % 2;
    return fine(corner);
  };
  return blocks;
}

MapAxes::MapAxes(const CornerPoints& points) {
  constexpr double least_turn = 1e-3; // decks round their numbers
  const auto foot = [&](int i, int j) { return Point<2>(points.pillar(i, j)[0], points.pillar(i, j)[1]); };
  x = (foot(points.cells[0], 0) - foot(0, 0)).normalized();
  y = {-x.y(), x.x()};
  is_turned = std::abs(x.y()) > least_turn;
  const Point<2> towards = is_turned ? Point<2>(foot(0, points.cells[1]) - foot(0, 0)) : Point<2>::UnitY();
  if (y.dot(towards) < 0) y = -y;
}

// By the formula of Grandy, "Efficient computation of volume of hexahedral cells", 1997.
double signed_volume_of(const Hexahedron& corners) {
  const auto edge = [&](int from, int to) -> Point<3> { return corners[to] - corners[from]; };
  const auto triple = [](const Point<3>& a, const Point<3>& b, const Point<3>& c) { return a.dot(b.cross(c)); };
  return (triple(edge(1, 7) + edge(0, 6), edge(2, 7), edge(0, 3)) +
          triple(edge(0, 6), edge(2, 7) + edge(0, 5), edge(4, 7)) +
          triple(edge(1, 7), edge(0, 5), edge(4, 7) + edge(0, 3))) /
         12;
}

Point<3> face_centre(const Hexahedron& corners, int axis, int end) {
  Point<3> sum = Point<3>::Zero();
  for (const int corner : low_faces[axis]) sum += corners[corner + (end << axis)];
  return sum / 4;
}

Point<3> face_area(const Hexahedron& corners, int axis, int end) {
  const auto corner = [&](int k) -> const Point<3>& { return corners[low_faces[axis][k] + (end << axis)]; };
  return (corner(2) - corner(0)).cross(corner(3) - corner(1)) / 2;
}

} // namespace upscaling
