// Where one process keeps the values of its sites, and of a rim of one site around them.
#pragma once

#include "darcy/lattice/team.hpp"
#include "upscaling/parallel.hpp"

#include <numeric>

namespace upscaling {

template <class T> using SiteArray = Eigen::Array<T, Eigen::Dynamic, 1>;

struct Layout {
  Cell3 count;
  Cell3 stride{}; // 0 along an axis that is not used, so that there each site is its own neighbour
  int first = 0;  // the entry of the first own site
  int size = 1;

  Layout(const Cell3& own, const LatticeShape& shape) : count(own) {
    for (int axis = 0; axis < 3; ++axis) {
      if (!shape.uses(axis)) continue;
      first += stride[axis] = size;
      size *= count[axis] + 2;
    }
  }

  // Each index runs from −1 to its count.
  int entry(const Cell3& site) const { return first + site[0] + site[1] * stride[1] + site[2] * stride[2]; }
  Cell3 site(int entry) const {
    return {entry % (count[0] + 2) - 1, stride[1] == 0 ? 0 : entry % stride[2] / stride[1] - 1, entry / stride[2] - 1};
  }
  bool is_own(const Cell3& site) const {
    return std::ranges::min(site) >= 0 && site[0] < count[0] && site[1] < count[1] && site[2] < count[2];
  }
};

// Work on fewer entries than this does not repay the start of a thread.
inline constexpr int least_shared_work = 100'000;

// Calls task(begin, end) on ranges that cover [0, count), on several threads if there are enough entries.
inline void share_out(int count, Eigen::Index entries, const std::function<void(int, int)>& task) {
  if (entries < least_shared_work) return task(0, count);
  parallel_ranges(count, task);
}

// The sum of term(0) … term(count − 1), in an order that does not depend on the number of threads.
template <class Term> double ordered_sum(int count, Eigen::Index entries, const Term& term) {
  std::vector<double> terms(count);
  share_out(count, entries, [&](int begin, int end) {
    for (int k = begin; k < end; ++k) terms[k] = term(k);
  });
  return std::accumulate(terms.begin(), terms.end(), 0.0);
}

// Of term(entry of the row's first site, j, k), over the own rows.
template <class Term> double sum_rows(const Layout& layout, const Term& term) {
  return ordered_sum(layout.count[2], layout.size, [&](int k) {
    double sum = 0;
    for (int j = 0; j < layout.count[1]; ++j) sum += term(layout.entry({0, j, k}), j, k);
    return sum;
  });
}
template <class Visit> void for_rows(const Layout& layout, const Visit& visit) {
  sum_rows(layout, [&](int entry, int j, int k) { return visit(entry, j, k), 0.0; });
}

// Of term(first, count), over short pieces of [0, size).
template <class Term> double sum_pieces(Eigen::Index size, const Term& term) {
  constexpr Eigen::Index piece = 4096;
  return ordered_sum(static_cast<int>((size + piece - 1) / piece), size,
                     [&](int k) { return term(k * piece, std::min(piece, size - k * piece)); });
}
template <class Visit> void for_pieces(Eigen::Index size, const Visit& visit) {
  sum_pieces(size, [&](Eigen::Index first, Eigen::Index count) { return visit(first, count), 0.0; });
}

template <class T> SiteArray<T> zeros(Eigen::Index size) {
  SiteArray<T> values(size);
  for_pieces(size, [&](Eigen::Index first, Eigen::Index count) { values.segment(first, count).setZero(); });
  return values;
}

// Keeps the rim in step with the sites that it stands for, on other processes or across a periodic lattice.
class Halo {
public:
  // A site may have extra nodes, whose entries follow all others. `extra_sites` ascends, and has the site of each.
  Halo(const Layout& layout, const Team& team, const std::vector<int>& extra_sites = {});

  // The entries of the rim that stand for other sites.
  std::vector<int> ghosts() const;

  template <class T> void fill(T* values) const {
    for (int face = 0; face < 6; ++face)
      move(face, values, faces_[face].own, faces_[face ^ 1].ghosts, [](T& to, T from) { to = from; });
  }
  // The other way: adds what the rim holds to the sites, and empties it.
  void collect(double* values) const;

private:
  struct Face {
    std::vector<int> own;
    std::vector<int> ghosts;
  };

  template <class T, class Store>
  void move(int face, T* values, const std::vector<int>& from, const std::vector<int>& to, const Store& store) const {
    if (from.empty() && to.empty()) return;
    std::vector<T> out(from.size());
    std::vector<T> in(to.size());
    for (std::size_t k = 0; k < from.size(); ++k) out[k] = values[from[k]];
    team_->pass(face / 2, face % 2, std::as_bytes(std::span(out)), std::as_writable_bytes(std::span(in)));
    for (std::size_t k = 0; k < to.size(); ++k) store(values[to[k]], in[k]);
  }

  const Team* team_;
  std::array<Face, 6> faces_; // by 2 · axis + side
};

} // namespace upscaling
