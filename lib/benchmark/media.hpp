// The media of §3 of the paper, sampled at the centroids of a mesh in [−1, 1]². docs/paper.md has our assumptions.
#pragma once

#include "upscaling/problem.hpp"

#include <string>

namespace upscaling {

using MediumSampler = Coefficient<2> (*)(const Mesh<2>& mesh, int seed);

// Five ratios of waves, with 5 to 65 periods per unit. It has no use for the seed.
Coefficient<2> trigonometric_medium(const Mesh<2>& mesh, int seed = 0);

// 100 in a strip to the left of channel_path; elsewhere 1 + U(0, 1), drawn for each element.
Coefficient<2> channel_medium(const Mesh<2>& mesh, int seed);
inline const std::array<Point<2>, 3> channel_path{{{-0.7, -0.2}, {0.2, -0.6}, {0.6, 0.3}}};
inline constexpr double channel_width = 0.05;

// exp Σ (a_k sin 2πk·x + b_k cos 2πk·x) over k in ℤ² with |k| ≤ Radius, where a_k and b_k are U(−0.3, 0.3).
// The paper has Radius = 6; the reconstruction has 4.
template <int Radius = 6> Coefficient<2> fourier_medium(const Mesh<2>& mesh, int seed);

// The product of five fields, the i-th of them U(½, 2) on each square of side 2⁻ⁱ.
Coefficient<2> fractal_medium(const Mesh<2>& mesh, int seed);

// As in the second author's later code: each field is U(⅓, 3), and its squares are twice as wide.
Coefficient<2> later_fractal_medium(const Mesh<2>& mesh, int seed);

// 4 or ¼, with equal chance, on each of Sites × Sites squares.
template <int Sites = 64> Coefficient<2> percolation_medium(const Mesh<2>& mesh, int seed);

// As in the second author's later code: 101 or 1, on 64 × 64 squares.
Coefficient<2> later_percolation_medium(const Mesh<2>& mesh, int seed);

struct NamedMedium {
  std::string name;
  MediumSampler sample;
};
const std::vector<NamedMedium>& paper_media();

} // namespace upscaling
