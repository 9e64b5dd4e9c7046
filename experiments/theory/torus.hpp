// −div(a∇u) = g on the torus: the square [−1, 1]² with opposite sides joined.
#pragma once

#include "upscaling/problem.hpp"

namespace upscaling {

class Torus {
public:
  // `cells` a side. The coefficient must be symmetric.
  Torus(int cells, const std::function<Coefficient<2>(const Mesh<2>&)>& medium);

  // The square; a periodic field repeats its values on opposite sides.
  const Mesh<2>& mesh() const { return mesh_; }
  const Coefficient<2>& coefficient() const { return coefficient_; }
  // F = x + the periodic correctors.
  const std::vector<Point<2>>& harmonic_coordinates() const { return harmonic_coordinates_; }
  // ⟨a∇F⟩
  Tensor<2> effective_conductivity() const;

  // The solution of mean zero. Throws std::invalid_argument unless the nodal load has mean zero.
  Vector solve(const Vector& load) const;

private:
  Mesh<2> mesh_;
  Coefficient<2> coefficient_;
  SparseMatrix periodic_; // a basis of the periodic fields that vanish at the corners
  LinearSolver solver_;
  std::vector<Point<2>> harmonic_coordinates_;
};

// Media with a known effective conductivity. Each is 1 or `contrast`.
Coefficient<2> laminate(const Mesh<2>& mesh, double contrast);     // along x the harmonic mean, along y the arithmetic
Coefficient<2> checkerboard(const Mesh<2>& mesh, double contrast); // √contrast
Coefficient<2> square_inclusion(const Mesh<2>& mesh, double contrast); // √((1 + 3 contrast) / (3 + contrast))

} // namespace upscaling
