// effective and enriched on all of SPE10, against OPM and against fine solves.
#include "formats/model_file.hpp"
#include "formats/npy.hpp"
#include "output/program.hpp"
#include "problem/fine_solver.hpp"
#include "real_media.hpp"
#include "run_and_check/results.hpp"

namespace upscaling {
namespace {

// The diagonal of the tensor with which upscale_perm's output ends.
Point<3> opm_diagonal(const std::string& output) {
  std::vector<double> numbers;
  for (const std::string_view line : split(output, '\n'))
    if (const std::vector<std::string_view> row = words(line); row.size() == 3 && parse_number(row[0]))
      for (const std::string_view word : row) numbers.push_back(parse_number(word).value_or(0));
  if (numbers.size() < 9) throw std::runtime_error("upscale_perm printed no tensor:\n" + output);
  return Tensor<3>::Map(&numbers[numbers.size() - 9]).diagonal();
}

void measure_effective(Output& output, Targets& targets, const Path& spe10, const Path& folder) {
  const Process one =
      run_timed({"upscale", "effective", "--medium", spe10, "--threads", "1", "--report", "one.json"}, folder);
  const Process two = run_timed({"env", "OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1", "mpirun",
                                 "--oversubscribe", "-n", "2", program_folder() / "upscale", "effective", "--medium",
                                 spe10, "--threads", "1", "--report", "two.json"},
                                folder);
  // With a block for each cell, this writes the same grid in the form that OPM needs.
  run_timed({"upscale", "effective", "--medium", spe10, "--blocks", "60,220,85", "-o", "spe10.grdecl"}, folder);
  const Process opm = run_timed(
      {"env", "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "upscale_perm", "-bc", "f", "spe10.grdecl"}, folder);
  const Values ours = read_reference(folder / "one.json").values;
  const Values shared = read_reference(folder / "two.json").values;
  Table table{"spe10",
              "The effective permeability of all of SPE10 under fixed conditions, in mD.",
              {"entry", "our lower bound", "OPM", "our upper bound"}};
  for (int axis = 0; axis < 3; ++axis) {
    const std::string entry(2, "xyz"[axis]);
    const double theirs = opm_diagonal(opm.output)[axis];
    if (theirs < ours.at("lower/" + entry) || theirs > ours.at("upper/" + entry))
      throw std::runtime_error("OPM's value is not between our bounds");
    for (const std::string bound : {"lower/", "upper/"})
      if (std::abs(shared.at(bound + entry) / ours.at(bound + entry) - 1) > 1e-5)
        throw std::runtime_error("two processes do not give the answer of one");
    table.rows.push_back(
        {entry, Cell(ours.at("lower/" + entry), ".6g"), Cell(theirs, ".6g"), Cell(ours.at("upper/" + entry), ".6g")});
  }
  output.add(table);
  targets.add("effective on all of SPE10, one process: time over that of OPM's upscale_perm -bc f",
              one.seconds / opm.seconds, Goal::at_most, 0.15);
  targets.note("its seconds", one.seconds);
  targets.add("its memory, in GB", one.gigabytes, Goal::at_most, 1.5);
  targets.add("the same on two processes: speed-up", one.seconds / two.seconds, Goal::at_least, 1.5);
  targets.add("the memory of each, in per cent", 100 * two.gigabytes / one.gigabytes, Goal::at_most, 65);
}

void measure_images(Targets& targets, const Path& folder) {
  std::vector<Process> runs;
  for (const std::size_t side : {100, 200}) {
    std::vector<double> field = random_field({side, side, side});
    for (double& value : field) value = value > 0.5 ? 100 : 1;
    write_file(folder / "image.npy", to_npy({side, side, side}, field));
    runs.push_back(run_timed({"upscale", "effective", "--medium", "image.npy", "--threads", "1"}, folder));
  }
  targets.add("effective on a two-phase image of contrast 100, 200³ over 100³: time", runs[1].seconds / runs[0].seconds,
              Goal::at_most, 11);
  targets.add("memory", runs[1].gigabytes / runs[0].gigabytes, Goal::at_most, 9);
  targets.note("the larger, in seconds", runs[1].seconds);
  targets.note("the larger, in GB", runs[1].gigabytes);
}

void measure_model(Targets& targets, const Path& spe10, const Path& folder) {
  const Process build = run_timed({"upscale", "build", "--medium", spe10, "--tolerance", "0.06", "--boundary", "ymin=1",
                                   "--boundary", "ymax=0", "--threads", "1", "-o", "model"},
                                  folder);
  std::optional<FineSolver> solver;
  const auto model =
      std::get<EnrichedModel<3>>(read_model(load_source(folder / "model"), [&](int dimension, int nodes) {
        return solver.emplace(Solver::petsc, dimension, nodes).factoriser();
      }));
  const Batch sources = smooth_sources(model.problem);
  const Accuracy accuracy = accuracy_of(model.problem, model.upscaled, sources); // also sets the solver up
  const Batch first = sources.col(0);
  const auto fine_solve = [&](double tolerance) {
    return [&, tolerance] {
      solver->set_tolerance(tolerance);
      model.problem.solve_homogeneous(first);
    };
  };
  const Batch many = sources.replicate(1, 4);
  EnrichedSolutions found;
  EnrichedSolutions found_many;
  const std::vector<double> seconds =
      median_seconds(5, {fine_solve(1e-8), fine_solve(1e-6), [&] { model.upscaled.solve(first, found); },
                         [&] { model.upscaled.solve(many, found_many); }});
  targets.add("build --tolerance 0.06 on all of SPE10, u given on the y sides: unknowns", model.upscaled.unknowns(),
              Goal::at_most, 4000);
  targets.add("its memory, in GB", build.gigabytes, Goal::at_most, 6);
  targets.add("its time, in fine solves to 1e-8 without their set-up", build.seconds / seconds[0], Goal::at_most, 60);
  targets.note("its seconds", build.seconds);
  targets.note("the worst error of four smooth loads, in per cent", 100 * accuracy.errors.maxCoeff());
  targets.add("one more load, fine in and out: speed-up over a fine solve to 1e-6", seconds[1] / seconds[2],
              Goal::at_least, 50);
  targets.note("the same per load, 16 at a time", 16 * seconds[1] / seconds[3]);
  targets.note("the number of single loads that repays the build", build.seconds / (seconds[1] - seconds[2]));
}

} // namespace

void measure_space(Output& output, const Path& spe10) {
  const ScratchFolder scratch;
  Targets targets("targets", "Three dimensions, with one thread in each process. Each whole process is run once.");
  measure_effective(output, targets, spe10, scratch.path());
  measure_images(targets, scratch.path());
  measure_model(targets, spe10, scratch.path());
  output.add(targets.table);
}

} // namespace upscaling
