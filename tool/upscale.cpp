// The method on the user's own mesh and medium. This file is the command line; commands/ has the commands.
#include "commands/commands.hpp"
#include "output/command_line.hpp"

using namespace upscaling;

namespace {

constexpr const char* examples = R"help(It solves -div(a grad u) = g in the plane, with u = 0 on the boundary.

A layer of SPE10, from spe_perm.dat (which may be gzipped), or from a CSV of 220 rows of 60:
  upscale study --medium spe_perm.dat --layer 85 --coarsen 4 --out study
  upscale study --medium layer.csv --cell-size 20,10 --coarsen 4 --out study
Compress once, and then solve for any number of loads:
  upscale build --medium layer.csv --cell-size 20,10 --coarsen 4 -o model
  upscale solve model --load "sin(pi*x/1200)" --verify -o u.vtu -o u.png
A mesh of your own, halved three times, with a grid, a formula or a value for each physical surface:
  upscale study --mesh coarse.msh --refine 3 --medium perm.csv --out study
  upscale study --mesh disk --medium "2+sin(40*x)*sin(40*y)" --out study
  upscale study --mesh layers.geo --medium "sand=100,clay=0.01" --out study

upscale COMMAND --help lists a command's options.
Exit status: 0 done, 1 a tolerance is not met, 2 bad usage or input, 3 the run fails.)help";

CLI::Validator positive_number() {
  const auto check = [](const std::string& text) -> std::string {
    const double number = parse_number(text).value_or(0);
    return number > 0 && std::isfinite(number) ? "" : excerpt(text) + " is not a positive number";
  };
  return {check, "positive"};
}

void add_text_options(CLI::App& command, TextOptions& text) {
  const std::string group = "Text files that are ambiguous";
  command
      .add_option_function<std::string>(
          "--decimal",
          [&](const std::string& mark) { text.decimal = mark == "comma" ? Decimal::comma : Decimal::point; },
          "The decimal mark")
      ->check(CLI::IsMember({"point", "comma"}))
      ->group(group);
  command.add_option("--skip-rows", text.skip_rows, "Lines before the numbers")
      ->transform(whole_number(0, 1000000))
      ->group(group);
}

void add_problem_options(CLI::App& command, ProblemRequest& problem) {
  command
      .add_option("--medium", problem.medium,
                  "A grid file (CSV, text, .npy, GRDECL, spe_perm.dat); a formula in x and y; SURFACE=VALUE,...; or "
                  "trigonometric, channel, fourier, fractal or percolation")
      ->required();
  command.add_option("--mesh", problem.mesh,
                     "The coarse mesh: disk or square (289 nodes), a .msh, or a .geo, which is run as a program");
  command.add_option("--refine", problem.refine, "Halvings of the mesh (by default 3), or of the grid's cells (0)")
      ->transform(whole_number(0, 1000));
  command.add_option("--floor", problem.floor, "Raise smaller coefficients, and NaN, to this")
      ->check(positive_number());
  command.add_option("--seed", problem.seed, "For the paper's random media")
      ->transform(whole_number(0, std::numeric_limits<int>::max()));

  GridRequest& grid = problem.grid;
  const auto add = [&](const char* name, auto& value, const char* help) {
    return command.add_option(name, value, help)->group("Grids");
  };
  add("--cell-size", grid.cell_size, "DX,DY of a cell, if there is no --mesh")
      ->delimiter(',')
      ->expected(1, 2)
      ->check(positive_number());
  add("--coarsen", grid.coarsen, "Grid cells along a coarse cell, if there is no --mesh (by default 5)")
      ->transform(whole_number(1, 10000));
  add("--grid", grid.cells, "NX,NY[,NZ], for a file that does not say its shape")
      ->delimiter(',')
      ->expected(2, 3)
      ->transform(whole_number(1, 100000000));
  CLI::Option* const layer =
      add("--layer", grid.layer, "The layer of a 3D grid, from 1")->transform(whole_number(1, 100000000));
  add("--section", grid.section, "A vertical section instead: x=I or y=J, from 1")->excludes(layer);
  command.add_flag("--flip", grid.flip, "The first row is at the highest y, not the lowest")->group("Grids");
  add_text_options(command, problem.text);
}

void add_load_option(CLI::App& command, std::vector<std::string>& loads, const char* help) {
  command.add_option("--load", loads, help)->allow_extra_args(false);
}

void add_resolution_option(CLI::App& command, bool& coarse) {
  command
      .add_option_function<std::string>(
          "--resolution", [&](const std::string& mesh) { coarse = mesh == "coarse"; },
          "The nodes to write (by default fine)")
      ->check(CLI::IsMember({"coarse", "fine"}));
}

int run(int argc, const char* const* argv) {
  CLI::App app("Metric based up-scaling on your own mesh and medium", "upscale");
  app.footer(examples)->require_subcommand(1);
  app.set_version_flag("--version", UPSCALING_VERSION);
  std::map<CLI::App*, std::function<int()>> actions;
  const auto command = [&](const char* name, const char* purpose, auto action, const auto& options) -> CLI::App& {
    CLI::App* const added = app.add_subcommand(name, purpose)->footer("");
    add_threads_option(*added);
    actions[added] = [action, &options] { return action(options); };
    return *added;
  };

  StudyOptions study_options;
  CLI::App& study = command("study", "The paper's tables and plots for this medium", study_command, study_options);
  add_problem_options(study, study_options.problem);
  add_load_option(study, study_options.loads,
                  "A formula in x and y, or a file with a value per fine node (by default 1)");
  study.add_option("-o,--out", study_options.out, "The folder to write (by default runs/study)");
  study.add_flag("--table-only", study_options.table_only, "The error tables alone: no sweep or plot");

  BuildOptions build_options;
  CLI::App& build = command("build", "Compress once, into a model file", build_command, build_options);
  add_problem_options(build, build_options.problem);
  build.add_option("-o,--out", build_options.model, "The model file to write")->required();
  build.add_option("--method", build_options.method, "By default the one with the smallest error on four probe loads")
      ->check(CLI::IsMember({"fem_psi", "fem_xi", "mbfem", "fvm", "lfem", "fem_deformed", "spline", "p1"}));
  build
      .add_option("--tolerance", build_options.tolerance,
                  "Take the coarsest level with at most this relative energy error, such as 0.1")
      ->check(positive_number());

  SolveOptions solve_options;
  CLI::App& solve = command("solve", "Solve for one load or many", solve_command, solve_options);
  solve.add_option("model", solve_options.model, "From upscale build")->required();
  add_resolution_option(solve, solve_options.coarse);
  add_load_option(solve, solve_options.loads,
                  "A formula in x and y, or a .npy or CSV with a row per fine node and a column per load; may be "
                  "repeated (by default 1)");
  solve.add_option("-o,--out", solve_options.outputs, "A .vtu, .npy, .csv or .png file to write; may be repeated")
      ->allow_extra_args(false);
  solve.add_flag("--verify", solve_options.verify, "Also solve the fine problem, and print the errors");
  add_text_options(solve, solve_options.text);

  InfoOptions info_options;
  command("info", "Describe a model and its accuracy", info_command, info_options)
      .add_option("model", info_options.model, "From upscale build")
      ->required();

  ExportOptions export_options;
  CLI::App& exporting = command("export", "Write parts of a model for other programs", export_command, export_options);
  exporting.add_option("model", export_options.model, "From upscale build")->required();
  add_resolution_option(exporting, export_options.coarse);
  exporting.add_option("--matrix", export_options.matrix, "The coarse matrix, in Matrix Market format");
  exporting.add_option("--tensors", export_options.tensors,
                       "The centroid and tensor of each coarse triangle, as .csv or .npy");
  exporting.add_option("--nodes", export_options.nodes,
                       "The nodes, in the order of loads and solutions, as .csv or .npy");

  if (argc == 1) throw InputError("a command is needed\n\n{}", app.help());
  return parse_command_line(app, argc, argv) ? actions.at(app.get_subcommands().front())() : success;
}

} // namespace

int main(int argc, char** argv) {
  return run_main("upscale", [&] { return run(argc, argv); });
}
