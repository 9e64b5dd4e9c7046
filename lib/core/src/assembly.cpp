#include "assembly.hpp"

#include "sparse.hpp"
#include "topology.hpp"

#include <utility>

namespace upscaling {

template <int Dim> SparseMatrix sparsity_pattern(const Mesh<Dim>& mesh) {
  const Buckets elements_at(mesh.node_count(), mesh.element_count(), [&](int element, const auto& put) {
    for (const int node : mesh.elements[element]) put(node);
  });
  SparseMatrix pattern(mesh.node_count(), mesh.node_count());
  RowWriter writer(pattern, Eigen::Index{Dim == 2 ? 7 : 15} * mesh.node_count());
  std::vector<int> seen_from(mesh.nodes.size(), -1);
  for (int node = 0; node < mesh.node_count(); ++node) {
    for (const int element : elements_at[node])
      for (const int neighbour : mesh.elements[element])
        if (std::exchange(seen_from[neighbour], node) != node) writer.add(neighbour, 0);
    writer.end_row();
  }
  return pattern;
}

template <int Dim> void add_stiffness(SparseMatrix& matrix, const Mesh<Dim>& mesh, const Coefficient<Dim>& a) {
  for (int e = 0; e < mesh.element_count(); ++e)
    add_element_matrix<Dim>(matrix, mesh.elements[e], Simplex<Dim>(mesh.nodes, mesh.elements[e]).stiffness(a[e]));
}

template <int Dim> Vector nodal_weights(const Mesh<Dim>& mesh) {
  Vector weights = Vector::Zero(mesh.node_count());
  for (const Element<Dim>& element : mesh.elements) {
    const double share = std::abs(signed_volume(mesh.nodes, element)) / (Dim + 1);
    for (const int node : element) weights[node] += share;
  }
  return weights;
}

template SparseMatrix sparsity_pattern(const Mesh<2>&);
template SparseMatrix sparsity_pattern(const Mesh<3>&);
template void add_stiffness(SparseMatrix&, const Mesh<2>&, const Coefficient<2>&);
template void add_stiffness(SparseMatrix&, const Mesh<3>&, const Coefficient<3>&);
template Vector nodal_weights(const Mesh<2>&);
template Vector nodal_weights(const Mesh<3>&);

} // namespace upscaling
