#include "locator.hpp"

namespace upscaling {

template <int Dim> Locator<Dim>::Locator(const Mesh<Dim>& mesh) : box_(bounding_box(mesh.nodes)) {
  // About two grid cells per element, as near to cubes as the box allows.
  const double cells = 2.0 * mesh.element_count();
  const double spacing = std::pow(box_.size().prod() / cells, 1.0 / Dim);
  resolution_ = (box_.size().array() / spacing).ceil().min(cells).template cast<int>();

  simplices_.reserve(mesh.elements.size());
  for (const Element<Dim>& element : mesh.elements) simplices_.emplace_back(mesh.nodes, element);
  candidates_ = Buckets(resolution_.prod(), mesh.element_count(), [&](int e, const auto& put) {
    GridIndex low = resolution_;
    GridIndex high = GridIndex::Zero();
    for (const int node : mesh.elements[e]) {
      low = low.min(grid_index(mesh.nodes[node]));
      high = high.max(grid_index(mesh.nodes[node]));
    }
    for (GridIndex index = low; index[Dim - 1] <= high[Dim - 1];) {
      put(bucket(index));
      int axis = 0;
      for (; axis < Dim - 1 && index[axis] == high[axis]; ++axis) index[axis] = low[axis];
      ++index[axis];
    }
  });
}

template <int Dim> std::optional<Location<Dim>> Locator<Dim>::find(const Point<Dim>& point, int preferred) const {
  CornerValues<Dim> weights;
  // The weights in a flat element are infinite or NaN, and fail this test.
  const auto holds = [&](int element) {
    weights = simplices_[element].barycentric(point);
    return (weights.array() >= -weight_tolerance).all();
  };
  if (preferred >= 0 && holds(preferred)) return Location<Dim>{preferred, weights};
  for (const int element : candidates_[bucket(grid_index(point))])
    if (holds(element)) return Location<Dim>{element, weights};
  return std::nullopt;
}

template <int Dim> typename Locator<Dim>::GridIndex Locator<Dim>::grid_index(const Point<Dim>& point) const {
  const Eigen::Array<double, Dim, 1> cells = resolution_.template cast<double>();
  return ((point - box_.low).array() / box_.size().array() * cells).max(0.0).min(cells - 1).template cast<int>();
}

template <int Dim> int Locator<Dim>::bucket(const GridIndex& index) const {
  int number = 0;
  for (int axis = Dim - 1; axis >= 0; --axis) number = number * resolution_[axis] + index[axis];
  return number;
}

template <int Dim>
std::vector<std::optional<Location<Dim>>> locate(const Mesh<Dim>& mesh, const std::vector<Point<Dim>>& points) {
  const Locator<Dim> locator(mesh);
  std::vector<std::optional<Location<Dim>>> locations(points.size());
  std::ranges::transform(points, locations.begin(), [&](const Point<Dim>& point) { return locator.find(point); });
  return locations;
}

template std::vector<std::optional<Location<2>>> locate(const Mesh<2>&, const std::vector<Point<2>>&);
template std::vector<std::optional<Location<3>>> locate(const Mesh<3>&, const std::vector<Point<3>>&);
template class Locator<2>;
template class Locator<3>;

} // namespace upscaling
