// The fine meshes, with the checks that refuse a run at its start if it cannot fit.
#include "darcy/flow/fine_problem.hpp"

#include "benchmark/study.hpp"
#include "output/input_error.hpp"
#include "output/memory.hpp"
#include "output/text.hpp"

namespace upscaling {
namespace {

constexpr int level_of_shapes = 3;
constexpr int default_halvings = 3;

// For `elements` simplices that are to be halved so often. The bytes are measured peaks, rounded down, so that a run is
// refused only if it would surely fail.
void check_size(const ProblemDescription& description, double elements, int halvings, Purpose purpose) {
  const int dimension = description.dimension();
  const std::string& name = description.has_mesh() ? description.domain.name : description.medium.name;
  const double fine = elements * std::exp2(1.0 * dimension * halvings);
  const double per_node = purpose == Purpose::training ? (dimension == 2 ? 2000 : 2500) : (dimension == 2 ? 900 : 1200);
  const double bytes = fine / (dimension == 2 ? 2 : 6) * per_node;
  if (const double limit = dimension == 2 ? 1 << 24 : 1 << 27; fine > limit)
    throw InputError("{}: with ⟦refine {}⟧ the fine mesh would have {:.3g} elements, beyond the limit of {:.0f}, and "
                     "would need about {:.3g} GB of memory",
                     name, halvings, fine, limit, bytes / 1e9);
  check_memory(name, bytes, "lower ⟦refine⟧, or take a part of the grid");
}

const Grid& sized_grid(const ProblemDescription& description) {
  const Grid& grid = *description.grid();
  if (!grid.has_sizes())
    throw InputError("{}: give the size of its cells with {}, or a mesh to lay it over with ⟦mesh⟧", grid.name(),
                     grid.dimension() == 2 ? "⟦spacing DX,DY⟧ (20,10 for a layer of SPE10)" : "⟦spacing DX,DY,DZ⟧");
  return grid;
}

Hierarchy<2> shape_hierarchy(const ProblemDescription& description, Purpose purpose) {
  const int halvings = description.options.refine.value_or(default_halvings);
  check_size(description, 8 << 2 * level_of_shapes, halvings, purpose);
  return (std::get<Shape>(description.domain.mesh) == Shape::disk ? disk_hierarchy
                                                                  : square_hierarchy)(level_of_shapes + halvings);
}

template <int Dim> Mesh<Dim> fine_mesh(const ProblemDescription& description, Purpose purpose) {
  const int halvings = description.options.refine.value_or(0);
  if constexpr (Dim == 2)
    if (std::holds_alternative<Shape>(description.domain.mesh)) return shape_hierarchy(description, purpose).finest();
  if (const TaggedMesh<Dim>* const tagged = description.tagged_mesh<Dim>()) {
    check_size(description, tagged->mesh.element_count(), halvings, purpose);
    return refine(tagged->mesh, halvings).finest();
  }
  const Grid& grid = sized_grid(description);
  check_size(description, (Dim == 2 ? 2 : 6) * static_cast<double>(grid.cell_count()), halvings, purpose);
  return grid_mesh<Dim>(grid, halvings);
}

Hierarchy<2> nested_meshes(const ProblemDescription& description, int coarsen) {
  if (std::holds_alternative<Shape>(description.domain.mesh)) return shape_hierarchy(description, Purpose::solving);
  if (const TaggedMesh<2>* const tagged = description.tagged_mesh<2>()) {
    if (std::ranges::count(tagged->mesh.on_boundary, false) == 0)
      throw InputError("{}: the mesh has no interior node, so with u = 0 on the boundary there is nothing to solve "
                       "for; use a finer one",
                       description.domain.name);
    const int halvings = description.options.refine.value_or(default_halvings);
    check_size(description, tagged->mesh.element_count(), halvings, Purpose::solving);
    return refine(tagged->mesh, halvings);
  }
  const Grid& grid = sized_grid(description);
  const int ratio = coarsen > 0 ? coarsen : default_coarsening;
  if (ratio >= std::min(grid.cells()[0], grid.cells()[1]))
    throw InputError("{}: ⟦coarsen {}⟧ leaves a grid of {} x {} cells no interior node", grid.name(), ratio,
                     grid.cells()[0], grid.cells()[1]);
  const int halvings = description.options.refine.value_or(0);
  const auto rounded_up = [&](int axis) { return std::ceil(1.0 * grid.cells()[axis] / ratio) * ratio; };
  check_size(description, 2 * rounded_up(0) * rounded_up(1), halvings, Purpose::solving);
  Hierarchy<2> hierarchy = grid_hierarchy(grid, ratio);
  for (int k = 0; k < halvings; ++k) add_level(hierarchy);
  return hierarchy;
}

template <int Dim>
FineFlow<Dim> discretise_in(const ProblemDescription& description, Solver solver, Purpose purpose,
                            const Context& context) {
  Mesh<Dim> whole = fine_mesh<Dim>(description, purpose);
  SampledMedium<Dim> medium = sample_medium(description, whole, context);
  Bounded<Dim> bounded = with_sides(description, std::move(whole), medium.active);
  FineFlow<Dim> flow = fine_flow(std::move(bounded.mesh), std::move(medium.coefficient), std::move(bounded.sides),
                                 std::move(medium.grid), solver);
  context.inform(
      fmt::format("mesh: {} fine nodes; fine solves by {}", flow.problem.mesh().node_count(), flow.solver.name()));
  return flow;
}

} // namespace

int ProblemDescription::dimension() const {
  if (!has_mesh()) return grid()->dimension();
  return tagged_mesh<3>() == nullptr ? 2 : 3;
}

template <int Dim>
FineFlow<Dim> fine_flow(Mesh<Dim> mesh, Coefficient<Dim> medium, std::vector<Side<Dim>> sides, GridLines grid,
                        Solver solver) {
  const FineSolver chosen(solver, Dim, mesh.node_count());
  const FlowProblem<Dim> problem(std::move(mesh), std::move(medium), std::move(sides), chosen.factoriser());
  chosen.serve(problem);
  return {problem, std::move(grid), chosen};
}

FineFlow<2> zero_all_round(Mesh<2> mesh, Coefficient<2> medium, GridLines grid, Solver solver) {
  std::vector<Side<2>> sides{{"all", Condition::value, boundary_facets(mesh)}};
  return fine_flow(std::move(mesh), std::move(medium), std::move(sides), std::move(grid), solver);
}

AnyFineFlow discretise(const ProblemDescription& description, Solver solver, Purpose purpose, const Context& context) {
  if (description.dimension() == 2) return discretise_in<2>(description, solver, purpose, context);
  return discretise_in<3>(description, solver, purpose, context);
}

std::vector<Method> NestedProblem::methods() const {
  std::vector<Method> list = paper_methods;
  list.push_back(Method::fem_deformed);
  if (applies(CoarseLevel<2>(*problem, coarse_level), Method::spline)) list.push_back(Method::spline);
  return list;
}

NestedProblem discretise_nested(const ProblemDescription& description, int coarsen, Solver solver,
                                const Context& context) {
  Hierarchy<2> hierarchy = nested_meshes(description, coarsen);
  const int coarse_level = std::holds_alternative<Shape>(description.domain.mesh) ? level_of_shapes : 0;
  SampledMedium<2> medium = sample_medium(description, hierarchy.finest(), context);
  if (medium.coefficient.size() < hierarchy.finest().element_count())
    throw InputError("the paper's methods solve for u = 0 all round a plane domain, and cannot take inactive cells; "
                     "⟦method enriched⟧ can");
  const int nodes = hierarchy.finest().node_count();
  context.inform(
      fmt::format("mesh: {} coarse nodes, {} fine nodes", hierarchy.levels[coarse_level].node_count(), nodes));
  auto space = std::make_unique<FineSpace<2>>(std::move(hierarchy), FineSolver(solver, 2, nodes).factoriser());
  auto problem = std::make_unique<FineProblem<2>>(*space, std::move(medium.coefficient));
  return {std::move(space), std::move(problem), coarse_level, std::move(medium.grid)};
}

std::string beyond_the_paper(const ProblemDescription& description, bool has_wells) {
  const std::vector<Boundary> boundary = description.boundary();
  if (description.dimension() == 3) return "three dimensions";
  if (boundary.size() != 1 || boundary[0].side != "all" || boundary[0].condition != Condition::value ||
      boundary[0].data.constant != 0)
    return "other boundary conditions";
  if (has_wells) return "point sources";
  if (std::holds_alternative<ElementTensors>(description.medium.values)) return "a medium that is given per element";
  const Grid* const grid = description.grid();
  return (grid != nullptr ? grid->survey().inactive > 0 : !description.medium.rule.inactive.empty()) ? "inactive cells"
                                                                                                     : "";
}

template FineFlow<2> fine_flow(Mesh<2>, Coefficient<2>, std::vector<Side<2>>, GridLines, Solver);
template FineFlow<3> fine_flow(Mesh<3>, Coefficient<3>, std::vector<Side<3>>, GridLines, Solver);

} // namespace upscaling
