// The geometry of simplices and meshes.
#pragma once

#include "upscaling/mesh.hpp"

#include <Eigen/LU>
#include <cmath>
#include <optional>
#include <span>

namespace upscaling {

// One value per corner, and one per pair of corners.
template <int Dim> using CornerValues = Eigen::Matrix<double, Dim + 1, 1>;
template <int Dim> using CornerMatrix = Eigen::Matrix<double, Dim + 1, Dim + 1>;

// Column j is the edge from corner 0 to corner j + 1.
template <int Dim> inline Tensor<Dim> edge_matrix(const std::vector<Point<Dim>>& nodes, const Element<Dim>& element) {
  Tensor<Dim> edges;
  for (int j = 0; j < Dim; ++j) edges.col(j) = nodes[element[j + 1]] - nodes[element[0]];
  return edges;
}

template <int Dim> inline double signed_volume(const std::vector<Point<Dim>>& nodes, const Element<Dim>& element) {
  return edge_matrix(nodes, element).determinant() / (Dim == 2 ? 2.0 : 6.0);
}

template <int Dim> inline Point<Dim> centroid(const std::vector<Point<Dim>>& nodes, const Element<Dim>& element) {
  Point<Dim> sum = Point<Dim>::Zero();
  for (const int node : element) sum += nodes[node];
  return sum / (Dim + 1);
}

// Flat to within round-off, whatever the unit of length.
template <int Dim> bool is_degenerate(const std::vector<Point<Dim>>& nodes, const Element<Dim>& element) {
  const Tensor<Dim> edges = edge_matrix(nodes, element);
  const double thickness = std::abs((edges / edges.norm()).determinant());
  return std::isnan(thickness) || thickness < 1e-13;
}

template <int Dim> struct Simplex {
  Point<Dim> origin;
  Eigen::Matrix<double, Dim, Dim + 1> gradients; // column i belongs to the hat function of corner i
  double volume;

  Simplex(const std::vector<Point<Dim>>& nodes, const Element<Dim>& element)
      : origin(nodes[element[0]]), volume(std::abs(signed_volume(nodes, element))) {
    gradients.template rightCols<Dim>() = edge_matrix(nodes, element).inverse().transpose();
    gradients.col(0) = -gradients.template rightCols<Dim>().rowwise().sum();
  }

  CornerValues<Dim> barycentric(const Point<Dim>& point) const {
    return CornerValues<Dim>::Unit(0) + gradients.transpose() * (point - origin);
  }

  // Entry (i, j) is ∫ ∇φ_i · a∇φ_j.
  CornerMatrix<Dim> stiffness(const Tensor<Dim>& a) const { return gradients.transpose() * (volume * a * gradients); }
};

// The gradient of a P1 map on an element of `mesh`; column j is the gradient of component j.
template <int Dim>
inline Tensor<Dim> jacobian(const Mesh<Dim>& mesh, const std::vector<Point<Dim>>& images, int element) {
  const Element<Dim>& corners = mesh.elements[element];
  return (edge_matrix(images, corners) * edge_matrix(mesh.nodes, corners).inverse()).transpose();
}

template <int Dim> struct Box {
  Point<Dim> low;
  Point<Dim> high;

  Point<Dim> size() const { return high - low; }
};

template <int Dim> Box<Dim> bounding_box(const std::vector<Point<Dim>>& points) {
  Box<Dim> box{points.front(), points.front()};
  for (const Point<Dim>& point : points) box = {box.low.cwiseMin(point), box.high.cwiseMax(point)};
  return box;
}

// An edge of a triangle or a face of a tetrahedron: its nodes, ascending.
template <int Dim> using Facet = std::array<int, std::size_t{Dim}>;

template <int Dim> inline Facet<Dim> facet_of(const Element<Dim>& element, int opposite_corner) {
  Facet<Dim> facet{};
  for (int k = 0; k < Dim; ++k) facet[k] = element[k < opposite_corner ? k : k + 1];
  for (int pass = 1; pass < Dim; ++pass)
    for (int k = 1; k < Dim; ++k)
      if (facet[k] < facet[k - 1]) std::swap(facet[k], facet[k - 1]);
  return facet;
}

template <int Dim> std::vector<Facet<Dim>> all_facets(const Mesh<Dim>& mesh);
template <int Dim> std::vector<Facet<Dim>> boundary_facets(const Mesh<Dim>& mesh); // those of only one element

template <int Dim> struct Location {
  int element;
  CornerValues<Dim> weights; // barycentric
};

// For each point, the element with the lowest number that holds it, if any does.
template <int Dim>
std::vector<std::optional<Location<Dim>>> locate(const Mesh<Dim>& mesh, const std::vector<Point<Dim>>& points);

} // namespace upscaling
