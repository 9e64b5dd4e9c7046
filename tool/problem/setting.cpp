#include "problem/setting.hpp"

#include "error_study/study.hpp"
#include "output/program.hpp"
#include "problem/grid.hpp"
#include "problem/medium.hpp"
#include "upscaling/geometry.hpp"

#include <algorithm>

namespace upscaling {
namespace {

constexpr int paper_level = 3; // of the meshes disk and square
constexpr int default_halvings = 3;
constexpr int default_ratio = 5;

struct Meshes {
  Hierarchy<2> hierarchy;
  int coarse_level = 0;
  MeshFile coarse;
};

void check_size(const std::string& name, double triangles, int halvings) {
  if (const double fine = triangles * std::pow(4, halvings); fine > max_fine_triangles)
    throw InputError("{}: with --refine {} the fine mesh would have {:.3g} triangles, beyond the limit of {:.0f}", name,
                     halvings, fine, max_fine_triangles);
}

Meshes from_mesh(const ProblemRequest& request) {
  if (!request.grid.cell_size.empty() || request.grid.coarsen > 0)
    throw InputError("--cell-size and --coarsen make a mesh from the grid, so they do not go with --mesh");
  const int halvings = request.refine < 0 ? default_halvings : request.refine;
  if (request.mesh == "disk" || request.mesh == "square") {
    check_size(request.mesh, 8 << 2 * paper_level, halvings);
    Hierarchy<2> hierarchy = (request.mesh == "disk" ? disk_hierarchy : square_hierarchy)(paper_level + halvings);
    MeshFile coarse{hierarchy.levels[paper_level]};
    return {std::move(hierarchy), paper_level, std::move(coarse)};
  }
  MeshFile file = read_mesh_file(request.mesh);
  for (const std::string& warning : file.warnings) warn(warning);
  if (std::ranges::count(file.mesh.on_boundary, false) == 0)
    throw InputError("{}: the mesh has no interior node, so with u = 0 on the boundary there is nothing to solve for; "
                     "use a finer one",
                     request.mesh);
  check_size(request.mesh, file.mesh.element_count(), halvings);
  Hierarchy<2> hierarchy = refine(file.mesh, halvings);
  return {std::move(hierarchy), 0, std::move(file)};
}

Meshes from_grid(const ProblemRequest& request, const Grid& grid) {
  const std::vector<double>& size = request.grid.cell_size;
  if (size.empty() && !grid.cell_size)
    throw InputError("{}: give the size of its cells with --cell-size DX,DY (20,10 for a layer of SPE10), or a mesh to "
                     "lay it over with --mesh",
                     request.medium);
  const int ratio = request.grid.coarsen > 0 ? request.grid.coarsen : default_ratio;
  if (ratio >= std::ranges::min(grid.cells))
    throw InputError("{}: --coarsen {} leaves a grid of {} cells no interior node", request.medium, ratio,
                     fmt::join(grid.cells, " x "));
  const int halvings = std::max(request.refine, 0);
  const auto rounded_up = [&](int cells) { return std::ceil(1.0 * cells / ratio) * ratio; };
  check_size(request.medium, 2 * rounded_up(grid.cells[0]) * rounded_up(grid.cells[1]), halvings);
  Meshes meshes{
      grid_hierarchy(grid, size.empty() ? *grid.cell_size : Point<2>(size.front(), size.back()), ratio), 0, {}};
  for (int k = 0; k < halvings; ++k) add_level(meshes.hierarchy);
  return meshes;
}

std::optional<Grid> read_grid(const ProblemRequest& problem) {
  const GridRequest& options = problem.grid;
  if (!names_file(problem.medium)) {
    if (problem.mesh.empty())
      throw InputError("--medium {} is no grid file, so it needs a --mesh", excerpt(problem.medium));
    if (!options.cells.empty() || options.layer > 0 || !options.section.empty() || options.flip)
      throw InputError("--grid, --layer, --section and --flip are for a grid file, which --medium {} is not",
                       excerpt(problem.medium));
    return std::nullopt;
  }
  std::optional<Extents> cells;
  if (!options.cells.empty()) std::ranges::copy(options.cells, cells.emplace(Extents{1, 1, 1}).begin());
  const Volume volume = read_volume(load_source(problem.medium), cells, problem.text);
  for (const std::string& warning : volume.warnings) warn(warning);
  return cut_grid(problem.medium, volume, problem);
}

// Far from these, round-off would spoil the fine solution itself.
void check_scales(const std::string& name, const Mesh<2>& mesh) {
  const Box<2> box = bounding_box(mesh.nodes);
  const double reach = box.low.cwiseAbs().cwiseMax(box.high.cwiseAbs()).maxCoeff();
  if (box.size().minCoeff() < std::max(1e-20, 1e-9 * reach) || reach > 1e20)
    throw InputError(
        "{}: the domain measures {:.3g} x {:.3g} and reaches {:.3g} from the origin; its sides must lie between "
        "1e-20 and 1e20, and be at least 1e-9 of that reach",
        name, box.size().x(), box.size().y(), reach);
}

} // namespace

Setting::Setting(const ProblemRequest& problem) {
  const std::optional<Grid> grid = read_grid(problem);
  Meshes meshes = grid && problem.mesh.empty() ? from_grid(problem, *grid) : from_mesh(problem);
  const Mesh<2>& fine = meshes.hierarchy.finest();
  check_scales(problem.mesh.empty() ? "--cell-size" : problem.mesh, fine);
  Coefficient<2> a = grid ? sample_grid(*grid, fine) : sample_medium(problem, meshes.coarse, fine);

  double lowest = HUGE_VAL;
  double highest = 0;
  for (int e = 0; e < a.size(); ++e) {
    lowest = std::min(lowest, a[e].diagonal().minCoeff());
    highest = std::max(highest, a[e].diagonal().maxCoeff());
  }
  coarse_level_ = meshes.coarse_level;
  fmt::print("medium: {}from {:.6g} to {:.6g}\nmesh: {} coarse nodes, {} fine nodes\n",
             grid ? fmt::format("{} cells, ", fmt::join(grid->cells, " x ")) : "", lowest, highest,
             meshes.hierarchy.levels[coarse_level_].node_count(), fine.node_count());
  if (highest > 1e12 * lowest)
    warn("the contrast is above 1e12, so round-off may spoil even the fine solution; --floor lowers it");
  space_ = std::make_unique<FineSpace<2>>(std::move(meshes.hierarchy));
  problem_ = std::make_unique<FineProblem<2>>(*space_, std::move(a));
}

std::vector<Method> Setting::methods() const {
  std::vector<Method> methods = paper_methods;
  methods.push_back(Method::fem_deformed);
  if (applies(CoarseLevel<2>(problem(), coarse_level_), Method::spline)) methods.push_back(Method::spline);
  return methods;
}

} // namespace upscaling
