// What the method is measured against. Each peer throws if its answer differs from ours.
#pragma once

#include "support/files.hpp"
#include "upscaling/problem.hpp"

#include <cholmod.h>

namespace upscaling {

// CHOLMOD with its default settings on one thread, given the assembled fine matrix.
class BareCholmod {
public:
  explicit BareCholmod(const FineProblem<2>& problem);
  ~BareCholmod();
  BareCholmod(const BareCholmod&) = delete;
  BareCholmod& operator=(const BareCholmod&) = delete;

  // Ordering, factorisation, and the solves for u and F.
  void solve_from_scratch();
  // With the factor of the last call above, for `count` loads at once.
  void back_substitute(int count);

private:
  cholmod_common common_{};
  cholmod_sparse* matrix_ = nullptr;
  cholmod_factor* factor_ = nullptr;
  Matrix right_sides_; // of u, F₁ and F₂, repeated
  cholmod_dense* solution_ = nullptr;
  std::array<cholmod_dense*, 2> scratch_{};
};

class FreeFem {
public:
  // For the trigonometric medium, which the script has built in.
  explicit FreeFem(const FineProblem<2>& problem);
  // The time that the script reports for its fine solve.
  double solve() const;

private:
  ScratchFolder folder_;
  Matrix expected_;
};

} // namespace upscaling
