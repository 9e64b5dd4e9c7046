// Two columns share two pillars. On the surface between those, a point is (s, z): at the depth z, the share s of the
// way from the first pillar to the second. There the top and the bottom of a cell are straight lines.
#include "grid/contacts.hpp"

#include <Eigen/Geometry>

namespace upscaling {
namespace {

// z at s = 0 and s = 1.
using Line = Eigen::Array2d;

// The side of a cell, with z turned so that it rises with K.
struct Strip {
  Line top;
  Line bottom;
};

using Polygon = std::vector<Point<2>>;

// Keeps the part where side · (z − line) is not negative.
void clip(const Polygon& polygon, const Line& line, double side, Polygon& kept) {
  const auto height = [&](const Point<2>& point) {
    return side * (point.y() - std::lerp(line[0], line[1], point.x()));
  };
  kept.clear();
  for (std::size_t k = 0; k < polygon.size(); ++k) {
    const Point<2>& from = polygon[k];
    const Point<2>& to = polygon[(k + 1) % polygon.size()];
    const double first = height(from);
    const double second = height(to);
    if (first >= 0) kept.push_back(from);
    if (first * second < 0) kept.emplace_back(from + first / (first - second) * (to - from));
  }
}

class SharedSurface {
public:
  SharedSurface(const CornerPoints& points, int i, int j, int axis, double down)
      : first_(axis == 0 ? points.pillar(i + 1, j) : points.pillar(i, j + 1)), second_(points.pillar(i + 1, j + 1)),
        axis_(axis), down_(down) {}

  // `end` is 1 for a cell of the low column, which faces it with its high side.
  Strip strip_of(const Hexahedron& cell, int end) const {
    const int first = end << axis_;
    const int second = first + (axis_ == 0 ? 2 : 1);
    return {.top = down_ * Line(cell[first].z(), cell[second].z()),
            .bottom = down_ * Line(cell[first + 4].z(), cell[second + 4].z())};
  }

  Point<3> overlap(const Strip& one, const Strip& other) {
    polygon_ = {{0, one.top[0]}, {1, one.top[1]}, {1, one.bottom[1]}, {0, one.bottom[0]}};
    clip(polygon_, other.top, 1, scratch_);
    clip(scratch_, other.bottom, -1, polygon_);
    Point<3> area = Point<3>::Zero();
    if (polygon_.size() < 3) return area;
    const Point<3> origin = in_space(polygon_[0]);
    Point<3> before = in_space(polygon_[1]) - origin;
    for (std::size_t k = 2; k < polygon_.size(); ++k) {
      const Point<3> next = in_space(polygon_[k]) - origin;
      area += before.cross(next) / 2;
      before = next;
    }
    return area;
  }

private:
  Point<3> in_space(const Point<2>& point) const {
    const Point<3> start = first_.at(down_ * point.y());
    return start + point.x() * (second_.at(down_ * point.y()) - start);
  }

  Pillar first_;
  Pillar second_;
  int axis_;
  double down_;
  Polygon polygon_;
  Polygon scratch_;
};

bool lies_above(const Strip& one, const Strip& other) { return (one.bottom <= other.top).all(); }
bool is_flat(const Strip& strip) { return (strip.top == strip.bottom).all(); }

double rise_of(const Column& column) {
  return (face_centre(column.back(), 2, 1) - face_centre(column.front(), 2, 0)).z();
}

} // namespace

Column column_of(const CornerPoints& points, int i, int j) {
  Column column(points.cells[2]);
  for (int k = 0; k < points.cells[2]; ++k) column[k] = points.corners_of({i, j, k});
  return column;
}

std::vector<Contact> contacts_between(const CornerPoints& points, int i, int j, int axis, const Column& low,
                                      const Column& high) {
  SharedSurface surface(points, i, j, axis, rise_of(low) + rise_of(high) < 0 ? -1 : 1);
  std::vector<Contact> contacts;
  int first = 0; // the cells of the high column before it lie above all that are still to come
  for (int k = 0; k < std::ssize(low); ++k) {
    const Strip own = surface.strip_of(low[k], 1);
    if (is_flat(own)) continue;
    while (first < std::ssize(high) && lies_above(surface.strip_of(high[first], 0), own)) ++first;
    for (int other = first; other < std::ssize(high); ++other) {
      const Strip facing = surface.strip_of(high[other], 0);
      if (lies_above(own, facing)) break;
      if (is_flat(facing)) continue;
      if (const Point<3> area = surface.overlap(own, facing); !area.isZero(0))
        contacts.push_back({.low = k, .high = other, .area = area});
    }
  }
  return contacts;
}

} // namespace upscaling
