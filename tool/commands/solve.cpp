// upscale solve: any number of loads, with a stored model or on the fine mesh.
#include "commands/answers.hpp"
#include "commands/commands.hpp"
#include "commands/field_files.hpp"
#include "formats/writers.hpp"
#include "output/program.hpp"
#include "output/table.hpp"
#include "problem/flow_setting.hpp"
#include "problem/loads.hpp"
#include "upscaling/measures.hpp"

namespace upscaling {
namespace {

// The tolerance is met by typical loads, and an estimate is good to a factor of 1.5, so only twice as much is a miss.
constexpr double clearly_above = 2;

// One run: its loads, and what became of them.
template <int Dim> class Job {
public:
  Job(const SolveOptions& options, FlowProblem<Dim> problem, std::vector<BoundaryOption> boundary, GridLines grid,
      double default_load)
      : options_(options), problem_(std::move(problem)), boundary_(std::move(boundary)),
        wells_(make_wells(options.problem.sources, problem_)) {
    const ProblemOptions& given = options.problem;
    if (!given.sources.empty() || !given.boundary.empty()) default_load = 0;
    // Without a model, the options for reading are the medium's; only the decimal mark is shared.
    const ReadOptions reading =
        options.model.empty() ? ReadOptions{given.medium.reading.decimal} : given.medium.reading;
    grid.flipped = grid.flipped || given.medium.grid.flip;
    sources_ = read_loads(given.loads.empty() ? std::vector{fmt::to_string(default_load)} : given.loads, problem_,
                          {reading, grid});
    for (const Well& well : wells_) sources_.colwise() += well.rate * well.unit_sources;
    announce_regions(problem_);
    if (problem_.closed_regions().empty()) return;
    const Vector inflows = problem_.inflow_sources(boundary_data<Dim>(boundary_));
    for (int k = 0; k < sources_.cols(); ++k) {
      Vector column = sources_.col(k);
      emptied_.push_back(make_steady(problem_, column, inflows, k + 1));
      sources_.col(k) = column;
    }
  }

  const Batch& sources() const { return sources_; }
  const Vector& errors() const { return errors_; }

  // Checks, prints and writes the answers. `mesh` is the one to write on.
  void finish(Answers answers, const Mesh<Dim>& mesh) {
    if (!answers.solutions.allFinite()) throw std::runtime_error("a solution is not finite");
    for (int k = 0; k < std::ssize(emptied_); ++k)
      for (const int region : emptied_[k]) answers.solutions.col(k)(problem_.closed_regions()[region]).setZero();
    if (options_.verify && !options_.model.empty()) verify(answers.solutions);
    const Values values = tabulate(answers);
    for (const Path& file : options_.outputs)
      write_solutions(file, problem_, mesh, answers.solutions.topRows(mesh.node_count()), wells_);
    for (const Path& file : options_.flux_outputs) write_fluxes(file, problem_, answers.solutions);
    for (const auto* files : {&options_.outputs, &options_.flux_outputs})
      for (const Path& file : *files) fmt::print("Wrote {}.\n", file.string());
    write_report(options_.report, {{"model", options_.model}, {"medium", options_.problem.medium.name}}, values);
  }

private:
  void verify(const Batch& solutions) {
    const Batch exact = solve_fine(problem_, sources_, boundary_).solutions;
    errors_ = l2_errors_ = Vector::Zero(exact.cols());
    for (int k = 0; k < exact.cols(); ++k) {
      const Vector u = exact.col(k);
      const Vector error = solutions.col(k) - u;
      const double size = u.lpNorm<Eigen::Infinity>();
      if (error.lpNorm<Eigen::Infinity>() <= 1e-13 * size) continue; // also where u is constant, and has no energy
      errors_[k] = energy_norm(problem_.stiffness(), error) / energy_norm(problem_.stiffness(), u);
      l2_errors_[k] =
          size == 0 ? HUGE_VAL : norms(problem_.mesh(), error / size).l2 / norms(problem_.mesh(), u / size).l2;
    }
  }

  Values tabulate(const Answers& answers) const {
    struct Column {
      std::string heading;
      std::string key;
      Vector values;
      const char* format;
    };
    std::vector<Column> columns{{"smallest u", "u_min", answers.solutions.colwise().minCoeff(), ".6g"},
                                {"largest u", "u_max", answers.solutions.colwise().maxCoeff(), ".6g"},
                                {"estimated error", "estimated_error", answers.estimated_errors, ".2g"},
                                {"energy error", "error", errors_, ".4g"},
                                {"L2 error", "l2_error", l2_errors_, ".4g"}};
    const Vector totals = sources_.colwise().sum();
    for (int k = 0; k < std::ssize(boundary_); ++k)
      columns.push_back(
          {"in through " + boundary_[k].side, "flux/" + boundary_[k].side, answers.inflows.row(k), ".6g"});
    columns.push_back({"sources", "sources", totals, ".6g"});
    columns.push_back({"balance", "balance", totals + answers.inflows.colwise().sum().transpose(), ".1e"});
    std::erase_if(columns, [](const Column& column) { return column.values.size() == 0; });
    Table table{"", "", {"load"}};
    for (int k = 0; k < (options_.verify ? sources_.cols() : std::min<Eigen::Index>(sources_.cols(), 10)); ++k)
      table.rows.push_back({k + 1});
    Values values;
    for (const Column& column : columns) {
      table.header.push_back(column.heading);
      for (int k = 0; k < std::ssize(table.rows); ++k) table.rows[k].emplace_back(column.values[k], column.format);
      for (int k = 0; k < sources_.cols(); ++k) values[fmt::format("{}/{}", column.key, k + 1)] = column.values[k];
    }
    fmt::print("{}", to_markdown(table));
    for (int number = 1; const Well& well : wells_) {
      const Vector at_well = answers.solutions.transpose() * well.unit_sources;
      fmt::print("At the source ({}), of the rate {}, u is {:.6g}{}.\n", fmt::join(well.place, ", "), well.rate,
                 at_well[0], at_well.size() > 1 ? " for load 1" : "");
      for (int k = 0; k < at_well.size(); ++k) values[fmt::format("u_at_source/{}/{}", number, k + 1)] = at_well[k];
      ++number;
    }
    fmt::print("Solved {} load{}.\n", sources_.cols(), sources_.cols() == 1 ? "" : "s");
    return values;
  }

  const SolveOptions& options_;
  FlowProblem<Dim> problem_;
  std::vector<BoundaryOption> boundary_;
  std::vector<Well> wells_;
  Batch sources_;
  std::vector<std::vector<int>> emptied_; // for each load, the closed regions that lost their sources
  Vector errors_;
  Vector l2_errors_;
};

// Status 1 if --verify has shown that a tolerance which the user asked for is missed.
int judge(const Values& model, const Vector& errors, double margin) {
  if (errors.size() == 0 || !model.contains("tolerance") || errors.maxCoeff() <= margin * model.at("tolerance"))
    return success;
  warn(fmt::format("an energy error of {} is above the model's tolerance of {}", percent(errors.maxCoeff()),
                   percent(model.at("tolerance"))));
  return check_failed;
}

template <int Dim> int solve_without_model(const SolveOptions& options, const Input& input) {
  const FlowSetting<Dim> setting = make_flow_setting<Dim>(input, Work::fine_solve);
  Job<Dim> job(options, setting.problem, setting.boundary, setting.grid, 1);
  if (setting.solver.is_iterative()) progress("solving");
  job.finish(solve_fine(setting.problem, job.sources(), setting.boundary), setting.problem.mesh());
  fmt::print(
      "This is the fine solution. The fine mesh has an error of its own; compare a run with a higher --refine.\n");
  return success;
}

int solve_with(const SolveOptions& options, const PaperModel& model) {
  if (!options.problem.sources.empty() || !is_zero_all_round(options.problem.boundary))
    throw InputError("{}: its method is one of the paper's, which keep u = 0 all round and take no point sources; "
                     "build it with --method enriched",
                     options.model.string());
  const FlowProblem<2> problem = zero_all_round(
      model.fine, model.medium, FineSolver(options.problem.solver, 2, model.fine.node_count()).factoriser());
  Job<2> job(options, problem, parse_boundary({}), model.grid, 1);
  job.finish(solve_by_model(model, problem.weights(), job.sources()), options.coarse ? model.coarse : problem.mesh());
  fmt::print("The model's energy error on smooth probe loads is {}{}.\n", percent(model.values.at("probe_error")),
             options.verify ? "" : "; --verify measures it for yours");
  return judge(model.values, job.errors(), 1);
}

template <int Dim> int solve_with(const SolveOptions& options, const EnrichedModel<Dim>& model) {
  if (options.coarse) throw InputError("--resolution coarse: an enriched model has no coarse mesh");
  const std::vector<BoundaryOption> boundary = changed_boundary(model, options.problem.boundary);
  Job<Dim> job(options, model.problem, boundary, model.grid, model.values.at("default_load"));
  if (model.labels.contains("sources") && options.problem.sources.empty())
    fmt::print("No --source is given, so the model's wells are idle.\n");
  Answers answers = solve_by_model(model, job.sources(), boundary);
  Eigen::Index worst = 0;
  const double estimate = answers.estimated_errors.maxCoeff(&worst);
  job.finish(std::move(answers), model.problem.mesh());
  double promised = model.values.at("probe_error");
  for (const char* key : {"tolerance", "default_tolerance"})
    if (model.values.contains(key)) promised = model.values.at(key);
  if (estimate > clearly_above * promised)
    warn(fmt::format("load {} has an estimated error of {}, well above the model's tolerance of {}. It is unlike the "
                     "loads that the model has "
                     "learnt: build it again with this --source or --load, or solve without a model",
                     worst + 1, percent(estimate), percent(promised)));
  return judge(model.values, job.errors(), clearly_above);
}

} // namespace

int solve_command(const SolveOptions& options) {
  if (options.model.empty() == options.problem.medium.name.empty())
    throw InputError("give either a model from upscale build, or --medium for the fine solution");
  std::vector<std::string> inputs = options.problem.inputs();
  inputs.push_back(options.model);
  check_outputs(options.outputs, solution_formats, inputs);
  check_outputs(options.flux_outputs, flux_formats, inputs);
  check_outputs({options.report}, {}, inputs);
  if (!options.model.empty()) {
    const AnyModel model = read_model(load_source(options.model), [&](int dimension, int nodes) {
      return FineSolver(options.problem.solver, dimension, nodes).factoriser();
    });
    return std::visit([&](const auto& stored) { return solve_with(options, stored); }, model);
  }
  if (options.coarse) throw InputError("--resolution coarse needs a model of one of the paper's methods");
  const Input input = read_input(options.problem);
  return input.dimension() == 2 ? solve_without_model<2>(options, input) : solve_without_model<3>(options, input);
}

} // namespace upscaling
