// upscale build: which method, and the building of an enriched model.
#include "commands/build.hpp"

#include "commands/countdown.hpp"
#include "commands/info.hpp"
#include "formats/writers.hpp"
#include "problem/loads.hpp"
#include "problem/paper_setting.hpp"
#include "problem/sources.hpp"

#include <numeric>

namespace upscaling {
namespace {

constexpr double default_tolerance = 0.01;

template <int Dim> EnrichedOptions<Dim> enriched_options(const BuildOptions& options, const FlowSetting<Dim>& setting) {
  EnrichedOptions<Dim> chosen{options.tolerance > 0 ? options.tolerance : default_tolerance, options.unknowns};
  chosen.seed = options.problem.medium.seed;
  if (!options.patches.empty() && options.patches.size() != Dim)
    throw InputError("--patches needs {} numbers here", Dim);
  std::ranges::copy(options.patches, chosen.patches.begin());
  if (std::accumulate(options.patches.begin(), options.patches.end(), 1.0, std::multiplies()) >
      setting.problem.mesh().node_count())
    throw InputError("--patches {}: that is more than the {} fine nodes", fmt::join(options.patches, ","),
                     setting.problem.mesh().node_count());
  const Batch loads =
      read_loads(options.problem.loads, setting.problem, {{options.problem.medium.reading.decimal}, setting.grid});
  const std::vector<Well> wells = make_wells(options.problem.sources, setting.problem);
  chosen.typical_sources.resize(loads.rows(), loads.cols() + std::ssize(wells));
  chosen.typical_sources.leftCols(loads.cols()) = loads;
  for (Eigen::Index column = loads.cols(); const Well& well : wells)
    chosen.typical_sources.col(column++) = well.unit_sources;
  return chosen;
}

template <int Dim> std::vector<StoredSide> solve_sides(const FlowSetting<Dim>& setting) {
  std::vector<StoredSide> sides;
  for (std::size_t k = 0; k < setting.boundary.size(); ++k) {
    const BoundaryOption& option = setting.boundary[k];
    const auto response = [&](const std::string& text) {
      BoundaryData<Dim> data(setting.boundary.size());
      data[k] = boundary_field<Dim>(option.side, text);
      return setting.problem.solve_boundary(data);
    };
    sides.push_back({option.data, response("1"), constant_of(option.data) ? Vector() : response(option.data)});
  }
  return sides;
}

template <int Dim> void time_a_load(const EnrichedModel<Dim>& model, const FineSolver& solver, double to_build) {
  solver.set_tolerance(1e-6);
  const Batch sources =
      Vector::LinSpaced(model.problem.mesh().node_count(), 1, 2).cwiseProduct(model.problem.weights());
  EnrichedSolutions solutions;
  const double start = seconds_so_far();
  model.problem.solve_homogeneous(sources);
  const double middle = seconds_so_far();
  model.upscaled.solve(sources, solutions);
  report_break_even(to_build, middle - start, seconds_so_far() - middle);
}

template <int Dim> int build_enriched(const BuildOptions& options, const Input& input) {
  if (options.problem.coarsen > 0) warn("--coarsen does not apply to enriched, which has --patches and --tolerance");
  const FlowSetting<Dim> setting = make_flow_setting<Dim>(input, Work::enriched);
  const FlowProblem<Dim>& problem = setting.problem;
  announce_regions(problem);
  // The mesh, the medium, the probes and one mode to a patch. Better to say so now than after the training.
  if (const double least = (Dim == 2 ? 220.0 : 400.0) * problem.mesh().node_count(); least > max_file_size)
    throw InputError(
        "{}: the model would have more than {:.1f} GB, beyond the limit of 4 GiB; lower --refine, or take a "
        "part of the grid",
        options.problem.medium.name, least / 1e9);
  EnrichedOptions<Dim> chosen = enriched_options(options, setting);
  const double tolerance = chosen.tolerance;
  std::vector<StoredSide> sides = solve_sides(setting);
  const double start = seconds_so_far();
  const Enrichment found = train(setting, std::move(chosen));
  const double seconds = seconds_so_far() - start;
  if (options.unknowns == 0 && found.probe_error > tolerance) {
    std::fflush(stdout);
    fmt::print(stderr,
               "upscale: the tolerance of {} is not met: with {} snapshots the best reached is {}. No model was "
               "written. More --patches help.\n",
               tolerance, found.snapshots, percent(found.probe_error));
    return check_failed;
  }

  int free_nodes = 0;
  for (int node = 0; node < problem.mesh().node_count(); ++node) free_nodes += problem.is_given(node) ? 0 : 1;
  EnrichedModel<Dim> model{{{"method", "enriched"},
                            {"mesh", input.options.mesh.empty() ? "made from the grid" : input.options.mesh},
                            {"medium", options.problem.medium.name},
                            {"patches", fmt::to_string(fmt::join(found.patches, " x "))}},
                           {{"probe_error", found.probe_error},
                            {"compression", 1.0 * free_nodes / found.upscaled.unknowns()},
                            {"snapshots", found.snapshots},
                            {"default_load", options.problem.boundary.empty() ? 1 : 0}},
                           problem,
                           std::move(sides),
                           found.upscaled,
                           setting.grid};
  if (!options.problem.sources.empty())
    model.labels["sources"] = fmt::to_string(fmt::join(options.problem.sources, "  "));
  if (options.unknowns == 0) model.values[options.tolerance > 0 ? "tolerance" : "default_tolerance"] = tolerance;
  write_file(options.model, to_bytes(model));
  describe(model);
  time_a_load(model, setting.solver, seconds);
  fmt::print("All errors are against the fine mesh, which has one of its own; compare a run with a higher "
             "--refine.\nWrote {}.\n",
             options.model.string());
  model.values["unknowns"] = found.upscaled.unknowns();
  write_report(options.report, model.labels, model.values);
  return success;
}

bool paper_is_the_default(const BuildOptions& options, const Input& input) {
  const bool too_small = input.grid && input.options.mesh.empty() && input.options.coarsen == 0 &&
                         std::min(input.grid->cells()[0], input.grid->cells()[1]) <= default_coarsening;
  return options.unknowns == 0 && options.patches.empty() && options.problem.loads.empty() && !too_small &&
         beyond_the_paper(input).empty();
}

} // namespace

template <int Dim> Enrichment train(const FlowSetting<Dim>& setting, EnrichedOptions<Dim> options) {
  // An error e in a snapshot costs e² in energy. Sums of the user's own loads may cancel, and so need more digits.
  setting.solver.set_tolerance(options.tolerance / (options.typical_sources.cols() > 1 ? 300 : 30));
  if (setting.solver.is_iterative()) progress("solving for the snapshots");
  options.on_progress = Countdown("fine solves");
  return enrich(setting.problem, options);
}

void report_break_even(double to_build, double per_fine_solve, double per_load) {
  const double saved = per_fine_solve - per_load;
  progress(saved <= 0 ? "a single load is no faster than a fine solve here, so this model does not repay its cost"
                      : fmt::format("a load is {:.1f} times as fast as a fine solve here, which repays this build from "
                                    "about {:.0f} loads on",
                                    per_fine_solve / per_load, std::ceil(to_build / saved)));
}

int build_command(const BuildOptions& options) {
  check_outputs({options.model, options.report}, {}, options.problem.inputs());
  const Input input = read_input(options.problem);
  if (options.method.empty() ? !paper_is_the_default(options, input) : options.method == "enriched")
    return input.dimension() == 2 ? build_enriched<2>(options, input) : build_enriched<3>(options, input);
  if (options.unknowns > 0 || !options.patches.empty() || !options.problem.loads.empty())
    throw InputError("--unknowns, --patches and --load are for --method enriched, not for the paper's methods");
  return build_by_the_paper(options, input);
}

template Enrichment train(const FlowSetting<2>&, EnrichedOptions<2>);
template Enrichment train(const FlowSetting<3>&, EnrichedOptions<3>);

} // namespace upscaling
