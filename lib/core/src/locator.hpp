#pragma once

#include "topology.hpp"
#include "upscaling/geometry.hpp"

#include <optional>

namespace upscaling {

// Barycentric weights nearer to zero than this are round-off.
inline constexpr double weight_tolerance = 1e-12;

// Finds the element that holds a point. Elements may be inverted and may overlap; flat ones hold nothing.
template <int Dim> class Locator {
public:
  explicit Locator(const Mesh<Dim>& mesh);

  // `preferred` if it holds the point; otherwise the element with the lowest number that does.
  std::optional<Location<Dim>> find(const Point<Dim>& point, int preferred = -1) const;

private:
  using GridIndex = Eigen::Array<int, Dim, 1>;
  GridIndex grid_index(const Point<Dim>& point) const;
  int bucket(const GridIndex& index) const;

  Box<Dim> box_;
  GridIndex resolution_;
  std::vector<Simplex<Dim>> simplices_;
  Buckets candidates_; // of each cell of a uniform grid, the elements whose bounding box meets it
};

} // namespace upscaling
