// Which bases make which method.
#include "methods/cellwise.hpp"
#include "methods/galerkin.hpp"

#include <stdexcept>
#include <string>

namespace upscaling {
namespace {

template <int Dim> void check_applies(const CoarseLevel<Dim>& level, Method method) {
  if (!applies(level, method))
    throw std::invalid_argument(std::string(key(method)) + " needs " +
                                (method == Method::spline ? "a rectangular domain" : "a symmetric coefficient"));
}

// Calls use(level, test, trial) with the bases of a cell-wise method.
template <class Result, int Dim>
Result with_cell_bases(const CoarseLevel<Dim>& level, Method method,
                       Result (*use)(const CoarseLevel<Dim>&, const CellBasis<Dim>&, const CellBasis<Dim>&)) {
  const FineProblem<Dim>& problem = level.problem();
  const CellBasis<Dim> xi =
      method == Method::lfem ? cell_harmonic_basis(level) : affine_basis(level, problem.harmonic_coordinates());
  switch (method) {
  case Method::fem_xi:
  case Method::lfem: return use(level, xi, xi);
  case Method::mbfem: return use(level, affine_basis(level, problem.mesh().nodes), xi);
  case Method::fvm: return use(level, control_volumes(level), xi);
  default: throw std::invalid_argument(std::string(key(method)) + " is not a cell-wise method, and has no tensors");
  }
}

} // namespace

std::string_view key(Method method) {
  constexpr std::array keys{"fem_psi", "fem_xi", "mbfem", "fvm", "lfem", "fem_deformed", "spline", "p1"};
  return keys.at(static_cast<std::size_t>(method));
}

template <int Dim> bool applies(const CoarseLevel<Dim>& level, Method method) {
  if (method == Method::lfem) return level.problem().coefficient().symmetric();
  if constexpr (Dim == 2)
    if (method == Method::spline) return fills_rectangle(level.mesh());
  return method != Method::spline;
}

template <int Dim> UpscaledOperator upscale(const CoarseLevel<Dim>& level, Method method) {
  check_applies(level, method);
  const FineProblem<Dim>& problem = level.problem();
  if constexpr (Dim == 2)
    if (method == Method::spline) return galerkin(problem, composed_splines(level));
  switch (method) {
  case Method::fem_psi: return galerkin(problem, composed_hats(level, level.mesh(), problem.harmonic_coordinates()));
  case Method::fem_deformed: return galerkin(problem, level.interpolation());
  case Method::p1: return galerkin(problem, composed_hats(level, level.mesh(), problem.mesh().nodes));
  default: return with_cell_bases(level, method, petrov_galerkin<Dim>);
  }
}

template <int Dim> Coefficient<Dim> upscaled_tensors(const CoarseLevel<Dim>& level, Method method) {
  check_applies(level, method);
  return with_cell_bases(level, method, cell_tensors<Dim>);
}

template bool applies(const CoarseLevel<2>&, Method);
template bool applies(const CoarseLevel<3>&, Method);
template UpscaledOperator upscale(const CoarseLevel<2>&, Method);
template UpscaledOperator upscale(const CoarseLevel<3>&, Method);
template Coefficient<2> upscaled_tensors(const CoarseLevel<2>&, Method);
template Coefficient<3> upscaled_tensors(const CoarseLevel<3>&, Method);

} // namespace upscaling
