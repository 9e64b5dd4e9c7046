// What a model holds. docs/formats.md has its layout in a file.
#pragma once

#include "darcy/flow/solutions.hpp"
#include "upscaling/enriched.hpp"

namespace upscaling {

// Of one of the paper's methods.
struct PaperModel {
  Mesh<2> fine;
  Mesh<2> coarse;        // its nodes are the first of the fine mesh
  Coefficient<2> medium; // diagonal
  Batch tensors;         // xx, xy, yx, yy for each coarse triangle; no rows if F flattens one
  UpscaledOperator upscaled;
  GridLines grid{};
};

// The fine solutions that carry the data of one side.
struct Lift {
  Vector unit; // for the data 1 on this side, and 0 on all others
  Vector own;  // likewise for its own data, unless those are a constant
};

struct EnrichedModel {
  std::vector<Lift> lifts; // one for each side
  EnrichedOperator upscaled;
};

struct Model::State {
  ModelFacts facts;
  Darcy fine;
  std::variant<std::shared_ptr<const PaperModel>, EnrichedModel> kind;
  Seconds seconds{};
};

Model model_of(ModelFacts facts, PaperModel model, Solver solver, Model::Seconds seconds = {});
Model model_of(ModelFacts facts, AnyFineFlow flow, std::vector<Boundary> boundary, EnrichedModel model,
               Model::Seconds seconds = {});

// The two halves of `reduce`. Each is given the facts that both have.
Model reduce_by_the_paper(const Darcy& problem, const ReduceOptions& options, ModelFacts facts, const Context& context);
// With iterative solves as loose as the tolerance allows.
template <int Dim> Enrichment train(const FineFlow<Dim>& flow, EnrichedOptions<Dim> options, const Context& context);
// With zero boundary data. The sources of closed regions are balanced first.
template <int Dim>
EnrichedSolutions answer(const EnrichedOperator& upscaled, const FlowProblem<Dim>& problem, Matrix sources);

double time_taken(const std::function<void()>& work);

} // namespace upscaling
