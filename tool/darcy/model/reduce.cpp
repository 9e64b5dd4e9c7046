// Which method makes a model.
#include "darcy/model/model.hpp"
#include "support/input_error.hpp"

namespace upscaling {
namespace {

void check_options(const ReduceOptions& options) {
  const bool has_negative = !(options.tolerance >= 0) || options.unknowns < 0 || options.coarsen < 0;
  if (has_negative || (options.tolerance > 0 && options.unknowns > 0))
    throw InputError("⟦tolerance⟧, ⟦unknowns⟧ and ⟦coarsen⟧ must be positive, and the first two exclude each other");
}

ModelFacts common_facts(const Darcy& problem, const ReduceOptions& options) {
  const ProblemDescription& description = problem.state().description;
  ModelFacts facts;
  facts.labels["mesh"] = description.has_mesh() ? description.domain.name : "made from the grid";
  facts.labels["medium"] = description.medium.name;
  if (!problem.left_out().empty()) facts.labels["left_out"] = fmt::to_string(fmt::join(problem.left_out(), "\n"));
  if (options.tolerance > 0) facts.values["tolerance"] = options.tolerance;
  return facts;
}

bool is_narrower_than_a_coarse_cell(const ProblemDescription& description, const ReduceOptions& options) {
  if (description.has_mesh() || options.coarsen > 0) return false;
  const Cell3& cells = description.grid()->cells();
  return std::min(cells[0], cells[1]) <= default_coarsening;
}

Model reduce_by_any_method(const Darcy& problem, const ReduceOptions& options, const Context& context) {
  const ProblemDescription& description = problem.state().description;
  if (!description.has_mesh() && description.grid() == nullptr)
    throw InputError("the fine problem of a model cannot be reduced again; start from its medium");
  check_options(options);
  const bool has_options_of_enriched = options.unknowns > 0 || !options.patches.empty() || !options.loads.empty();
  const std::string obstacle = beyond_the_paper(description, !options.wells.empty());
  const bool needs_enriched =
      has_options_of_enriched || !obstacle.empty() || is_narrower_than_a_coarse_cell(description, options);
  if (options.method == "enriched" || (options.method.empty() && needs_enriched))
    return reduce_by_enriched(problem, options, common_facts(problem, options), context);

  if (has_options_of_enriched)
    throw InputError("⟦unknowns⟧, ⟦patches⟧ and ⟦loads⟧ are for ⟦method enriched⟧, not for the paper's methods");
  if (!obstacle.empty())
    throw InputError(
        "the paper's methods solve for u = 0 all round a plane domain, and cannot take {}; ⟦method enriched⟧ can",
        obstacle);
  return reduce_by_the_paper(problem, options, common_facts(problem, options), context);
}

} // namespace

Model reduce(const Darcy& problem, const ReduceOptions& options, const Context& context) {
  Model model = reduce_by_any_method(problem, options, context);
  model.fine().state().input_files = problem.input_files();
  return model;
}

} // namespace upscaling
