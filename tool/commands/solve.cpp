// upscale solve: any number of loads, with a stored operator.
#include "commands/commands.hpp"
#include "commands/info.hpp"
#include "output/process.hpp"
#include "output/program.hpp"
#include "output/table.hpp"
#include "problem/fields.hpp"
#include "upscaling/measures.hpp"
#include "upscaling/parallel.hpp"

namespace upscaling {
namespace {

constexpr int batch_width = 16; // narrow enough to stay in the cache

Batch solve_all(const UpscaledOperator& upscaled, const Batch& loads) {
  const int count = static_cast<int>(loads.cols());
  Batch solutions(loads.rows(), count);
  parallel_ranges((count + batch_width - 1) / batch_width, [&](int begin, int end) {
    Batch in;
    Batch out;
    for (int first = begin * batch_width; first < end * batch_width; first += batch_width) {
      in = loads.middleCols(first, std::min(batch_width, count - first));
      upscaled.solve(in, out);
      solutions.middleCols(first, out.cols()) = out;
    }
  });
  if (!solutions.allFinite()) throw std::runtime_error("a solution is not finite");
  return solutions;
}

// A row per load: the relative errors in the energy norm and in L2.
Matrix verify(const Model& model, const Batch& loads, const Batch& solutions) {
  const FineSpace<2> space(refine(model.fine, 0));
  const FineProblem<2> problem(space, model.medium);
  Matrix errors(loads.cols(), 2);
  parallel_for(static_cast<int>(loads.cols()), [&](int k) {
    const Vector exact = problem.solve(loads.col(k));
    const Vector ours = solutions.col(k);
    const double size = exact.lpNorm<Eigen::Infinity>(); // dividing by it keeps the squares from underflowing
    if (size == 0)
      errors.row(k).setConstant(ours.isZero(0) ? 0 : HUGE_VAL);
    else
      errors.row(k) << relative_energy_error(problem, ours / size, exact / size),
          relative_errors(model.fine, ours / size, exact / size).l2;
  });
  return errors;
}

} // namespace

int solve_command(const SolveOptions& options) {
  const Model model = read_model(load_source(options.model));
  for (const Path& file : options.outputs) {
    if (format_of(file, solution_formats) == ".png" && !find_program("gnuplot"))
      throw InputError("{}: a picture needs gnuplot, which is not on the PATH (Debian: gnuplot-nox)", file.string());
    check_output(file, options.loads);
    check_output(file, {options.model});
  }
  const Batch loads = read_loads(options.loads, options.text, model.fine);
  const Batch solutions = solve_all(model.upscaled, loads);
  const Matrix errors = options.verify ? verify(model, loads, solutions) : Matrix();

  Table table{"", "", {"load", "smallest u", "largest u"}};
  if (options.verify) table.header.insert(table.header.end(), {"energy error", "L2 error"});
  for (int k = 0; k < (options.verify ? loads.cols() : std::min<Eigen::Index>(loads.cols(), 10)); ++k) {
    Row& row = table.rows.emplace_back(
        Row{k + 1, Cell(solutions.col(k).minCoeff(), ".6g"), Cell(solutions.col(k).maxCoeff(), ".6g")});
    if (options.verify) row.insert(row.end(), {Cell(errors(k, 0), ".4g"), Cell(errors(k, 1), ".4g")});
  }
  fmt::print("{}Solved {} load{}. The model's energy error on smooth probe loads is {}{}.\n", to_markdown(table),
             loads.cols(), loads.cols() == 1 ? "" : "s", percent(model.values.at("probe_error")),
             options.verify ? "" : "; --verify measures it for yours");

  const Mesh<2>& mesh = options.coarse ? model.coarse : model.fine;
  for (const Path& file : options.outputs) {
    write_solutions(file, mesh, solutions.topRows(mesh.node_count()));
    fmt::print("Wrote {}.\n", file.string());
  }
  if (!options.verify || !model.values.contains("tolerance") ||
      errors.col(0).maxCoeff() <= model.values.at("tolerance"))
    return success;
  warn(fmt::format("an energy error of {} is above the model's tolerance of {}", percent(errors.col(0).maxCoeff()),
                   percent(model.values.at("tolerance"))));
  return check_failed;
}

} // namespace upscaling
