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
template <class Real, class Value>
UPSCALING_ROW_KERNEL void row_outflow(const RowLinks<Real> t, const Value* u, Value* __restrict result) {
  for (int i = 0; i < t.count; ++i)
    result[i] = t.x[i] * (u[i] - u[i - 1]) + t.x[i + 1] * (u[i] - u[i + 1]) + t.y[i] * (u[i] - u[i - t.dy]) +
                t.y[i + t.dy] * (u[i] - u[i + t.dy]) + t.z[i] * (u[i] - u[i - t.dz]) +
                t.z[i + t.dz] * (u[i] - u[i + t.dz]);
}

// Gauss–Seidel on every second site, from `start` on. Computing all of them is faster than picking those out.
template <class Real>
UPSCALING_ROW_KERNEL void row_relax(const RowLinks<Real> t, const Real* inverse, const Real* load, Real* u, int start,
                                    Real* __restrict line) {
  for (int i = 0; i < t.count; ++i)
    line[i] = inverse[i] * (load[i] + t.x[i] * u[i - 1] + t.x[i + 1] * u[i + 1] + t.y[i] * u[i - t.dy] +
                            t.y[i + t.dy] * u[i + t.dy] + t.z[i] * u[i - t.dz] + t.z[i + t.dz] * u[i + t.dz]);
  for (int i = start; i < t.count; i += 2) u[i] = line[i];
}

// Adds load − outflow of the free sites to their groups. `outflow` has one more entry, which is 0.
template <class Real>
UPSCALING_ROW_KERNEL void row_restrict(int count, bool in_pairs, const Real* inverse, const Real* load,
                                       Real* __restrict outflow, Real* __restrict groups) {
  for (int i = 0; i < count; ++i) outflow[i] = (load[i] - outflow[i]) * (inverse[i] > 0 ? Real{1} : Real{0});
  if (in_pairs)
    for (std::ptrdiff_t i = 0; i < (count + 1) / 2; ++i) groups[i] += outflow[2 * i] + outflow[2 * i + 1];
  else
    for (int i = 0; i < count; ++i) groups[i] += outflow[i];
}

// Adds a multiple of its group's value to each free site. Past an odd row lies the rim, where none is free.
template <class Real>
UPSCALING_ROW_KERNEL void row_prolong(int count, bool in_pairs, Real factor, const Real* inverse, const Real* groups,
                                      Real* __restrict u) {
  if (in_pairs)
    for (std::ptrdiff_t i = 0; i < (count + 1) / 2; ++i) {
      u[2 * i] += groups[i] * (inverse[2 * i] > 0 ? factor : 0);
      u[2 * i + 1] += groups[i] * (inverse[2 * i + 1] > 0 ? factor : 0);
    }
  else
    for (int i = 0; i < count; ++i) u[i] += groups[i] * (inverse[i] > 0 ? factor : 0);
}

template <class T> auto row_of(T* first, int count) {
  return Eigen::Map<std::conditional_t<std::is_const_v<T>, const SiteArray<std::remove_const_t<T>>,
                                       SiteArray<std::remove_const_t<T>>>>(first, count);
}

} // namespace upscaling
