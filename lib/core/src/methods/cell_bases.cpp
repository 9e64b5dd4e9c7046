#include "methods/cellwise.hpp"

#include <stdexcept>
#include <string>

namespace upscaling {

template <int Dim>
CellBasis<Dim> affine_basis(const CoarseLevel<Dim>& level, const std::vector<Point<Dim>>& coordinates) {
  const Mesh<Dim>& coarse = level.mesh();
  CellBasis<Dim> basis;
  basis.reserve(coarse.elements.size() * level.cells().reference().nodes.size());
  for (int cell = 0; cell < coarse.element_count(); ++cell) {
    if (is_degenerate(coordinates, coarse.elements[cell]))
      throw std::runtime_error("F flattens coarse element " + std::to_string(cell) + ", so ξ is not defined there");
    const Simplex<Dim> image(coordinates, coarse.elements[cell]);
    for (const int node : level.cells().nodes(cell)) basis.push_back(image.barycentric(coordinates[node]));
  }
  return basis;
}

template <int Dim> CellBasis<Dim> control_volumes(const CoarseLevel<Dim>& level) {
  const int local_nodes = level.cells().reference().node_count();
  CellBasis<Dim> basis(level.mesh().elements.size() * local_nodes);
  for (int local = 0; local < local_nodes; ++local) {
    const CornerValues<Dim> weights = level.cells().lattice_weights(local);
    const CornerValues<Dim> owners = (weights.array() == weights.maxCoeff()).template cast<double>();
    basis[local] = owners / owners.sum();
  }
  for (std::size_t k = local_nodes; k < basis.size(); ++k) basis[k] = basis[k - local_nodes];
  return basis;
}

template CellBasis<2> affine_basis(const CoarseLevel<2>&, const std::vector<Point<2>>&);
template CellBasis<3> affine_basis(const CoarseLevel<3>&, const std::vector<Point<3>>&);
template CellBasis<2> control_volumes(const CoarseLevel<2>&);
template CellBasis<3> control_volumes(const CoarseLevel<3>&);

} // namespace upscaling
