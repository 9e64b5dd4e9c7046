// P1 assembly into a fixed sparsity pattern.
#pragma once

#include "upscaling/geometry.hpp"
#include "upscaling/problem.hpp"

namespace upscaling {

// Nodes × nodes, with a stored zero for each pair of nodes that share an element.
template <int Dim> SparseMatrix sparsity_pattern(const Mesh<Dim>& mesh);

// `matrix` must have the pattern of the element's mesh.
template <int Dim>
inline void add_element_matrix(SparseMatrix& matrix, const Element<Dim>& element, const CornerMatrix<Dim>& local) {
  for (int i = 0; i <= Dim; ++i)
    for (int j = 0; j <= Dim; ++j) {
      int slot = matrix.outerIndexPtr()[element[i]];
      while (matrix.innerIndexPtr()[slot] != element[j]) ++slot;
      matrix.valuePtr()[slot] += local(i, j);
    }
}

// Adds ∫ ∇φ_i · a∇φ_j to a matrix with the mesh's pattern.
template <int Dim> void add_stiffness(SparseMatrix& matrix, const Mesh<Dim>& mesh, const Coefficient<Dim>& a);

template <int Dim> SparseMatrix stiffness_matrix(const Mesh<Dim>& mesh, const Coefficient<Dim>& a) {
  SparseMatrix matrix = sparsity_pattern(mesh);
  add_stiffness(matrix, mesh, a);
  return matrix;
}

// ∫ φ_i for each node.
template <int Dim> Vector nodal_weights(const Mesh<Dim>& mesh);

} // namespace upscaling
