// The fine meshes, with the checks that refuse a run at its start if it cannot fit.
#include "darcy/flow/fine_problem.hpp"

#include "benchmark/study.hpp"
#include "grid/cell_box.hpp"
#include "support/input_error.hpp"
#include "support/memory.hpp"
#include "support/text.hpp"

namespace upscaling {
namespace {

constexpr int level_of_shapes = 3;
constexpr int triangles_of_shapes = 8 << (2 * level_of_shapes);
constexpr int default_halvings = 3;

// What a fine mesh of triangles or of tetrahedra takes. The bytes are measured peaks, rounded down, so that a run is
// refused only if it would surely fail.
struct MeshCosts {
  double simplices_per_cell; // and so for each node
  double most_elements;
  double bytes_per_node_to_solve;
  double bytes_per_node_to_train;
};
constexpr MeshCosts costs_in_plane{.simplices_per_cell = 2,
                                   .most_elements = 1 << 24,
                                   .bytes_per_node_to_solve = 1100,
                                   .bytes_per_node_to_train = 2000};
constexpr MeshCosts costs_in_space{.simplices_per_cell = 6,
                                   .most_elements = 1 << 27,
                                   .bytes_per_node_to_solve = 1200,
                                   .bytes_per_node_to_train = 2500};

const MeshCosts& costs_of(int dimension) { return dimension == 2 ? costs_in_plane : costs_in_space; }

// For `elements` simplices that are to be halved so often.
void check_size(const ProblemDescription& description, double elements, int halvings, Purpose purpose) {
  const MeshCosts& costs = costs_of(description.dimension());
  const std::string& name = description.has_mesh() ? description.domain.name : description.medium.name;
  const double fine = elements * std::exp2(1.0 * description.dimension() * halvings);
  const double per_node = purpose == Purpose::training ? costs.bytes_per_node_to_train : costs.bytes_per_node_to_solve;
  const double bytes = fine / costs.simplices_per_cell * per_node;
  if (fine > costs.most_elements)
    throw InputError("{}: with ⟦refine {}⟧ the fine mesh would have {:.3g} elements, beyond the limit of {:.0f}, and "
                     "would need about {:.3g} GB of memory",
                     name, halvings, fine, costs.most_elements, bytes / 1e9);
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
  check_size(description, triangles_of_shapes, halvings, purpose);
  const int level = level_of_shapes + halvings;
  return std::get<Shape>(description.domain.mesh) == Shape::disk ? disk_hierarchy(level) : square_hierarchy(level);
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

// grid_mesh numbers its nodes as the corners of the refined grid, so the nodes that were kept tell theirs.
GridCorners corners_of(const Grid& grid, int halvings, std::vector<int> kept_nodes) {
  Cell3 counts{1, 1, 1};
  for (int axis = 0; axis < grid.dimension(); ++axis) counts[axis] = (grid.cells()[axis] << halvings) + 1;
  return {.counts = counts, .of_node = std::move(kept_nodes), .flatness = flatness_of(grid, all_cells(grid))};
}

template <int Dim>
FineFlow<Dim> discretise_in(const ProblemDescription& description, Solver solver, Purpose purpose,
                            const Context& context) {
  Mesh<Dim> whole = fine_mesh<Dim>(description, purpose);
  SampledMedium<Dim> medium = sample_medium(description, whole, context);
  Bounded<Dim> bounded = with_sides(description, std::move(whole), medium.active);
  std::optional<GridCorners> corners;
  if (!description.has_mesh() && !has_full_tensors(description)) // their links also run along the diagonals
    corners = corners_of(*description.grid(), description.options.refine.value_or(0), std::move(bounded.original));
  FineParts<Dim> parts{.mesh = std::move(bounded.mesh),
                       .medium = std::move(medium.coefficient),
                       .sides = std::move(bounded.sides),
                       .grid = std::move(medium.grid)};
  FineFlow<Dim> flow = fine_flow(std::move(parts), solver, corners);
  context.inform(
      fmt::format("mesh: {} fine nodes; fine solves by {}", flow.problem.mesh().node_count(), flow.solver.name()));
  return flow;
}

// A problem with the space that must outlive it.
struct ProblemOnSpace {
  FineSpace<2> space;
  FineProblem<2> problem;

  ProblemOnSpace(Hierarchy<2> hierarchy, Factoriser factoriser, Coefficient<2> medium)
      : space(std::move(hierarchy), std::move(factoriser)), problem(space, std::move(medium)) {}
};

bool has_inactive_cells(const ProblemDescription& description) {
  if (const Grid* const grid = description.grid()) return grid->survey().inactive > 0;
  return !description.medium.rule.inactive.empty();
}

} // namespace

template <int Dim> Mesh<Dim> fine_mesh(const ProblemDescription& description, Purpose purpose) {
  const int halvings = description.options.refine.value_or(0);
  if constexpr (Dim == 2)
    if (std::holds_alternative<Shape>(description.domain.mesh)) return shape_hierarchy(description, purpose).finest();
  if (const TaggedMesh<Dim>* const tagged = description.tagged_mesh<Dim>()) {
    check_size(description, tagged->mesh.element_count(), halvings, purpose);
    return refine(tagged->mesh, halvings).finest();
  }
  const Grid& grid = sized_grid(description);
  check_size(description, costs_of(Dim).simplices_per_cell * static_cast<double>(grid.cell_count()), halvings, purpose);
  return grid_mesh<Dim>(grid, halvings);
}

int ProblemDescription::dimension() const {
  if (!has_mesh()) return grid()->dimension();
  return tagged_mesh<3>() == nullptr ? 2 : 3;
}

bool has_full_tensors(const ProblemDescription& description) {
  if (const Grid* const grid = description.grid()) return static_cast<bool>(grid->volume().off_diagonal);
  const auto* const regions = std::get_if<std::vector<RegionValue>>(&description.medium.values);
  return regions != nullptr &&
         std::ranges::any_of(*regions, [](const RegionValue& region) { return region.tensor.has_value(); });
}

bool is_zero_all_round(const std::vector<Boundary>& boundary) {
  return boundary.size() == 1 && boundary[0].side == "all" && boundary[0].condition == Condition::value &&
         boundary[0].data.constant == 0;
}

template <int Dim>
FineFlow<Dim> fine_flow(FineParts<Dim> parts, Solver solver, const std::optional<GridCorners>& corners) {
  const FineSolver chosen(solver, Dim, parts.mesh.node_count());
  const FlowProblem<Dim> problem(std::move(parts.mesh), std::move(parts.medium), std::move(parts.sides),
                                 chosen.factoriser());
  chosen.serve(problem, corners);
  return {.problem = problem, .grid = std::move(parts.grid), .solver = chosen};
}

FineFlow<2> zero_all_round(Mesh<2> mesh, Coefficient<2> medium, GridLines grid, Solver solver) {
  Side<2> all{.name = "all", .condition = Condition::value, .facets = boundary_facets(mesh)};
  FineParts<2> parts{
      .mesh = std::move(mesh), .medium = std::move(medium), .sides = {std::move(all)}, .grid = std::move(grid)};
  return fine_flow(std::move(parts), solver);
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
  const auto both = std::make_shared<const ProblemOnSpace>(
      std::move(hierarchy), FineSolver(solver, 2, nodes).factoriser(), std::move(medium.coefficient));
  return {.problem = {both, &both->problem}, .coarse_level = coarse_level, .grid = std::move(medium.grid)};
}

std::string beyond_the_paper(const ProblemDescription& description, bool has_wells) {
  if (description.dimension() == 3) return "three dimensions";
  if (!is_zero_all_round(description.boundary())) return "other boundary conditions";
  if (has_wells) return "point sources";
  if (std::holds_alternative<ElementTensors>(description.medium.values)) return "a medium that is given per element";
  if (has_full_tensors(description)) return "full tensors";
  if (has_inactive_cells(description)) return "inactive cells";
  return "";
}

template Mesh<2> fine_mesh(const ProblemDescription&, Purpose);
template Mesh<3> fine_mesh(const ProblemDescription&, Purpose);
template FineFlow<2> fine_flow(FineParts<2>, Solver, const std::optional<GridCorners>&);
template FineFlow<3> fine_flow(FineParts<3>, Solver, const std::optional<GridCorners>&);

} // namespace upscaling
