// The loops over one row of sites, in which nearly all the time goes.
#pragma once

#include "darcy/lattice/network.hpp"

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
  int dy;
  int dz;
  int count;

  RowLinks(const Network<Real>& network, int first)
      : x(&network.links[0][first]), y(&network.links[1][first]), z(&network.links[2][first]),
        dy(network.layout.stride[1]), dz(network.layout.stride[2]), count(network.layout.count[0]) {}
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

// The net flow into each site, in double precision, and in `energies` that of the links below it. `steps` are those of
// the driving x along the row; the others are those below and above it along y and z.
template <class Real>
UPSCALING_ROW_KERNEL void row_inflow(const RowLinks<Real> t, const double* w, const double* steps,
                                     const std::array<double, 4> across, double* __restrict net,
                                     double* __restrict energies) {
  for (int i = 0; i < t.count; ++i) {
    const double x = w[i] - w[i - 1] + steps[i];
    const double y = w[i] - w[i - t.dy] + across[0];
    const double z = w[i] - w[i - t.dz] + across[2];
    net[i] = (t.x[i + 1] * (w[i + 1] - w[i] + steps[i + 1]) - t.x[i] * x) +
             (t.y[i + t.dy] * (w[i + t.dy] - w[i] + across[1]) - t.y[i] * y) +
             (t.z[i + t.dz] * (w[i + t.dz] - w[i] + across[3]) - t.z[i] * z);
    energies[i] = t.x[i] * x * x + t.y[i] * y * y + t.z[i] * z * z;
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

// `residual` has one more entry, which is 0.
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

template <class Real>
UPSCALING_ROW_KERNEL void row_advance(Eigen::Index count, double length, const Real* direction, const Real* product,
                                      double* __restrict values, Real* __restrict inflow) {
  for (Eigen::Index i = 0; i < count; ++i) {
    values[i] += length * direction[i];
    inflow[i] -= static_cast<Real>(length) * product[i];
  }
}

template <class T> auto row_of(T* first, int count) {
  return Eigen::Map<std::conditional_t<std::is_const_v<T>, const SiteArray<std::remove_const_t<T>>,
                                       SiteArray<std::remove_const_t<T>>>>(first, count);
}

} // namespace upscaling
