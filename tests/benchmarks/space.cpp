// effective and enriched on all of SPE10, against OPM and against fine solves.
#include "darcy/flow/fine_problem.hpp"
#include "io/array/npy.hpp"
#include "io/model/model_file.hpp"
#include "support/program.hpp"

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

void measure_effective(Output& output, Measurements& figures, const Path& spe10, const Path& folder) {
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
  figures.add("effective on all of SPE10, one process: time over that of OPM's upscale_perm -bc f",
              one.seconds / opm.seconds);
  figures.add("its seconds", one.seconds);
  figures.add("its memory, in GB", one.gigabytes);
  figures.add("the same on two processes: speed-up", one.seconds / two.seconds);
  figures.add("the memory of each, in per cent", 100 * two.gigabytes / one.gigabytes);
}

void measure_solvers(Measurements& figures, const Path& spe10, const Path& folder) {
  std::vector<double> field = random_field({64, 64, 64});
  for (double& value : field) value = value > 0.5 ? 100 : 1;
  write_file(folder / "image.npy", to_npy({64, 64, 64}, field));
  const auto compare = [&](const std::string& work, const std::string& line, const Path& medium, const std::string& key,
                           double agreement) {
    std::map<std::string, double> seconds;
    std::map<std::string, double> answers;
    for (const char* solver : {"multigrid", "petsc"}) {
      std::vector<std::string> command{"upscale"};
      for (const std::string_view word : words(line)) command.emplace_back(word);
      command.insert(command.end(), {"--medium", medium, "--boundary", "ymin=1", "--boundary", "ymax=0", "--threads",
                                     "1", "--solver", solver, "--report", "r.json"});
      seconds[solver] = run_timed(command, folder).seconds;
      answers[solver] = read_reference(folder / "r.json").values.at(key);
    }
    if (std::abs(answers["multigrid"] / answers["petsc"] - 1) > agreement)
      throw std::runtime_error("the solvers differ in " + key);
    figures.add(work + ": speed-up of multigrid over petsc", seconds["petsc"] / seconds["multigrid"]);
  };
  compare("solve on all of SPE10", "solve", spe10, "flux/ymin/1", 1e-6);
  compare("solve on 64³ cells of contrast 100", "solve --cell-size 1", "image.npy", "flux/ymin/1", 1e-6);
  compare("build --tolerance 0.06 on those", "build --cell-size 1 --tolerance 0.06 -o model", "image.npy", "unknowns",
          0.05);
}

void measure_model(Measurements& figures, const Path& spe10, const Path& folder) {
  const Process build = run_timed({"upscale", "build", "--medium", spe10, "--tolerance", "0.06", "--boundary", "ymin=1",
                                   "--boundary", "ymax=0", "--threads", "1", "-o", "model"},
                                  folder);
  const Model model = load_model(folder / "model");
  const auto& flow = std::get<FineFlow<3>>(model.fine().state().fine());
  const auto& upscaled = std::get<EnrichedOperator>(space_of(model).upscaled);
  const Batch sources = smooth_sources(flow.problem);
  const ModelErrors accuracy = accuracy_of(flow.problem, upscaled, sources); // also sets the solver up
  const Batch first = sources.col(0);
  const auto fine_solve = [&](double tolerance) {
    return [&, tolerance] {
      const FineSolver::Reservation reservation(flow.solver, tolerance);
      flow.problem.solve_homogeneous(first);
    };
  };
  const Batch many = sources.replicate(1, 4);
  EnrichedSolutions found;
  EnrichedSolutions found_many;
  const std::vector<double> seconds =
      median_seconds(5, {fine_solve(1e-8), fine_solve(1e-6), [&] { upscaled.solve(first, found); },
                         [&] { upscaled.solve(many, found_many); }});
  figures.add("build --tolerance 0.06 on all of SPE10, u given on the y sides: unknowns", upscaled.unknowns());
  figures.add("its memory, in GB", build.gigabytes);
  figures.add("its time, in fine solves to 1e-8 without their set-up", build.seconds / seconds[0]);
  figures.add("its seconds", build.seconds);
  figures.add("the worst error of four smooth loads, in per cent", 100 * accuracy.errors.maxCoeff());
  figures.add("one more load, fine in and out: speed-up over a fine solve to 1e-6", seconds[1] / seconds[2]);
  figures.add("the same per load, 16 at a time", 16 * seconds[1] / seconds[3]);
  figures.add("the number of single loads that repays the build", build.seconds / (seconds[1] - seconds[2]));
}

} // namespace

void measure_space(Output& output, const Path& spe10) {
  const ScratchFolder scratch;
  Measurements figures("ratios", "Three dimensions, with one thread in each process. Each whole process is run once.");
  measure_effective(output, figures, spe10, scratch.path());
  measure_solvers(figures, spe10, scratch.path());

  measure_model(figures, spe10, scratch.path());
  output.add(figures.table);
}

} // namespace upscaling
