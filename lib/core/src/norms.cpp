#include "upscaling/geometry.hpp"
#include "upscaling/measures.hpp"

#include <stdexcept>

namespace upscaling {
namespace {

template <int Dim> Eigen::Ref<const Vector> on_mesh(const Mesh<Dim>& mesh, const Vector& field) {
  if (field.size() < mesh.node_count()) throw std::invalid_argument("a field has fewer values than the mesh has nodes");
  return field.head(mesh.node_count());
}

double relative(double error, double size) {
  if (size == 0) throw std::invalid_argument("the exact solution is zero, so relative errors are not defined");
  return error / size;
}

} // namespace

template <int Dim> Norms norms(const Mesh<Dim>& mesh, const Vector& field) {
  const double largest = on_mesh(mesh, field).cwiseAbs().template maxCoeff<Eigen::PropagateNaN>();
  double l1 = 0;
  double l2_squared = 0;
  double gradient_squared = 0;
  for (const Element<Dim>& element : mesh.elements) {
    const Simplex<Dim> simplex(mesh.nodes, element);
    const CornerValues<Dim> values = field(element);
    const double mean = values.mean();
    l1 += simplex.volume * std::abs(mean);
    l2_squared += simplex.volume * mean * mean;
    gradient_squared += simplex.volume * (simplex.gradients * values).squaredNorm();
  }
  return {l1, std::sqrt(l2_squared), largest, std::sqrt(l2_squared + gradient_squared)};
}

template <int Dim> Norms relative_errors(const Mesh<Dim>& mesh, const Vector& approximation, const Vector& exact) {
  const Norms error = norms(mesh, on_mesh(mesh, approximation) - on_mesh(mesh, exact));
  const Norms size = norms(mesh, exact);
  return {relative(error.l1, size.l1), relative(error.l2, size.l2), relative(error.linf, size.linf),
          relative(error.h1, size.h1)};
}

template <int Dim>
double relative_energy_error(const FineProblem<Dim>& problem, const Vector& approximation, const Vector& exact) {
  const auto energy = [&](const Vector& field) { return std::sqrt(std::abs(field.dot(problem.stiffness() * field))); };
  const Vector u = on_mesh(problem.mesh(), exact);
  return relative(energy(on_mesh(problem.mesh(), approximation) - u), energy(u));
}

template Norms norms(const Mesh<2>&, const Vector&);
template Norms norms(const Mesh<3>&, const Vector&);
template Norms relative_errors(const Mesh<2>&, const Vector&, const Vector&);
template Norms relative_errors(const Mesh<3>&, const Vector&, const Vector&);
template double relative_energy_error(const FineProblem<2>&, const Vector&, const Vector&);
template double relative_energy_error(const FineProblem<3>&, const Vector&, const Vector&);

} // namespace upscaling
