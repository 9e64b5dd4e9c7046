// What fine solves and models share.
#pragma once

#include "darcy/flow/sources.hpp"

namespace upscaling {

// a[u, v] and √a[v, v]. They are summed from differences, so a large constant in a field costs no digits.
double energy_product(const SparseMatrix& stiffness, const Vector& u, const Vector& v);
double energy_norm(const SparseMatrix& stiffness, const Vector& field);

// Calls solve(first, count) for batches of the loads that are narrow enough to stay in the cache, and counts them.
void in_batches(Eigen::Index loads, const Context& context, const std::function<void(int, int)>& solve);

// With room for u and the inflows.
Solution blank_solution(const Darcy& darcy, const Forcing& forcing, const Drive& drive);
// Once those are there.
template <int Dim> void finish_solution(Solution& solution, const Drive& drive, const FlowProblem<Dim>& problem);

// Where rounding has spoilt the inflows of a fine solution, finds both again with more care, and warns if that fails
// too.
template <int Dim>
void check_inflows(const FlowProblem<Dim>& problem, const Vector& sources, const BoundaryData<Dim>& data, Vector& u,
                   Vector& inflows, const Context& context);

} // namespace upscaling
