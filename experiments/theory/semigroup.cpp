#include "theory/semigroup.hpp"

#include "methods/cellwise.hpp"

namespace upscaling {
namespace {

Hierarchy<2> up_to(Hierarchy<2> hierarchy, int level) {
  hierarchy.levels.resize(level + 1);
  hierarchy.ratios.resize(level);
  return hierarchy;
}

// χ_i = Σ_j (the share of middle node j in volume i) χ_j.
CellBasis<2> nested_volumes(const CoarseLevel<2>& level, int middle, int coarse) {
  const FineSpace<2> middle_space(up_to(level.problem().space().hierarchy(), middle));
  const FineProblem<2> any_problem(middle_space, Coefficient<2>(std::vector(middle_space.mesh().elements.size(), 1.0)));
  const CoarseLevel<2> outer(any_problem, coarse);
  const CoarseLevel<2> inner(level.problem(), middle);
  const CellBasis<2> outer_shares = control_volumes(outer);
  const CellBasis<2> inner_shares = control_volumes(inner);
  const int children = outer.cells().reference().element_count();

  CellBasis<2> basis;
  std::vector<CornerValues<2>> shares(level.problem().mesh().nodes.size()); // within the current coarse cell
  auto outer_share = outer_shares.begin();
  auto inner_share = inner_shares.begin();
  for (int cell = 0; cell < level.mesh().element_count(); ++cell) {
    for (const int node : outer.cells().nodes(cell)) shares[node] = *outer_share++;
    for (int child = cell * children; child < (cell + 1) * children; ++child) {
      CornerMatrix<2> at_corners;
      for (int corner = 0; corner < 3; ++corner) at_corners.col(corner) = shares[inner.mesh().elements[child][corner]];
      for (const int node : inner.cells().nodes(child)) shares[node] = at_corners * *inner_share++;
    }
    for (const int node : level.cells().nodes(cell)) basis.push_back(shares[node]);
  }
  return basis;
}

} // namespace

Coefficient<2> metric_rule(const CoarseLevel<2>& level) { return upscaled_tensors(level, Method::mbfem); }

Coefficient<2> bulk_rule(const CoarseLevel<2>& level) {
  const Coefficient<2> with_metric = metric_rule(level);
  std::vector<Tensor<2>> tensors(with_metric.size());
  for (int cell = 0; cell < with_metric.size(); ++cell)
    tensors[cell] = with_metric[cell] * jacobian(level.mesh(), level.problem().harmonic_coordinates(), cell);
  return Coefficient<2>(std::move(tensors));
}

Coefficient<2> local_rule(const CoarseLevel<2>& level) {
  const Coefficient<2> local = upscaled_tensors(level, Method::lfem);
  std::vector<Tensor<2>> tensors(local.size());
  for (int cell = 0; cell < local.size(); ++cell)
    tensors[cell] = (local[cell] + local[cell].transpose()) / 2; // round-off
  return Coefficient<2>(std::move(tensors));
}

Coefficient<2> finite_volume_rule(const CoarseLevel<2>& level) { return upscaled_tensors(level, Method::fvm); }

TensorRule nested_volume_rule(int middle, int coarse) {
  return [=](const CoarseLevel<2>& level) {
    return cell_tensors(level, nested_volumes(level, middle, coarse),
                        affine_basis(level, level.problem().harmonic_coordinates()));
  };
}

Coefficient<2> descend(const Hierarchy<2>& hierarchy, Coefficient<2> field, const std::vector<int>& levels,
                       const TensorRule& rule) {
  for (std::size_t step = 1; step < levels.size(); ++step) {
    const FineSpace<2> space(up_to(hierarchy, levels[step - 1]));
    const FineProblem<2> problem(space, field);
    field = rule(CoarseLevel<2>(problem, levels[step]));
  }
  return field;
}

double defect(const Coefficient<2>& a, const Coefficient<2>& b) {
  double difference = 0;
  double size = 0;
  for (int e = 0; e < b.size(); ++e) {
    difference = std::max(difference, (a[e] - b[e]).norm());
    size = std::max(size, b[e].norm());
  }
  return difference / size;
}

std::vector<int> every_level(int from, int to) {
  std::vector<int> levels;
  for (int level = from; level >= to; --level) levels.push_back(level);
  return levels;
}

} // namespace upscaling
