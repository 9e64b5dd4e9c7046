// A Model's state, and the steps that make and use one.
#pragma once

#include "darcy/flow/solutions.hpp"
#include "darcy/handover/reduced_space.hpp"

namespace upscaling {

struct Model::State {
  ModelFacts facts;
  Darcy fine;
  ReducedSpace space;
  Seconds seconds{}; // as far as they were measured while it was built
};

const SparseMatrix& matrix_of(const ReducedSpace& space);
// With zero boundary data. The sources of closed regions are balanced first. Only enriched estimates its errors.
template <int Dim>
EnrichedSolutions solve_in_space(const ReducedSpace& space, const FlowProblem<Dim>& problem, const Batch& sources);

// Of a fine problem that is already made.
Model model_on_flow(ModelFacts facts, AnyFineFlow flow, std::vector<Boundary> boundary, ReducedSpace space);
Model with_seconds(const Model& model, const Model::Seconds& seconds);

// The two halves of `reduce`. Each is given the facts that both have.
Model reduce_by_the_paper(const Darcy& problem, const ReduceOptions& options, ModelFacts facts, const Context& context);
Model reduce_by_enriched(const Darcy& problem, const ReduceOptions& options, ModelFacts facts, const Context& context);

// With iterative solves as loose as the tolerance allows.
template <int Dim> Enrichment train(const FineFlow<Dim>& flow, EnrichedOptions<Dim> options, const Context& context);

// For a model that has no estimate for each load.
void warn_of_poor_model(double probe_error, const Context& context);

double time_taken(const std::function<void()>& work);

} // namespace upscaling
