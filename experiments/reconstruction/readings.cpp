#include "reconstruction/readings.hpp"

#include "assembly.hpp"
#include "methods/cellwise.hpp"
#include "sparse.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace upscaling {
namespace {

constexpr std::string_view tie_rule = "/fvm_order_";

// `key` with its method's name `from` replaced; empty if it is about another method.
std::string renamed(std::string key, const std::string& from, const std::string& to) {
  const std::size_t at = (key + '/').find('/' + from + '/');
  return at == std::string::npos ? "" : key.replace(at + 1, from.size(), to);
}

} // namespace

Coefficient<2> jacobian_tensors(const CoarseLevel<2>& level) {
  const FineProblem<2>& problem = level.problem();
  const Mesh<2>& fine = problem.mesh();
  const int children = level.cells().reference().element_count();
  std::vector<Tensor<2>> tensors(level.mesh().elements.size());
  for (int cell = 0; cell < std::ssize(tensors); ++cell) {
    Tensor<2> flux = Tensor<2>::Zero();
    double area = 0;
    for (int e = cell * children; e < (cell + 1) * children; ++e) {
      const double share = std::abs(signed_volume(fine.nodes, fine.elements[e]));
      flux += share * problem.coefficient()[e] * jacobian(fine, problem.harmonic_coordinates(), e);
      area += share;
    }
    tensors[cell] = (jacobian(level.mesh(), problem.harmonic_coordinates(), cell).inverse() * flux / area).transpose();
  }
  return Coefficient<2>(std::move(tensors));
}

UpscaledOperator from_tensors(const CoarseLevel<2>& level, const Coefficient<2>& tensors) {
  return {submatrix(stiffness_matrix(level.mesh(), tensors), level.cells().interior()),
          load_weights(level, affine_basis(level, level.problem().mesh().nodes)), level.interpolation(),
          Symmetry::general};
}

UpscaledOperator fvm_with_tie_rule(const CoarseLevel<2>& level, const std::array<int, 3>& order, TieScope scope) {
  CellBasis<2> volumes = control_volumes(level);
  std::vector<int> owners(level.problem().mesh().nodes.size(), -1);
  auto shares = volumes.begin();
  for (int cell = 0; cell < level.mesh().element_count(); ++cell) {
    const Element<2>& corners = level.mesh().elements[cell];
    for (const int node : level.cells().nodes(cell)) {
      if (owners[node] < 0 || scope == TieScope::cell)
        owners[node] = corners[*std::ranges::find_if(order, [&](int k) { return (*shares)[k] > 0; })];
      *shares++ = CornerValues<2>::Unit(std::ranges::find(corners, owners[node]) - corners.begin());
    }
  }
  return petrov_galerkin(level, volumes, affine_basis(level, level.problem().harmonic_coordinates()));
}

std::vector<Scheme> method_readings() {
  return {{"fem_psi_read", "FEM_ψ", [](const CoarseLevel<2>& level) { return upscale(level, Method::fem_deformed); }},
          {"mbfem_read", "MBFEM",
           [](const CoarseLevel<2>& level) { return from_tensors(level, jacobian_tensors(level)); }}};
}

std::vector<Scheme> tie_rules() {
  std::vector<Scheme> readings;
  std::array order{0, 1, 2};
  do {
    for (const TieScope scope : {TieScope::cell, TieScope::mesh})
      readings.push_back({fmt::format("{}{}{}", tie_rule.substr(1), fmt::join(order, ""), static_cast<int>(scope)),
                          "FVM", [=](const CoarseLevel<2>& level) { return fvm_with_tie_rule(level, order, scope); }});
  } while (std::next_permutation(order.begin(), order.end()));
  return readings;
}

Values as_printed(Values values) {
  std::erase_if(values, [](const auto& item) {
    return item.first.find("_read") != std::string::npos || item.first.find(tie_rule) != std::string::npos;
  });
  return values;
}

Values as_reconstructed(const Values& values) {
  Values result = as_printed(values);
  for (const std::string method : {"fem_psi", "mbfem"}) {
    std::erase_if(result, [&](const auto& item) { return !renamed(item.first, method, "").empty(); });
    for (const auto& [key, value] : values)
      if (const std::string own = renamed(key, method + "_read", method); !own.empty()) result[own] = value;
  }
  for (const auto& [key, value] : values) {
    const std::size_t at = key.find(tie_rule);
    if (at == std::string::npos || key.find("unknowns") != std::string::npos) continue;
    const std::string rule = key.substr(at + 1, key.find('/', at + 1) - at - 1);
    const double shared = values.at(renamed(key, rule, "fvm"));
    double& least = result.try_emplace(renamed(key, rule, "fvm_least"), shared).first->second;
    double& greatest = result.try_emplace(renamed(key, rule, "fvm_greatest"), shared).first->second;
    least = std::min(value, least); // in this order a NaN gets through
    greatest = std::max(value, greatest);
  }
  return result;
}

} // namespace upscaling
