// Loops over large arrays, shared among the threads. Sums are taken in an order that does not depend on their number.
#pragma once

#include "network/layout.hpp"
#include "upscaling/parallel.hpp"

#include <numeric>

namespace upscaling {

// Work on fewer entries than this does not repay the start of a thread.
inline constexpr int least_shared_work = 100'000;
// A piece of a few arrays stays in the fastest cache.
inline constexpr Eigen::Index piece_length = 4096;

// Calls task(begin, end) on ranges that cover [0, count), on several threads if there are enough entries.
inline void share_out(int count, Eigen::Index entries, const std::function<void(int, int)>& task) {
  if (entries < least_shared_work)
    task(0, count);
  else
    parallel_ranges(count, task);
}

// The sum of term(0) … term(count − 1).
template <class Term> double ordered_sum(int count, Eigen::Index entries, const Term& term) {
  std::vector<double> terms(count);
  share_out(count, entries, [&](int begin, int end) {
    for (int k = begin; k < end; ++k) terms[k] = term(k);
  });
  return std::accumulate(terms.begin(), terms.end(), 0.0);
}

// The sum of term(entry of the row's first site, j, k) over the rows. Each plane k is left to one thread.
template <class Term> double sum_rows(const Layout& layout, const Term& term) {
  return ordered_sum(layout.count[2], layout.size, [&](int k) {
    double sum = 0;
    for (int j = 0; j < layout.count[1]; ++j) sum += term(layout.entry({0, j, k}), j, k);
    return sum;
  });
}

template <class Visit> void for_rows(const Layout& layout, const Visit& visit) {
  sum_rows(layout, [&](int first, int j, int k) {
    visit(first, j, k);
    return 0.0;
  });
}

// The sum of term(first, count) over short pieces of [0, size).
template <class Term> double sum_pieces(Eigen::Index size, const Term& term) {
  const auto pieces = static_cast<int>((size + piece_length - 1) / piece_length);
  return ordered_sum(pieces, size, [&](int piece) {
    const Eigen::Index first = piece * piece_length;
    return term(first, std::min(piece_length, size - first));
  });
}

template <class Visit> void for_pieces(Eigen::Index size, const Visit& visit) {
  sum_pieces(size, [&](Eigen::Index first, Eigen::Index count) {
    visit(first, count);
    return 0.0;
  });
}

template <class T> SiteArray<T> zeros(Eigen::Index size) {
  SiteArray<T> values(size);
  for_pieces(size, [&](Eigen::Index first, Eigen::Index count) { values.segment(first, count).setZero(); });
  return values;
}

template <class Real> double dot(const SiteArray<Real>& a, const SiteArray<Real>& b) {
  assert(a.size() == b.size());
  return sum_pieces(a.size(), [&](Eigen::Index first, Eigen::Index count) -> double {
    return (a.segment(first, count) * b.segment(first, count)).sum();
  });
}

// Sets result = s · a + t · b. The result may be one of the two.
template <class Real>
void combine(double s, const SiteArray<Real>& a, double t, const SiteArray<Real>& b, SiteArray<Real>& result) {
  for_pieces(result.size(), [&](Eigen::Index first, Eigen::Index count) {
    result.segment(first, count) =
        static_cast<Real>(s) * a.segment(first, count) + static_cast<Real>(t) * b.segment(first, count);
  });
}

} // namespace upscaling
