#include "theory/random_walk.hpp"

#include "assembly.hpp"
#include "cells.hpp"
#include "random.hpp"
#include "solvers.hpp"
#include "sparse.hpp"

namespace upscaling {

RandomWalk::RandomWalk(const CoarseLevel<2>& level, Repair repair)
    : interior_(level.cells().interior()), rates_(level.mesh().node_count(), level.mesh().node_count()) {
  const SparseMatrix form = stiffness_matrix(level.mesh(), upscaled_tensors(level, Method::fvm));
  const Vector volumes = upscale(level, Method::fvm).restrict_load(Vector::Ones(level.problem().mesh().node_count()));
  RowWriter writer(rates_, form.nonZeros());
  for (int i = 0; i < form.rows(); ++i, writer.end_row())
    for (SparseMatrix::InnerIterator entry(form, i); entry; ++entry) {
      const int j = entry.index();
      if (j == i || level.mesh().on_boundary[i]) continue;
      double conductance = -entry.value();
      if (std::abs(conductance) < 1e-12 * form.coeff(i, i)) conductance = 0; // round-off has no sign
      if (repair == Repair::clip) conductance = std::max(conductance, 0.0);
      if (repair == Repair::diffusion)
        conductance += std::max({0.0, -conductance, level.mesh().on_boundary[j] ? 0 : form.coeff(j, i)});
      writer.add(j, conductance / volumes[level.cells().unknown(i)]);
    }
}

int RandomWalk::rate_count() const { return static_cast<int>(rates_.nonZeros()); }

int RandomWalk::negative_rate_count() const { return static_cast<int>((rates_.coeffs() < 0).count()); }

Vector RandomWalk::exit_times() const {
  const Vector totals = rates_ * Vector::Ones(rates_.cols());
  const SparseMatrix generator = rates_ - SparseMatrix(totals.asDiagonal());
  Vector times = Vector::Zero(rates_.rows());
  times(interior_) = Vector(lu_solver(submatrix(generator, interior_))(-Vector::Ones(std::ssize(interior_))));
  return times;
}

Estimate RandomWalk::simulate(int start, int walks, std::uint64_t seed) const {
  if (negative_rate_count() > 0)
    throw std::invalid_argument("some jump rates are negative, so there is no Markov chain");
  const Vector totals = rates_ * Vector::Ones(rates_.cols());
  Random random(seed);
  Vector times = Vector::Zero(walks);
  for (double& time : times)
    for (int node = start; totals[node] > 0;) {
      time -= std::log(1 - random.uniform()) / totals[node];
      double share = random.uniform() * totals[node];
      for (SparseMatrix::InnerIterator rate(rates_, node); rate && share >= 0; ++rate) {
        share -= rate.value();
        node = rate.index();
      }
    }
  return {times.mean(), (times.array() - times.mean()).matrix().norm() / std::sqrt(walks * (walks - 1.0))};
}

} // namespace upscaling
