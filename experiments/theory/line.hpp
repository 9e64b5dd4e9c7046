// The problem of §1.6: −½ e^{2V} (e^{−2V} w′)′ = 1 on (0, 1), with w = 0 at both ends.
#pragma once

#include "upscaling/types.hpp"

#include <functional>
#include <vector>

namespace upscaling {

// All that the problem needs to know of one cell of a uniform grid.
struct LineCell {
  double plus;    // ∫ e^{2V}
  double minus;   // ∫ e^{−2V}
  double overlap; // ∫ e^{−2V(x)} ∫ e^{2V} dx, the inner integral from the cell's start to x
  double moment;  // ∫ e^{−2V} t, where t runs from 0 to 1 over the cell
};
using Line = std::vector<LineCell>;

// A function of period 1, given on [0, 1).
using Potential = std::function<double(double)>;

// V = S_n U = Σ U(ρᵖ x) over p < n, on ρⁿ · `subcells` cells. The integrals are Gauss's with two points, and so
// exact where V is constant on each cell.
Line scaled_sum(const Potential& u, int rho, int n, int subcells);

// The limit measures of the binomial case, on 2ⁿ cells: μ₊ gives the share m0 to each left half, μ₋ to each right.
Line binomial_limit(double m0, int n);

struct LineSolution {
  Vector mu_plus;         // μ₊[0, x] at the nodes, which is the harmonic coordinate F
  Vector mu_minus;        // μ₋[0, x]
  double diffusivity = 0; // D = 1 / (∫ e^{2V} ∫ e^{−2V})
  Vector psi;             // D·w = 2 (F(x) ∫₀¹ μ₋[0, ·] dμ₊ − ∫₀ˣ μ₋[0, ·] dμ₊)
};
LineSolution solve_exactly(const Line& line);

enum class LineBasis { metric, plain }; // affine in F on each coarse cell, or in x

// The largest error of Galerkin's method at the nodes of `coarse_cells` equal cells, over the largest value there.
double nodal_error(const Line& line, int coarse_cells, LineBasis basis);

} // namespace upscaling
