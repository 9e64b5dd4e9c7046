#include "darcy/effective/block_tensor.hpp"

#include <Eigen/Eigenvalues>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

namespace upscaling {
namespace {

double inverse_or_zero(double value) { return value > 0 ? 1 / value : 0; }

// With S = A + B, the matrices S^−½ A S^−½ and S^−½ B S^−½ sum to the identity. So they share their eigenvectors, their
// eigenvalues are λ and 1 − λ, and their geometric mean has √(λ(1 − λ)). That serves singular matrices too.
Tensor<3> geometric_mean(const Tensor<3>& a, const Tensor<3>& b) {
  if (a.isDiagonal(0) && b.isDiagonal(0)) return a.cwiseProduct(b).cwiseSqrt();
  constexpr double least_eigenvalue = 1e-12; // of S with a unit diagonal; any smaller is the rounding of 0
  const auto root_or_zero = [](double value) { return value > least_eigenvalue ? std::sqrt(value) : 0; };
  const auto mean_with_complement = [](double value) { return std::sqrt(std::max(value * (1 - value), 0.0)); };

  const Point<3> scale = (a + b).diagonal().cwiseSqrt();
  const Tensor<3> unscale = scale.unaryExpr(&inverse_or_zero).asDiagonal();
  const Eigen::SelfAdjointEigenSolver<Tensor<3>> sum(Tensor<3>(unscale * (a + b) * unscale));
  const Point<3> roots = sum.eigenvalues().unaryExpr(root_or_zero);
  const Tensor<3> whiten = unscale * sum.eigenvectors() * roots.unaryExpr(&inverse_or_zero).asDiagonal();
  const Eigen::SelfAdjointEigenSolver<Tensor<3>> share(Tensor<3>(whiten.transpose() * a * whiten));
  const Point<3> means = share.eigenvalues().unaryExpr(mean_with_complement);
  const Tensor<3> back = scale.asDiagonal() * sum.eigenvectors() * roots.asDiagonal() * share.eigenvectors();
  return back * means.asDiagonal() * back.transpose();
}

void blank_out(BlockTensor& block, int axis) {
  const double none = std::nan("");
  for (Tensor<3>* tensor : {&block.lower, &block.upper, &block.estimate}) {
    tensor->row(axis).setConstant(none);
    tensor->col(axis).setConstant(none);
  }
  block.connected_fraction[axis] = none;
  block.tortuosity[axis] = none;
  block.formation_factor[axis] = none;
}

} // namespace

BlockTensor block_tensor(const BlockBounds& bounds, const std::vector<int>& axes, bool has_multipliers) {
  BlockTensor block{.lower = bounds.lower,
                    .upper = bounds.upper,
                    .estimate = has_multipliers || bounds.obstacle != Obstacle::none
                                    ? bounds.lower
                                    : geometric_mean(bounds.lower, bounds.upper),
                    .mean_coefficient = bounds.mean_coefficient,
                    .connected_fraction = bounds.connected_fraction,
                    .tortuosity = Point<3>::Constant(HUGE_VAL),
                    .formation_factor = Point<3>::Constant(HUGE_VAL),
                    .conducting_fraction = bounds.conducting_fraction,
                    .obstacle = bounds.obstacle};
  for (int axis = 0; axis < 3; ++axis) {
    if (const double estimate = block.estimate(axis, axis); estimate > 0) {
      block.tortuosity[axis] = bounds.mean_coefficient[axis] / estimate;
      block.formation_factor[axis] = bounds.largest_coefficient / estimate;
    }
    if (std::ranges::count(axes, axis) == 0) blank_out(block, axis);
  }
  return block;
}

double BlockTensor::width(int axis) const {
  if (obstacle != Obstacle::none) return 2;
  const double sum = upper(axis, axis) + lower(axis, axis);
  return sum == 0 ? 0 : 2 * std::abs(upper(axis, axis) - lower(axis, axis)) / sum;
}

double BlockTensor::tortuosity_at(Bound bound, int axis) const {
  if (bound == Bound::estimate) return tortuosity[axis];
  const double entry = bound == Bound::lower ? upper(axis, axis) : lower(axis, axis);
  return entry == 0 ? HUGE_VAL : mean_coefficient[axis] / entry;
}

std::string why_no_bounds(const BlockTensors& tensors) {
  constexpr std::array causes{"",
                              "cells do not share their corners, as at a fault",
                              "the outline is no box",
                              "the deck changes or adds connections",
                              "some cells are closed along one axis",
                              "the tetrahedra would not fit the memory"};
  std::set<std::string> found;
  std::size_t count = 0;
  for (const BlockTensor& block : tensors.blocks) {
    if (block.obstacle == Obstacle::none) continue;
    found.insert(causes.at(static_cast<std::size_t>(block.obstacle)));
    ++count;
  }
  if (count == 0) return "";
  const std::string subject = tensors.blocks.size() == 1 ? "This is" : fmt::format("{} of the blocks have", count);
  return fmt::format(
      "{} a simulator's two-point value, and no bound, because {}. It is the permeability that one cell of "
      "the same size would need, to carry what the cells' own connections carry from side to side.",
      subject, fmt::join(found, ", or "));
}

double widest_bracket(const BlockTensor& block, const std::vector<int>& axes) {
  double widest = 0;
  for (const int axis : axes) widest = std::max(widest, block.width(axis));
  return widest;
}

} // namespace upscaling
