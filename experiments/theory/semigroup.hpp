// The operator U^{k,p} of §1.4.1, which takes a tensor on each element of level p to one on each element of level k.
#pragma once

#include "upscaling/methods.hpp"

namespace upscaling {

// From a problem on level p and its coarse level k to the tensors there.
using TensorRule = std::function<Coefficient<2>(const CoarseLevel<2>&)>;

Coefficient<2> metric_rule(const CoarseLevel<2>& level); // ⟨B∇F⟩_K (∇F(K))⁻¹
Coefficient<2> bulk_rule(const CoarseLevel<2>& level);   // ⟨B∇F⟩_K alone
Coefficient<2> local_rule(const CoarseLevel<2>& level);  // ⟨B∇F⟩_K with F = x on ∂K, as in LFEM; B symmetric
Coefficient<2> finite_volume_rule(const CoarseLevel<2>& level); // FVM's

// Up-scales `field` through `levels`, which descend from its own. Each step solves for an F of its own.
Coefficient<2> descend(const Hierarchy<2>& hierarchy, Coefficient<2> field, const std::vector<int>& levels,
                       const TensorRule& rule);

// FVM in one step, with each control volume made up of those of level `middle`, and so nested with them.
TensorRule nested_volume_rule(int middle, int coarse);

// max ‖a − b‖ / max ‖b‖ over the elements.
double defect(const Coefficient<2>& a, const Coefficient<2>& b);

// `from`, `from` − 1, …, `to`.
std::vector<int> every_level(int from, int to);

} // namespace upscaling
