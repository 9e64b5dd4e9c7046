#include "problem/paper_setting.hpp"

#include "error_study/study.hpp"
#include "output/program.hpp"
#include "problem/fine_solver.hpp"
#include "problem/grid_meshes.hpp"
#include "problem/medium.hpp"
#include "problem/sizes.hpp"

namespace upscaling {
namespace {

constexpr int default_halvings = 3;

Hierarchy<2> from_mesh(const Input& input) {
  if (input.has_named_mesh()) return named_hierarchy(input, Work::paper_methods);
  const Mesh<2>& mesh = std::get<MeshFile<2>>(input.mesh.value()).mesh;
  if (std::ranges::count(mesh.on_boundary, false) == 0)
    throw InputError("{}: the mesh has no interior node, so with u = 0 on the boundary there is nothing to solve for; "
                     "use a finer one",
                     input.options.mesh);
  const int halvings = input.options.refine < 0 ? default_halvings : input.options.refine;
  check_size(input, mesh.element_count(), halvings, Work::paper_methods);
  return refine(mesh, halvings);
}

Hierarchy<2> from_grid(const Input& input) {
  const Grid& grid = input.grid.value();
  check_has_sizes(input);
  const int ratio = input.options.coarsen > 0 ? input.options.coarsen : default_coarsening;
  if (ratio >= std::min(grid.cells()[0], grid.cells()[1]))
    throw InputError("{}: --coarsen {} leaves a grid of {} x {} cells no interior node", input.options.medium.name,
                     ratio, grid.cells()[0], grid.cells()[1]);
  const int halvings = std::max(input.options.refine, 0);
  const auto rounded_up = [&](int axis) { return std::ceil(1.0 * grid.cells()[axis] / ratio) * ratio; };
  check_size(input, 2 * rounded_up(0) * rounded_up(1), halvings, Work::paper_methods);
  Hierarchy<2> hierarchy = grid_hierarchy(grid, ratio);
  for (int k = 0; k < halvings; ++k) add_level(hierarchy);
  return hierarchy;
}

} // namespace

PaperSetting::PaperSetting(const Input& input) : coarse_level_(input.has_named_mesh() ? named_mesh_level : 0) {
  const auto refuse = [](const std::string& reason) {
    throw InputError(
        "the paper's methods solve for u = 0 all round a plane domain, and cannot take {}; --method enriched can",
        reason);
  };
  if (const std::string reason = beyond_the_paper(input); !reason.empty()) refuse(reason);
  Hierarchy<2> hierarchy = input.options.mesh.empty() ? from_grid(input) : from_mesh(input);
  const Mesh<2>& fine = hierarchy.finest();
  check_scales(input, fine);
  SampledMedium<2> medium = sample_medium(input, fine);
  if (medium.coefficient.size() < fine.element_count()) refuse("inactive cells");
  fmt::print("mesh: {} coarse nodes, {} fine nodes\n", hierarchy.levels[coarse_level_].node_count(), fine.node_count());
  grid_ = std::move(medium.grid);
  const FineSolver solver(input.options.solver, 2, fine.node_count());
  space_ = std::make_unique<FineSpace<2>>(std::move(hierarchy), solver.factoriser());
  problem_ = std::make_unique<FineProblem<2>>(*space_, std::move(medium.coefficient));
}

std::vector<Method> PaperSetting::methods() const {
  std::vector<Method> methods = paper_methods;
  methods.push_back(Method::fem_deformed);
  if (applies(CoarseLevel<2>(problem(), coarse_level_), Method::spline)) methods.push_back(Method::spline);
  return methods;
}

} // namespace upscaling
