// Steady flow, −div(a∇u) = g, on a grid or a mesh in two or three dimensions; and models that answer for it.
#pragma once

#include "upscaling/effective.hpp"
#include "upscaling/flow.hpp"
#include "upscaling/methods.hpp"

#include <variant>

namespace upscaling {

// A number, or a function of the place; in the plane z is 0. It is called on one thread at a time.
struct Field {
  Field(double value = 0);
  Field(std::string description, std::function<double(const Point<3>&)> function)
      : text(std::move(description)), at(std::move(function)) {}

  std::string text; // for messages and model files
  std::function<double(const Point<3>&)> at;
  std::optional<double> constant{};
};

// A physical group of a mesh.
template <class Member> struct Group {
  int tag = 0;
  std::string name;
  std::vector<Member> members;
};

// "it has 1 'sand', 2"
template <class Member> std::string list_groups(const std::vector<Group<Member>>& groups);

template <int Dim> struct TaggedMesh {
  Mesh<Dim> mesh{};
  std::vector<Group<int>> regions{}; // of elements
  std::vector<Group<Facet<Dim>>> sides{};
};

enum class Shape { disk, square }; // the paper's, with 289 nodes before they are refined

struct Domain {
  std::string name{};                                                       // for messages
  std::variant<std::monostate, Shape, TaggedMesh<2>, TaggedMesh<3>> mesh{}; // with none, the medium's grid gives one
  std::vector<std::string> left_out{};
};

struct RegionValue {
  std::string region; // its name or its tag
  double value;
  std::optional<Tensor<3>> tensor{}; // in place of the value; in the plane, its upper left corner
};
// A tensor for each element of the domain's mesh, in the upper left corner if that is plane.
struct ElementTensors {
  std::vector<Tensor<3>> tensors;
  std::vector<int> numbers{}; // by which messages name the elements; by default from 1
};
// One of paper_medium_names, stretched over the domain.
struct PaperMedium {
  std::string name;
  int seed = 1;
};

struct Medium {
  std::string name; // for messages
  std::variant<Field, Grid, std::vector<RegionValue>, ElementTensors, PaperMedium> values;
  ValueRule rule{}; // a Grid has its own
};

struct Boundary {
  std::string side; // xmin … zmax, inactive, all, or a physical group
  Field data{};
  Condition condition = Condition::value;
};

struct DarcyOptions {
  std::optional<std::vector<Boundary>> boundary{}; // sides that it does not name are closed; by default u = 0 all round
  std::optional<int> refine{}; // halvings: by default 0, but 3 for a Shape, and for a mesh under the paper's methods
};

// A point source. With two coordinates in space it is a vertical well, which shares its rate among the layers by
// thickness times horizontal conductivity.
struct Well {
  std::vector<double> place;
  double rate = 1;
};

// A load is always the density g. Its integrals are taken inside the library, and never cross this interface.
struct NodalLoads {
  Batch values; // a row for each of Darcy::nodes, and a column for each load
};
struct CellLoad {
  std::string name;
  Volume values; // on the cells of the medium's grid; or, if both are placed, on any raster that covers it
};
using Load = std::variant<Field, NodalLoads, CellLoad>;

// Each load gives one solution, and the wells and sides act in all of them. With no load g is 0, but for 1 where
// nothing else would drive a flow: no well, and no boundary other than the default.
struct Forcing {
  std::vector<Well> wells{};
  std::vector<Load> loads{};
  std::map<std::string, double> sides{}; // other constants for sides that have data
};

struct Solution;

// Copies are cheap, and share the fine mesh and its factorisation. Both are made when they are first needed.
class Darcy {
public:
  // The context's solver serves all later calls.
  explicit Darcy(const Grid& grid, DarcyOptions options = {}, const Context& context = {});
  Darcy(Domain domain, Medium medium, DarcyOptions options = {}, const Context& context = {});

  int dimension() const;
  // Makes the fine mesh now, so that what there is to say of it goes to `context`.
  void prepare(const Context& context = {}) const;
  Batch nodes() const; // a row of coordinates for each
  int element_count() const;
  std::vector<Boundary> boundary() const;
  // The places of the grid's faces along each axis; none if there is no grid.
  std::vector<std::vector<double>> grid_lines() const;
  // Whether the fine mesh was cut from a grid's corner points. Its nodes then lie off those lines.
  bool follows_corner_points() const;
  // What bears on the answers and is not applied.
  std::vector<std::string> left_out() const;
  // The files that its mesh and its medium were read from, which no writer replaces.
  std::vector<std::string> input_files() const;

  // The fine solution.
  Solution solve(const Forcing& forcing = {}, const Context& context = {}) const;

  // For the library's own use.
  struct State;
  explicit Darcy(std::shared_ptr<State> state) : state_(std::move(state)) {}
  State& state() const { return *state_; }

private:
  std::shared_ptr<State> state_;
};

// The effective tensor of a problem's medium on its mesh, which must be one of a box. Its boundary has no bearing on
// that. The result has one block, and its grid has one cell.
BlockTensors effective_on_mesh(const Darcy& problem, const EffectiveOptions& options = {}, const Context& context = {});

// Each member has a column, or an entry, for each load.
struct Solution {
  Darcy problem;
  Batch u;                        // a row for each node
  std::vector<std::string> sides; // those that are not closed
  Matrix inflows;                 // a row for each of them
  Vector sources;                 // in all
  std::vector<Well> wells;
  Matrix at_wells;           // u, with a row for each
  Vector estimated_errors{}; // relative, in the energy norm; only from an enriched model

  // −a∇u: a row for each element; or its mean over each cell of the grid, which is NaN where that is inactive.
  Batch flux(int load = 0) const;
  Batch flux_by_cell(int load = 0) const;
};

// Relative, with an entry for each load.
struct Errors {
  Vector energy;
  Vector l2;
};
Errors errors_of(const Solution& found, const Solution& exact);

struct ReduceOptions {
  // enriched, or the key of a Method. By default the best of the paper's, if they apply and no option of enriched is
  // given: in the plane, with u = 0 all round and no inactive cells, on a grid that is wider than a coarse cell.
  std::string method{};
  double tolerance = 0;       // of the relative energy error; for enriched by default 0.01
  std::vector<Well> wells{};  // where sources will be
  std::vector<Load> loads{};  // typical ones, for enriched
  int unknowns = 0;           // for enriched, in place of a tolerance
  std::vector<int> patches{}; // for enriched: boxes along each axis
  int coarsen = 0;            // for the paper's methods: grid cells along a coarse cell, by default 5
  int seed = 1;
};

// No model reaches the tolerance that was asked for.
class ToleranceNotMet : public Failure {
public:
  using Failure::Failure;
};

// What a model file says of its model.
struct ModelFacts {
  std::map<std::string, std::string> labels; // method, mesh, medium, and for enriched patches and sources
  std::map<std::string, double> values;      // probe_error, compression, tolerance if one was given, …
};

// A compressed operator. Copies are cheap.
class Model {
public:
  Solution solve(const Forcing& forcing = {}, const Context& context = {}) const;
  // The problem that it stands for, whose solutions tell its true errors.
  const Darcy& fine() const;
  const ModelFacts& facts() const;
  const SparseMatrix& matrix() const;
  // Only the paper's methods have a coarse mesh. Its nodes are the first of the fine one.
  const Mesh<2>* coarse_mesh() const;

  // Measures now what one load takes.
  struct Seconds {
    double to_build; // beyond the fine solver's own set-up; 0 for a model from a file
    double fine_solve;
    double load;
  };
  Seconds time_a_load() const;

  // For the library's own use.
  struct State;
  explicit Model(std::shared_ptr<const State> state) : state_(std::move(state)) {}
  const State& state() const { return *state_; }

private:
  std::shared_ptr<const State> state_;
};

Model reduce(const Darcy& problem, const ReduceOptions& options = {}, const Context& context = {});

} // namespace upscaling
