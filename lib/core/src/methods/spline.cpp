#include "methods/galerkin.hpp"
#include "sparse.hpp"
#include "upscaling/geometry.hpp"

#include <algorithm>

namespace upscaling {
namespace {

// The four cubic B-splines that are non-zero at a point, each times the weight.
struct ActiveSplines {
  int first;
  std::array<double, 4> values;
};

// `position` runs from 0 to 1 along a side.
ActiveSplines weighted_splines(double position, int intervals) {
  position = std::clamp(position, 0.0, 1.0);
  const int first = std::min(static_cast<int>(position * intervals), intervals - 1);
  const double t = position * intervals - first;
  const double s = 1 - t;
  const double scale = 4 * position * (1 - position) / 6;
  return {first,
          {scale * s * s * s, scale * (4 - 3 * t * t * (1 + s)), scale * (4 - 3 * s * s * (1 + t)), scale * t * t * t}};
}

int edges_along(const Mesh<2>& mesh, const Box<2>& box, int axis) {
  const int across = 1 - axis;
  const auto on_side = [&](const Point<2>& node) { return node[across] - box.low[across] < 1e-7 * box.size()[across]; };
  return static_cast<int>(std::ranges::count_if(mesh.nodes, on_side)) - 1;
}

} // namespace

bool fills_rectangle(const Mesh<2>& mesh) {
  double area = 0;
  for (const Element<2>& element : mesh.elements) area += std::abs(signed_volume(mesh.nodes, element));
  return std::abs(area / bounding_box(mesh.nodes).size().prod() - 1) < 1e-8;
}

SparseMatrix composed_splines(const CoarseLevel<2>& level) {
  const Mesh<2>& fine = level.problem().mesh();
  const Box<2> box = bounding_box(level.mesh().nodes);
  const int columns = edges_along(level.mesh(), box, 0);
  const int rows = edges_along(level.mesh(), box, 1);
  SparseMatrix basis(fine.node_count(), Eigen::Index{columns + 3} * (rows + 3));
  RowWriter writer(basis, 16 * basis.rows());
  for (int node = 0; node < fine.node_count(); ++node, writer.end_row()) {
    if (fine.on_boundary[node]) continue;
    const Point<2> position = (level.problem().harmonic_coordinates()[node] - box.low).cwiseQuotient(box.size());
    const ActiveSplines x = weighted_splines(position.x(), columns);
    const ActiveSplines y = weighted_splines(position.y(), rows);
    for (int j = 0; j < 4; ++j)
      for (int i = 0; i < 4; ++i) {
        // At a knot the last spline is round-off, which must not become the whole support of a function.
        const double value = x.values[i] * y.values[j];
        if (value > 1e-20) writer.add((y.first + j) * (columns + 3) + x.first + i, value);
      }
  }
  return basis;
}

} // namespace upscaling
