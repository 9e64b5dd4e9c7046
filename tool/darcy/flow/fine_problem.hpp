// From the user's description to a fine problem.
#pragma once

#include "darcy/flow/active_mesh.hpp"
#include "darcy/flow/fine_solver.hpp"
#include "darcy/flow/grid_meshes.hpp"
#include "upscaling/darcy.hpp"

namespace upscaling {

struct ProblemDescription {
  Domain domain;
  Medium medium;
  DarcyOptions options;
  std::vector<int> cell_of_element{}; // if the domain's mesh was cut from the grid's corner points

  int dimension() const;
  const Grid* grid() const { return std::get_if<Grid>(&medium.values); }
  bool has_mesh() const { return !std::holds_alternative<std::monostate>(domain.mesh); }
  template <int Dim> const TaggedMesh<Dim>* tagged_mesh() const { return std::get_if<TaggedMesh<Dim>>(&domain.mesh); }
  std::vector<Boundary> boundary() const { return options.boundary.value_or(std::vector<Boundary>{{.side = "all"}}); }
};

// Gives a grid of corner points its tetrahedra as a mesh, if it has no faults.
void mesh_corner_points(ProblemDescription& description);

// In the cells of its grid, or in the regions of its mesh.
bool has_full_tensors(const ProblemDescription& description);
bool is_zero_all_round(const std::vector<Boundary>& boundary);

template <int Dim> struct FineFlow {
  FlowProblem<Dim> problem; // with a side for each entry of the description's boundary
  GridLines grid;
  FineSolver solver;
};
using AnyFineFlow = std::variant<FineFlow<2>, FineFlow<3>>;

template <int Dim>
FineFlow<Dim> fine_flow(FineParts<Dim> parts, Solver solver, const std::optional<GridCorners>& corners = {});
// The problem of the paper's methods in this form: u = 0 on the one side `all`.
FineFlow<2> zero_all_round(Mesh<2> mesh, Coefficient<2> medium, GridLines grid, Solver solver);

// What a fine mesh is for, which tells how much memory it will take.
enum class Purpose { solving, training };
// A mesh file is taken as it is, and a grid cell for cell, unless it is to be refined.
AnyFineFlow discretise(const ProblemDescription& description, Solver solver, Purpose purpose, const Context& context);

// The same for the paper's methods, which need nested meshes and F.
struct NestedProblem {
  std::shared_ptr<const FineProblem<2>> problem; // keeps its space alive
  int coarse_level;
  GridLines grid;

  // The paper's five, fem_deformed, and the splines on a rectangle.
  std::vector<Method> methods() const;
};
inline constexpr int default_coarsening = 5;
NestedProblem discretise_nested(const ProblemDescription& description, int coarsen, Solver solver,
                                const Context& context);
// Why the paper's methods do not apply, such as "point sources"; empty if they do.
std::string beyond_the_paper(const ProblemDescription& description, bool has_wells);

// The steps of both.

template <int Dim> Mesh<Dim> fine_mesh(const ProblemDescription& description, Purpose purpose);

template <int Dim> struct SampledMedium {
  Coefficient<Dim> coefficient; // on the active elements, in their order
  std::vector<bool> active;     // for each element
  GridLines grid;
};
// `fine` is the domain's mesh refined, or was made from the grid.
template <int Dim>
SampledMedium<Dim> sample_medium(const ProblemDescription& description, const Mesh<Dim>& fine, const Context& context);

template <int Dim> struct Bounded {
  Mesh<Dim> mesh; // without its inactive elements
  std::vector<Side<Dim>> sides;
  std::vector<int> original; // the node of the whole mesh, for each of these
};
template <int Dim>
Bounded<Dim> with_sides(const ProblemDescription& description, Mesh<Dim> whole, const std::vector<bool>& active);

struct Darcy::State {
  using Maker = std::function<AnyFineFlow(const State&, Purpose, const Context&)>;

  State(ProblemDescription described, Solver chosen, std::vector<std::string> unapplied, int axes, Maker maker)
      : description(std::move(described)), solver(chosen), left_out(std::move(unapplied)), dimension(axes),
        make(std::move(maker)) {}

  ProblemDescription description; // of a ready problem, only the boundary and the names
  Solver solver;
  std::vector<std::string> left_out;
  int dimension;
  Maker make;
  std::vector<std::string> input_files;
  std::mutex lock;
  std::optional<AnyFineFlow> made;

  const AnyFineFlow& fine(const Context& context = {}, Purpose purpose = Purpose::solving) {
    const std::scoped_lock turn(lock);
    if (!made) made = make(*this, purpose, context);
    return *made;
  }
};

// What a Darcy says of itself beside its fine problem.
struct ProblemLabels {
  std::string medium_name;
  std::vector<std::string> left_out{};
  std::optional<std::vector<Boundary>> boundary{};
};

// A problem whose fine mesh is not made from a description, as that of a model is not.
Darcy ready_problem(ProblemLabels labels, int dimension, std::function<AnyFineFlow()> make);

} // namespace upscaling
