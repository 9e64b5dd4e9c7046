// The built-in methods, as schemes.
#include "benchmark/study.hpp"
#include "upscaling/enriched.hpp"

namespace upscaling {
namespace {

// With as many unknowns as the coarse mesh has interior nodes. It makes no other use of that mesh.
UpscaledOperator enriched_like(const CoarseLevel<2>& level) {
  const Mesh<2>& fine = level.problem().mesh();
  const FlowProblem<2> flow(fine, level.problem().coefficient(), {{"all", Condition::value, boundary_facets(fine)}});
  const int unknowns = static_cast<int>(std::ranges::count(level.mesh().on_boundary, false));
  const EnrichedOperator found = enrich<2>(flow, {.unknowns = unknowns}).upscaled;
  std::vector<Eigen::Triplet<double>> entries;
  for (const BasisBlock& block : found.blocks())
    for (int row = 0; row < block.values.rows(); ++row)
      for (int column = 0; column < block.values.cols(); ++column)
        if (block.values(row, column) != 0)
          entries.emplace_back(block.nodes[row], block.unknowns[column], block.values(row, column));
  SparseMatrix basis(fine.node_count(), found.unknowns());
  basis.setFromTriplets(entries.begin(), entries.end());
  return {found.matrix(), flow.weights().asDiagonal() * basis, basis, Symmetry::symmetric};
}

} // namespace

std::string label(Method method) {
  constexpr std::array labels{"FEM_ψ", "FEM_ξ", "MBFEM", "FVM", "LFEM", "FEM on T^F", "splines", "P1"};
  return labels.at(static_cast<std::size_t>(method));
}

Scheme scheme_of(Method method) {
  return {std::string(key(method)), label(method),
          [method](const CoarseLevel<2>& level) { return upscale(level, method); }};
}

Schemes schemes_of(const std::vector<Method>& methods, const Schemes& more) {
  Schemes schemes(methods.size());
  std::ranges::transform(methods, schemes.begin(), scheme_of);
  schemes.insert(schemes.end(), more.begin(), more.end());
  return schemes;
}

std::vector<Scheme> built_in_schemes() {
  return schemes_of(paper_methods, {scheme_of(Method::fem_deformed),
                                    scheme_of(Method::p1),
                                    {"msfem", "MsFEM", msfem},
                                    {"lod", "LOD", [](const CoarseLevel<2>& level) { return lod(level); }},
                                    {"enriched", "enriched (ours)", enriched_like}});
}

} // namespace upscaling
