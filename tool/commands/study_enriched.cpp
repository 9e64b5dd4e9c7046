#include "commands/study_enriched.hpp"

#include "commands/answers.hpp"
#include "commands/build.hpp"
#include "output/program.hpp"
#include "problem/loads.hpp"
#include "problem/sources.hpp"

namespace upscaling {

template <int Dim>
EnrichedAnswer enriched_answer(const FlowSetting<Dim>& setting, const Vector& sources, const Matrix& wells,
                               int unknowns, int seed) {
  const EnrichedOperator upscaled =
      train<Dim>(setting, {.unknowns = unknowns, .typical_sources = wells, .seed = static_cast<std::uint64_t>(seed)})
          .upscaled;
  Vector balanced = sources;
  setting.problem.balance(balanced);
  EnrichedSolutions found;
  upscaled.solve(balanced, found);
  Vector solution = found.values;
  setting.problem.centre(solution);
  return {upscaled.unknowns(), solution};
}

template <int Dim>
Series sweep_enriched(Output& output, const FlowSetting<Dim>& setting, const Vector& sources, const Matrix& wells,
                      int seed) {
  const FlowProblem<Dim>& problem = setting.problem;
  setting.solver.set_tolerance(FineSolver::full_accuracy);
  const Vector exact = problem.solve_homogeneous(sources);
  const double size =
      energy_norm(problem.stiffness(), exact + problem.solve_boundary(boundary_data<Dim>(setting.boundary)));
  if (exact.isZero(0))
    throw InputError(
        "--load: with no load and no source the answer of enriched is exact, so there is no error to study");
  Series curve{enriched_label, {colour::black, 3, 1}};
  Table table{"enriched",
              "The method enriched, which is ours and not the paper's: its relative energy error on the fine mesh.",
              {"unknowns", "energy error"}};
  for (int unknowns = 25;
       curve.x.empty() || unknowns <= std::min(most_enriched_unknowns, problem.mesh().node_count() / 2);
       unknowns *= 2) {
    const EnrichedAnswer answer = enriched_answer(setting, sources, wells, unknowns, seed);
    if (!curve.x.empty() && answer.unknowns <= curve.x.back()) break;
    curve.add(answer.unknowns, energy_norm(problem.stiffness(), answer.solution - exact) / size);
    output.record(fmt::format("enriched/{}/energy", answer.unknowns), curve.y.back());
    table.rows.push_back({answer.unknowns, Cell(curve.y.back(), ".2e")});
  }
  output.add(table);
  return curve;
}

template <int Dim> int study_enriched_alone(Output& output, const Input& input, bool table_only) {
  const ProblemOptions& options = input.options;
  const FlowSetting<Dim> setting = make_flow_setting<Dim>(input, Work::enriched);
  const FlowProblem<Dim>& problem = setting.problem;
  const std::vector<std::string> otherwise{options.sources.empty() && options.boundary.empty() ? "1" : "0"};
  const Batch loads = read_loads(options.loads.empty() ? otherwise : options.loads, problem,
                                 {{options.medium.reading.decimal}, setting.grid});
  if (loads.cols() != 1) throw InputError("--load: a study takes one load, but this gives {}", loads.cols());
  Vector sources = loads;
  Matrix wells(sources.size(), std::ssize(options.sources));
  for (Eigen::Index k = 0; const Well& well : make_wells(options.sources, problem))
    sources += well.rate * (wells.col(k++) = well.unit_sources);
  announce_regions(problem);
  make_steady(problem, sources, problem.inflow_sources(boundary_data<Dim>(setting.boundary)), 1);
  const Series curve = sweep_enriched(output, setting, sources, wells, options.medium.seed);
  output.record({{"fine/enriched/energy", curve.y.back()},
                 {"unknowns/enriched", curve.x.back()},
                 {"u_max", solve_fine(problem, sources, setting.boundary).solutions.maxCoeff()}});
  if (!table_only)
    output.add(Figure{
        "unknowns",
        "The error against the number of unknowns.",
        {Chart{
            "Energy error on the fine mesh", {"unknowns, N", Scale::log}, {"relative error", Scale::log}, {curve}}}});
  return problem.mesh().node_count();
}

template EnrichedAnswer enriched_answer(const FlowSetting<2>&, const Vector&, const Matrix&, int, int);
template Series sweep_enriched(Output&, const FlowSetting<2>&, const Vector&, const Matrix&, int);
template int study_enriched_alone<2>(Output&, const Input&, bool);
template int study_enriched_alone<3>(Output&, const Input&, bool);

} // namespace upscaling
