// Errors, and the quantities on which the error bounds depend.
#pragma once

#include "upscaling/methods.hpp"

namespace upscaling {

// L1 and L2 by the centroid rule, L∞ over the nodes, H1 = √(L2² + ‖∇·‖²). H1 depends on the unit of length.
struct Norms {
  double l1 = 0;
  double l2 = 0;
  double linf = 0;
  double h1 = 0;
};

// Fields hold nodal values. Those of a finer level may be given: entries beyond the mesh's nodes are ignored.
template <int Dim> Norms norms(const Mesh<Dim>& mesh, const Vector& field);
// ‖approximation − exact‖ / ‖exact‖. Throws std::invalid_argument if `exact` is zero.
template <int Dim> Norms relative_errors(const Mesh<Dim>& mesh, const Vector& approximation, const Vector& exact);
// The same in the norm √a[v, v].
template <int Dim>
double relative_energy_error(const FineProblem<Dim>& problem, const Vector& approximation, const Vector& exact);

// Of σ = ∇Fᵀ a ∇F, over the fine elements, for a symmetric a.
struct MetricStability {
  double anisotropy = 0;               // μ_σ = max λ_max / λ_min
  double cordes = 0;                   // β_σ = max Dim − (tr σ)² / tr σᵀσ
  double mean_inverse_trace = 0;       // of 1 / tr σ
  double negative_jacobian_volume = 0; // where det ∇F < 0
};
template <int Dim> MetricStability metric_stability(const FineProblem<Dim>& problem);
// The same for harmonic coordinates that were found elsewhere, given at the nodes.
template <int Dim>
MetricStability metric_stability(const Mesh<Dim>& mesh, const Coefficient<Dim>& medium,
                                 const std::vector<Point<Dim>>& coordinates);

// What F does to the coarse triangles. Each ratio is the largest over the mesh.
struct Distortion {
  double weak_aspect_ratio = 0;     // η*_min: 1 / sin of the angle nearest π/2, in T^F
  double aspect_ratio = 0;          // η_max: 1 / sin of the angle nearest 0 or π, in the coarse mesh
  double deformed_aspect_ratio = 0; // η*_max: the same in T^F
  double volume_ratio = 0;          // ν*: the area of a triangle of T^F over that of F(K)
  int inverted_triangles = 0;
};
Distortion distortion(const CoarseLevel<2>& level);

// The ratio of the extreme singular values of the matrix; infinite if its basis is dependent.
double condition_number(const UpscaledOperator& upscaled);

// inf_w sup_v vᵀAw / √(E[v] E[w]), with E[v] = Σ over coarse edges of (v_i − v_j)²: S^m for mbfem, S^v for fvm.
// Needs an unknown per interior node of `coarse`. Zero if the basis is dependent.
template <int Dim> double stability_constant(const UpscaledOperator& upscaled, const Mesh<Dim>& coarse);

// sup ‖u − u_h‖_a / ‖g‖_L2 over all loads g, with the lumped mass. For a symmetric coefficient.
template <int Dim> double worst_case_error(const FineProblem<Dim>& problem, const UpscaledOperator& upscaled);
// The least worst case that any space of so many unknowns can have: λ^(−1/2), where λ is the next eigenvalue of the
// fine problem. Zero if the fine problem has no more unknowns than that.
template <int Dim> double kolmogorov_width(const FineProblem<Dim>& problem, int unknowns);

} // namespace upscaling
