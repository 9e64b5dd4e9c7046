#include "methods/cellwise.hpp"

#include "assembly.hpp"
#include "sparse.hpp"
#include "upscaling/parallel.hpp"

namespace upscaling {
namespace {

// The gradients of the functions of corners 1 … Dim on one fine element; that of corner 0 is minus their sum.
template <int Dim>
inline Tensor<Dim> basis_gradients(const Simplex<Dim>& simplex, const Element<Dim>& local,
                                   const CornerValues<Dim>* values) {
  Tensor<Dim> gradients = Tensor<Dim>::Zero();
  for (int k = 1; k <= Dim; ++k)
    gradients += simplex.gradients.col(k) * (values[local[k]] - values[local[0]]).template tail<Dim>().transpose();
  return gradients;
}

} // namespace

template <int Dim> SparseMatrix load_weights(const CoarseLevel<Dim>& level, const CellBasis<Dim>& test) {
  const Cells<Dim>& cells = level.cells();
  const Mesh<Dim>& fine = level.problem().mesh();
  SparseMatrix weights(fine.node_count(), std::ssize(cells.interior()));
  RowWriter writer(weights, (Dim + 1) * std::ssize(test));
  for (int node = 0; node < fine.node_count(); ++node, writer.end_row())
    for (const int occurrence : cells.occurrences(node)) {
      const Element<Dim>& corners = level.mesh().elements[occurrence / cells.reference().node_count()];
      for (int corner = 0; corner <= Dim; ++corner)
        if (const int unknown = cells.unknown(corners[corner]); unknown >= 0 && test[occurrence][corner] != 0)
          writer.add(unknown, cells.weight(occurrence) * test[occurrence][corner]);
    }
  return weights;
}

template <int Dim>
Coefficient<Dim> cell_tensors(const CoarseLevel<Dim>& level, const CellBasis<Dim>& test, const CellBasis<Dim>& trial) {
  const Mesh<Dim>& coarse = level.mesh();
  const Mesh<Dim>& fine = level.problem().mesh();
  const Mesh<Dim>& reference = level.cells().reference();
  const Coefficient<Dim>& a = level.problem().coefficient();
  std::vector<Tensor<Dim>> tensors(coarse.elements.size());
  parallel_ranges(coarse.element_count(), [&](int begin, int end) {
    for (int cell = begin; cell < end; ++cell) {
      const int first = cell * reference.node_count();
      int element = cell * reference.element_count();
      Tensor<Dim> integral = Tensor<Dim>::Zero();
      for (const Element<Dim>& local : reference.elements) {
        // A control volume's function is constant on most elements.
        if (std::ranges::all_of(local, [&](int node) { return test[first + node] == test[first + local[0]]; })) {
          ++element;
          continue;
        }
        const Simplex<Dim> simplex(fine.nodes, fine.elements[element]);
        integral += basis_gradients(simplex, local, &test[first]).transpose() * (simplex.volume * a[element]) *
                    basis_gradients(simplex, local, &trial[first]);
        ++element;
      }
      const Tensor<Dim> edges = edge_matrix(coarse.nodes, coarse.elements[cell]);
      tensors[cell] =
          edges * integral * edges.transpose() / std::abs(signed_volume(coarse.nodes, coarse.elements[cell]));
    }
  });
  return Coefficient<Dim>(std::move(tensors));
}

template <int Dim>
UpscaledOperator petrov_galerkin(const CoarseLevel<Dim>& level, const CellBasis<Dim>& test,
                                 const CellBasis<Dim>& trial) {
  const bool symmetric = &test == &trial && level.problem().coefficient().symmetric();
  return {submatrix(stiffness_matrix(level.mesh(), cell_tensors(level, test, trial)), level.cells().interior()),
          load_weights(level, test), level.interpolation(), symmetric ? Symmetry::symmetric : Symmetry::general};
}

template SparseMatrix load_weights(const CoarseLevel<2>&, const CellBasis<2>&);
template Coefficient<2> cell_tensors(const CoarseLevel<2>&, const CellBasis<2>&, const CellBasis<2>&);
template Coefficient<3> cell_tensors(const CoarseLevel<3>&, const CellBasis<3>&, const CellBasis<3>&);
template UpscaledOperator petrov_galerkin(const CoarseLevel<2>&, const CellBasis<2>&, const CellBasis<2>&);
template UpscaledOperator petrov_galerkin(const CoarseLevel<3>&, const CellBasis<3>&, const CellBasis<3>&);

} // namespace upscaling
