// −div(a∇u) = g on any mesh, with u or the inflow given on named sides and the rest of the boundary closed.
#pragma once

#include "upscaling/geometry.hpp"
#include "upscaling/problem.hpp"

#include <memory>
#include <string>

namespace upscaling {

enum class Condition { value, inflow }; // what is given: u, or a∇u · n per unit of boundary, with n pointing out

template <int Dim> struct Side {
  std::string name;
  Condition condition = Condition::value;
  std::vector<Facet<Dim>> facets{};
};

// One field for each side; an empty one is zero. Where sides with given values meet, a node takes their mean.
template <int Dim> using BoundaryData = std::vector<ScalarField<Dim>>;

// Loads enter as *sources*: the integral of g against the hat function of each node. They add up.
// Copies are cheap. The matrix is factorised at the first solve.
template <int Dim> class FlowProblem {
public:
  // The coefficient must be symmetric and positive definite. `factoriser` replaces CHOLMOD.
  FlowProblem(Mesh<Dim> mesh, Coefficient<Dim> coefficient, std::vector<Side<Dim>> sides, Factoriser factoriser = {});

  const Mesh<Dim>& mesh() const;
  const Coefficient<Dim>& coefficient() const;
  const std::vector<Side<Dim>>& sides() const;
  const SparseMatrix& stiffness() const; // over all nodes
  const Vector& weights() const;         // the sources of g = 1
  bool is_given(int node) const;
  // The rows of the matrix that a Factoriser gets: the nodes that are not given, less one in each closed region.
  const std::vector<int>& free_nodes() const;
  // The nodes of each connected part that has no given value, the largest first. There u has mean zero.
  const std::vector<std::vector<int>>& closed_regions() const;

  // The sources of a unit rate at one point. Throws std::invalid_argument if that is outside the mesh.
  Vector point_source(const Point<Dim>& point) const;
  // The sources that stand for the given inflows.
  Vector inflow_sources(const BoundaryData<Dim>& data) const;
  // The net source in a closed region, or 0 if that is within 1e-9 of the sum of their sizes.
  double imbalance(const Vector& sources, int region) const;

  // Throws std::invalid_argument unless the sources and inflows of each closed region balance.
  Vector solve(const Vector& sources, const BoundaryData<Dim>& data = {}) const;
  // The total inflow through each side. With the sources they sum to zero.
  std::vector<double> inflows(const Vector& solution, const Vector& sources, const BoundaryData<Dim>& data = {}) const;
  // What that adds to an equal split of the flow through nodes that several sides share. It sums to zero.
  std::vector<double> corner_inflows(const Vector& solution) const;
  // The stiffness matrix times a field, summed from differences, so that a large constant in it costs no digits.
  Vector outflows(const Vector& field) const;
  // −a∇u on one element.
  Point<Dim> flux(const Vector& solution, int element) const;

  // The linear parts of `solve`, which check no balance. `balance` drains the net source of each closed region from
  // its nodes, most where they conduct best, and `centre` takes off the mean there. Both work on each column.
  Matrix solve_homogeneous(Matrix sources) const;             // with zero boundary data
  Vector solve_boundary(const BoundaryData<Dim>& data) const; // with no sources
  void balance(Eigen::Ref<Matrix> sources) const;
  void centre(Eigen::Ref<Matrix> solutions) const;

private:
  struct State;
  Vector given_values(const BoundaryData<Dim>& data) const;
  std::shared_ptr<State> state_;
};

} // namespace upscaling
