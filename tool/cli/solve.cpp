// upscale solve: any number of loads, with a stored model or on the fine mesh.
#include "input.hpp"
#include "report/table.hpp"

namespace upscaling::cli {
namespace {

Forcing forcing_of(const ProblemFlags& flags, const Darcy& problem, const Context& context) {
  Forcing forcing{wells_of(flags.sources, problem.dimension()), loads_of(flags, problem, context)};
  if (forcing.loads.empty() && !flags.boundary.empty()) forcing.loads.emplace_back(Field(0));
  return forcing;
}

std::map<std::string, double> changed_sides(const std::vector<std::string>& arguments, const Darcy& problem) {
  const std::vector<Boundary> built = problem.boundary();
  if (arguments == std::vector<std::string>{"closed"} && !built.empty())
    throw InputError(
        "--boundary closed: the model was built with open sides; build it again to close them, with --method enriched");
  std::map<std::string, double> sides;
  for (const Boundary& given : boundary_of(arguments, problem.dimension())) {
    const auto side = std::ranges::find(built, given.side, &Boundary::side);
    if (side == built.end() || side->condition != given.condition ||
        (side->data.text != given.data.text && !given.data.constant))
      throw InputError("--boundary {}: a model can change only a constant, on a side that build was given, and of the "
                       "same kind. upscale info lists "
                       "its sides; for anything else, build it again, with --method enriched",
                       excerpt(given.side));
    if (given.data.constant) sides[given.side] = *given.data.constant;
  }
  return sides;
}

Values print_solution(const Solution& solution, const Errors& errors, bool every_load) {
  struct Column {
    std::string heading;
    std::string key;
    Vector values;
    const char* format;
  };
  std::vector<Column> columns{{"smallest u", "u_min", solution.u.colwise().minCoeff(), ".6g"},
                              {"largest u", "u_max", solution.u.colwise().maxCoeff(), ".6g"},
                              {"estimated error", "estimated_error", solution.estimated_errors, ".2g"},
                              {"energy error", "error", errors.energy, ".4g"},
                              {"L2 error", "l2_error", errors.l2, ".4g"}};
  for (int k = 0; k < std::ssize(solution.sides); ++k)
    columns.push_back({"in through " + solution.sides[k], "flux/" + solution.sides[k], solution.inflows.row(k), ".6g"});
  columns.push_back({"sources", "sources", solution.sources, ".6g"});
  columns.push_back({"balance", "balance", solution.sources + solution.inflows.colwise().sum().transpose(), ".1e"});
  std::erase_if(columns, [](const Column& column) { return column.values.size() == 0; });

  const int loads = static_cast<int>(solution.u.cols());
  Table table{"", "", {"load"}};
  for (int k = 0; k < (every_load ? loads : std::min(loads, 10)); ++k) table.rows.push_back({k + 1});
  Values values;
  for (const Column& column : columns) {
    table.header.push_back(column.heading);
    for (int k = 0; k < std::ssize(table.rows); ++k) table.rows[k].emplace_back(column.values[k], column.format);
    for (int k = 0; k < loads; ++k) values[fmt::format("{}/{}", column.key, k + 1)] = column.values[k];
  }
  fmt::print("{}", to_markdown(table));
  for (int row = 0; const Well& well : solution.wells) {
    fmt::print("At the source ({}), of the rate {}, u is {:.6g}{}.\n", fmt::join(well.place, ", "), well.rate,
               solution.at_wells(row, 0), loads > 1 ? " for load 1" : "");
    for (int k = 0; k < loads; ++k)
      values[fmt::format("u_at_source/{}/{}", row + 1, k + 1)] = solution.at_wells(row, k);
    ++row;
  }
  fmt::print("Solved {} load{}.\n", loads, loads == 1 ? "" : "s");
  return values;
}

void print_and_write(const SolveFlags& flags, const Solution& solution, const Errors& errors, const Mesh<2>* coarse,
                     const Context& context) {
  const Values values = print_solution(solution, errors, flags.verify);
  print_left_out(solution.problem.left_out());
  for (const Path& file : flags.outputs) write_solution(file, solution, coarse, context);
  for (const Path& file : flags.flux_outputs) write_flux(file, solution);
  for (const auto* files : {&flags.outputs, &flags.flux_outputs})
    for (const Path& file : *files) fmt::print("Wrote {}.\n", file.string());
  write_report(flags.report, {{"model", flags.model}, {"medium", flags.problem.medium.name}}, values,
               solution.problem.left_out());
}

int solve_with_model(const SolveFlags& flags, const Context& context) {
  const Model model = load_model(flags.model, context);
  const Mesh<2>* const coarse = model.coarse_mesh();
  if (flags.coarse && coarse == nullptr) throw InputError("--resolution coarse: an enriched model has no coarse mesh");
  Forcing forcing = forcing_of(flags.problem, model.fine(), context);
  forcing.sides = changed_sides(flags.problem.boundary, model.fine());
  const Solution solution = model.solve(forcing, context);
  const Errors errors =
      flags.verify ? errors_of(solution, model.fine().solve(forcing, {.progress = context.progress})) : Errors();
  print_and_write(flags, solution, errors, flags.coarse ? coarse : nullptr, context);
  const Values& facts = model.facts().values;
  if (coarse != nullptr)
    fmt::print("The model's energy error on smooth probe loads is {}{}.\n", percent(facts.at("probe_error")),
               flags.verify ? "" : "; --verify measures it for yours");
  // An enriched model meets its tolerance for typical loads, so only twice as much is a miss.
  if (!flags.verify || !facts.contains("tolerance") ||
      errors.energy.maxCoeff() <= (coarse != nullptr ? 1 : 2) * facts.at("tolerance"))
    return success;
  warn(fmt::format("an energy error of {} is above the model's tolerance of {}", percent(errors.energy.maxCoeff()),
                   percent(facts.at("tolerance"))));
  return check_failed;
}

} // namespace

int solve_command(const SolveFlags& flags) {
  if (flags.model.empty() == flags.problem.medium.name.empty())
    throw InputError("give either a model from upscale build, or --medium for the fine solution");
  const Context context = printing_context(flags.problem.solver);
  Outputs outputs;
  outputs.add(flags.outputs, Product::solution);
  outputs.add(flags.flux_outputs, Product::flux);
  outputs.add({flags.report});
  outputs.protect(flags.problem.loads);
  outputs.protect({flags.model});
  if (!flags.model.empty()) return solve_with_model(flags, context);
  if (flags.coarse) throw InputError("--resolution coarse needs a model of one of the paper's methods");
  const Darcy problem = problem_of(flags.problem, outputs, context);
  print_and_write(flags, problem.solve(forcing_of(flags.problem, problem, context), context), {}, nullptr, context);
  fmt::print(
      "This is the fine solution. The fine mesh has an error of its own; compare a run with a higher --refine.\n");
  return success;
}

} // namespace upscaling::cli
