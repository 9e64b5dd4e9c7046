// The loops over one row of sites, in which nearly all the time goes.
#pragma once

#include "network/lattice.hpp"

// The build stays portable: these are compiled twice, and one is chosen at start-up. Neither fuses products with sums,
// so both give the same digits.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define UPSCALING_ROW_KERNEL [[gnu::target_clones("avx2", "default")]]
#else
#define UPSCALING_ROW_KERNEL
#endif

namespace upscaling {

// The links of a row, by pointers to those of its first site.
template <class Real> struct RowLinks {
  const Real* x;
  const Real* y;
  const Real* z;
  int dy; // the strides
  int dz;
  int count;

  RowLinks(const Lattice<Real>& lattice, int first)
      : x(&lattice.links[0][first]), y(&lattice.links[1][first]), z(&lattice.links[2][first]),
        dy(lattice.layout.stride[1]), dz(lattice.layout.stride[2]), count(lattice.layout.count[0]) {}
};

// Σ conductance · (own value − neighbour's). Differences keep their digits where the contrast is high.
template <class Real> [[gnu::always_inline]] inline Real outflow_at(const RowLinks<Real>& t, const Real* u, int i) {
  return t.x[i] * (u[i] - u[i - 1]) + t.x[i + 1] * (u[i] - u[i + 1]) + t.y[i] * (u[i] - u[i - t.dy]) +
         t.y[i + t.dy] * (u[i] - u[i + t.dy]) + t.z[i] * (u[i] - u[i - t.dz]) + t.z[i + t.dz] * (u[i] - u[i + t.dz]);
}

// Also puts the terms of u · other into `line`: one loop that reads several arrays is faster than several that read
// one.
template <class Real>
UPSCALING_ROW_KERNEL void row_outflow(const RowLinks<Real> t, const Real* u, const Real* other, Real* __restrict result,
                                      Real* __restrict line) {
  for (int i = 0; i < t.count; ++i) {
    result[i] = outflow_at(t, u, i);
    line[i] = u[i] * other[i];
  }
}

// The steps of the links of a row.
struct RowSteps {
  const double* x;           // below each site, and above the last
  std::array<double, 2> y{}; // below and above the row
  std::array<double, 2> z{};
};

// For each site, in double precision: the net flow into it, the sum of the sizes of its six flows, and the energy of
// the three links below it. Both ends of a link round its drop alike, on which the proof of the error relies.
template <class Real>
UPSCALING_ROW_KERNEL void row_inflow(const RowLinks<Real> t, const double* w, const RowSteps steps,
                                     double* __restrict net, double* __restrict turnover, double* __restrict energies) {
  for (int i = 0; i < t.count; ++i) {
    const double drop_x = w[i] - w[i - 1] + steps.x[i];
    const double drop_y = w[i] - w[i - t.dy] + steps.y[0];
    const double drop_z = w[i] - w[i - t.dz] + steps.z[0];
    const double below_x = t.x[i] * drop_x;
    const double below_y = t.y[i] * drop_y;
    const double below_z = t.z[i] * drop_z;
    const double above_x = t.x[i + 1] * (w[i + 1] - w[i] + steps.x[i + 1]);
    const double above_y = t.y[i + t.dy] * (w[i + t.dy] - w[i] + steps.y[1]);
    const double above_z = t.z[i + t.dz] * (w[i + t.dz] - w[i] + steps.z[1]);
    net[i] = (above_x - below_x) + (above_y - below_y) + (above_z - below_z);
    turnover[i] = std::abs(below_x) + std::abs(below_y) + std::abs(below_z) + std::abs(above_x) + std::abs(above_y) +
                  std::abs(above_z);
    energies[i] = below_x * drop_x + below_y * drop_y + below_z * drop_z;
  }
}

// Gauss–Seidel on every second site, from `start` on. Computing all of them is faster than picking those out.
template <class Real>
UPSCALING_ROW_KERNEL void row_relax(const RowLinks<Real> t, const Real* inverse, const Real* load, Real* u, int start,
                                    Real* __restrict line) {
  for (int i = 0; i < t.count; ++i)
    line[i] = inverse[i] * (load[i] + t.x[i] * u[i - 1] + t.x[i + 1] * u[i + 1] + t.y[i] * u[i - t.dy] +
                            t.y[i + t.dy] * u[i + t.dy] + t.z[i] * u[i - t.dz] + t.z[i + t.dz] * u[i + t.dz]);
  for (int i = 0; i < t.count; ++i) {
    const Real relaxed = line[i];
    const Real before = u[i];
    u[i] = (i & 1) == start ? relaxed : before;
  }
}

// As a factor, since a choice would keep a loop from being vectorised.
template <class Real> [[gnu::always_inline]] inline Real one_if(std::uint8_t free) {
  return static_cast<Real>(std::min<int>(free, 1));
}

// Load − outflow at the free sites, and 0 at the others.
template <class Real>
UPSCALING_ROW_KERNEL void row_residual(const RowLinks<Real> t, const std::uint8_t* free, const Real* load,
                                       const Real* u, Real* __restrict result) {
  for (int i = 0; i < t.count; ++i) result[i] = (load[i] - outflow_at(t, u, i)) * one_if<Real>(free[i]);
}

// Adds the residual of each site to that of its group. `residual` has one more entry, which is 0.
template <class Real>
UPSCALING_ROW_KERNEL void row_restrict(int count, bool in_pairs, const Real* residual, Real* __restrict groups) {
  if (in_pairs)
    for (std::ptrdiff_t i = 0; i < (count + 1) / 2; ++i) groups[i] += residual[2 * i] + residual[2 * i + 1];
  else
    for (int i = 0; i < count; ++i) groups[i] += residual[i];
}

// Adds a multiple of its group's value to each free site. Past an odd row lies the rim, which is filled afterwards.
template <class Real>
UPSCALING_ROW_KERNEL void row_prolong(int count, bool in_pairs, Real factor, const std::uint8_t* free,
                                      const Real* groups, Real* __restrict u) {
  if (in_pairs)
    for (std::ptrdiff_t i = 0; i < (count + 1) / 2; ++i) {
      u[2 * i] += groups[i] * factor * one_if<Real>(free[2 * i]);
      u[2 * i + 1] += groups[i] * factor * one_if<Real>(free[2 * i + 1]);
    }
  else
    for (int i = 0; i < count; ++i) u[i] += groups[i] * factor * one_if<Real>(free[i]);
}

// A step of conjugate gradients.
template <class Real>
UPSCALING_ROW_KERNEL void row_advance(Eigen::Index count, double length, const Real* direction, const Real* product,
                                      double* __restrict potential, Real* __restrict residual) {
  for (Eigen::Index i = 0; i < count; ++i) {
    potential[i] += length * direction[i];
    residual[i] -= static_cast<Real>(length) * product[i];
  }
}

} // namespace upscaling
