// upscale study: the paper's tables and plots for the user's medium.
#include "input.hpp"

namespace upscaling::cli {

int study_command(const StudyFlags& flags) {
  const ProblemFlags& asked = flags.problem;
  const Context context = printing_context(asked.solver);
  const Darcy problem = problem_of(asked, {}, context);
  StudyOptions options{.wells = wells_of(asked.sources, problem.dimension()),
                       .coarsen = asked.coarsen,
                       .seed = asked.medium.seed,
                       .table_only = flags.table_only,
                       .other_inputs = asked.loads};
  const std::string otherwise = asked.sources.empty() && asked.boundary.empty() ? "1" : "the default";
  options.parameters = {{"mesh", asked.mesh},
                        {"medium", asked.medium.name},
                        {"load", asked.loads.empty() ? otherwise : asked.loads.front()},
                        {"seed", std::to_string(asked.medium.seed)}};
  if (asked.loads.size() > 1) throw InputError("--load: a study takes one load, but this gives {}", asked.loads.size());
  if (!asked.loads.empty()) options.load = [&](const Darcy& fine) { return loads_of(asked, fine, context).front(); };
  write_study(flags.out, problem, options, context);
  print_left_out(problem.left_out());
  fmt::print("\nWrote {}.\n", flags.out.string());
  return success;
}

} // namespace upscaling::cli
