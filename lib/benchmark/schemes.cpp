// The built-in methods, as schemes.
#include "benchmark/study.hpp"
#include "support/input_error.hpp"
#include "support/text.hpp"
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

Scheme scheme_named(const std::string& name) {
  Schemes known = all_rivals();
  known.push_back(scheme_of(Method::spline));
  const auto found = std::ranges::find(known, name, &Scheme::key);
  if (found != known.end()) return *found;
  std::vector<std::string> keys(known.size());
  std::ranges::transform(known, keys.begin(), &Scheme::key);
  throw InputError("there is no method '{}'; there are {}", name, fmt::join(keys, ", "));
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

std::vector<Scheme> all_rivals() {
  Schemes schemes = built_in_schemes();
  schemes.push_back({"gamblet", "gamblets", [](const CoarseLevel<2>& level) { return gamblet(level); }});
  schemes.push_back({"cem", "CEM", [](const CoarseLevel<2>& level) { return cem(level); }});
  return schemes;
}

Scheme rival(const std::string& name, const RivalOptions& options) {
  Scheme scheme = scheme_named(name);
  const int rings = options.rings;
  const int modes = options.modes;
  if (rings < 0 || modes < 0) throw InputError("{}: rings and modes must be positive", name);
  if (rings > 0 && !is_one_of(name, "lod gamblet cem"))
    throw InputError("{} has no rings; lod, gamblet and cem do", name);
  if (modes > 0 && name != "cem") throw InputError("{} has no modes; cem does", name);
  if (rings == 0 && modes == 0) return scheme;

  const auto show = [&](const char* unit, int count) {
    if (count == 0) return;
    scheme.key += fmt::format("_{}s_{}", unit, count);
    scheme.label += fmt::format(", {} {}{}", count, unit, count == 1 ? "" : "s");
  };
  show("ring", rings);
  show("mode", modes);
  scheme.build = [=](const CoarseLevel<2>& level) {
    if (name == "lod") return lod(level, rings);
    if (name == "gamblet") return gamblet(level, rings);
    return cem(level, rings > 0 ? rings : default_cem_rings, modes > 0 ? modes : default_cem_modes);
  };
  return scheme;
}

bool needs_harmonic_coordinates(const Scheme& scheme) {
  return is_one_of(scheme.key, "fem_psi fem_xi mbfem fvm fem_deformed spline");
}

} // namespace upscaling
