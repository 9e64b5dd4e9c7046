// The three ways to answer loads: on the fine mesh, by an enriched model, or by a model of the paper's.
#pragma once

#include "formats/model_file.hpp"
#include "problem/boundary.hpp"

namespace upscaling {

// Each has a column for each load.
struct Answers {
  Batch solutions;
  Matrix inflows;            // a row for each side
  Vector estimated_errors{}; // relative, in the energy norm; empty if there is no estimate
};

template <int Dim> BoundaryData<Dim> boundary_data(const std::vector<BoundaryOption>& boundary);

// The sources of each closed region must balance, with the inflows.
template <int Dim>
Answers solve_fine(const FlowProblem<Dim>& problem, const Batch& sources, const std::vector<BoundaryOption>& boundary);
template <int Dim>
Answers solve_by_model(const EnrichedModel<Dim>& model, const Batch& sources,
                       const std::vector<BoundaryOption>& boundary);
Answers solve_by_model(const PaperModel& model, const Vector& weights, const Batch& sources);

// The model's sides, with the constants that --boundary changes.
template <int Dim>
std::vector<BoundaryOption> changed_boundary(const EnrichedModel<Dim>& model,
                                             const std::vector<std::string>& arguments);

// √a[v, v]. It is summed from differences, so a large constant in v costs no digits.
double energy_norm(const SparseMatrix& stiffness, const Vector& field);

} // namespace upscaling
