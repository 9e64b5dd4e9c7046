// From the user's input to a fine problem with its sides, for `enriched` and for fine solves.
#pragma once

#include "formats/model_file.hpp"
#include "problem/boundary.hpp"
#include "problem/fine_solver.hpp"
#include "problem/sizes.hpp"

namespace upscaling {

template <int Dim> struct FlowSetting {
  FlowProblem<Dim> problem;
  std::vector<BoundaryOption> boundary; // one for each side of the problem
  GridLines grid;
  FineSolver solver;
};

// A mesh file is taken as it is, and a grid cell for cell, unless --refine is given. Says what it made.
template <int Dim> FlowSetting<Dim> make_flow_setting(const Input& input, Work work);

// The problem of the paper's methods in this form: u = 0 on the one side `all`.
FlowProblem<2> zero_all_round(Mesh<2> mesh, Coefficient<2> medium, Factoriser factoriser = {});

} // namespace upscaling
