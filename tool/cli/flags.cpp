// The flags of upscale. Each command has a file of its own.
#include "commands.hpp"
#include "examples.hpp"
#include "printing.hpp"
#include "support/command_line.hpp"

using namespace upscaling;
using namespace upscaling::cli;

namespace {

CLI::Validator positive_number() {
  const auto check = [](const std::string& text) -> std::string {
    const double number = parse_number(text).value_or(0);
    return number > 0 && std::isfinite(number) ? "" : excerpt(text) + " is not a positive number";
  };
  return {check, "positive"};
}

// Takes one value each time that it is given.
template <class T>
CLI::Option* add_repeatable(CLI::App& command, const char* name, std::vector<T>& values, const char* help) {
  return command.add_option(name, values, help)->allow_extra_args(false);
}

template <class T>
CLI::Option* add_counts(CLI::App& command, const char* name, std::vector<T>& counts, const char* help) {
  return command.add_option(name, counts, help)->delimiter(',')->expected(2, 3)->transform(whole_number(1, 100000000));
}

template <class T>
CLI::Option* add_choice(CLI::App& command, const char* name, T& value, const std::map<std::string, T>& choices,
                        const char* help) {
  return command
      .add_option_function<std::string>(
          name, [&value, choices](const std::string& word) { value = choices.at(word); }, help)
      ->check(CLI::IsMember(choices));
}

void add_reading_options(CLI::App& command, ReadOptions& reading) {
  const std::string group = "Files that are ambiguous";
  add_choice(command, "--decimal", reading.decimal, {{"point", Decimal::point}, {"comma", Decimal::comma}},
             "The decimal mark")
      ->group(group);
  command.add_option("--skip-rows", reading.skip_rows, "Lines before the numbers")
      ->transform(whole_number(0, 1000000))
      ->group(group);
  command.add_option("--skip-columns", reading.skip_columns, "Labels at the start of each row")
      ->transform(whole_number(0, 1000))
      ->group(group);
  add_repeatable(command, "--columns", reading.columns,
                 "The names of a table's columns, such as x,y,k or kx,ky,kz; or none")
      ->delimiter(',')
      ->group(group);
  command.add_option("--array", reading.array, "Which of a file's arrays, variables or columns")->group(group);
  command
      .add_option("--order", reading.order,
                  "The stored array's axes, slowest first, such as xyz; by default as the file says, or zyx")
      ->group(group);
  command.add_option("--dtype", reading.dtype, "Of raw bytes, as NumPy spells it, such as u1 or '>i2'")->group(group);
  command.add_option("--header-bytes", reading.header_bytes, "Before the raw values")
      ->transform(whole_number(0, std::numeric_limits<int>::max()))
      ->group(group);
}

// Returns the options that describe a medium and its mesh, which a model brings with it.
std::vector<CLI::Option*> add_medium_options(CLI::App& command, MediumFlags& medium) {
  const auto add = [&](const char* group, const char* name, auto& value, const char* help) {
    return command.add_option(name, value, help)->group(group);
  };
  const char* const values = "From a file's values to coefficients, in this order";

  CLI::Option* const layer =
      add("Grids", "--layer", medium.layer, "One layer of a 3D grid, from 1")->transform(whole_number(1, 100000000));
  command.add_flag("--flip", medium.flip, "The first row is at the highest y, not the lowest")->group("Grids");
  add_reading_options(command, medium.reading);
  return {
      command.add_option("--medium", medium.name,
                         "A grid (table, ESRI, GSLIB, MODFLOW, Eclipse deck, .npy, .npz, .mat, HDF5, PNG, TIFF, a "
                         "folder of slices, .raw, MetaImage, GeoTIFF, NetCDF). With a "
                         "--mesh also: a formula in x, y and z; "
                         "REGION=VALUE,...; a file with a row per element; the name of its element data; or "
                         "trigonometric, channel, fourier, fractal or percolation"),
      add("Grids", "--cell-size", medium.cell_size, "DX,DY[,DZ], for a file that does not say")
          ->delimiter(',')
          ->expected(1, 3)
          ->check(positive_number()),
      add_counts(command, "--grid", medium.cells, "NX,NY[,NZ], for a file that does not say its shape")->group("Grids"),
      layer,
      add("Grids", "--section", medium.section, "A vertical section instead: x=I or y=J, from 1")->excludes(layer),
      add("Grids", "--crop", medium.crop,
          "Only these cells, from 1 and with both ends: x=FIRST:LAST,y=...,z=..., or some of those"),
      add("Grids", "--core", medium.core,
          "AXIS[,DIAMETER[,U,V]]: the sample is a cylinder along x, y or z; its diameter and centre are in cells"),
      add_repeatable(command, "--inactive", medium.inactive,
                     "Cells of this value, such as 0 or nan, are not part of the domain; may be repeated")
          ->group(values),
      add(values, "--map", medium.map,
          "LABEL=VALUE,... with ranges and a default, such as 0:89=0.03,else=12; the value 0 makes a cell inactive. A "
          "VALUE may be a tensor, XX:YY:ZZ[:XY:XZ:YZ]"),
      add(values, "--transform", medium.transform, "A formula in the value v, such as 10^v"),
      add(values, "--floor", medium.floor,
          "Raise smaller coefficients, and NaN, to this; such cells stay in the domain")
          ->check(positive_number())};
}

std::vector<CLI::Option*> add_mesh_options(CLI::App& command, std::string& mesh, MediumFlags& medium) {
  return {
      command.add_option("--mesh", mesh,
                         "A .msh; a .geo, which is run as a program; or disk or square. A grid needs none"),
      command.add_flag("--per-element", medium.per_element, "The medium's file has a row for each element of the mesh")
          ->group("Files that are ambiguous"),
      command.add_option("--seed", medium.seed, "For the paper's random media, and for the training of enriched")
          ->transform(whole_number(0, std::numeric_limits<int>::max()))};
}

void add_solver_option(CLI::App& command, Solver& solver) {
  add_choice(command, "--solver", solver,
             {{"auto", Solver::automatic},
              {"multigrid", Solver::multigrid},
              {"cholmod", Solver::cholmod},
              {"petsc", Solver::petsc}},
             "For fine solves: multigrid is ours, for grids; cholmod is direct; and petsc is CG with BoomerAMG");
}

std::vector<CLI::Option*> add_problem_options(CLI::App& command, ProblemFlags& problem, const char* load_help,
                                              const char* source_help) {
  std::vector<CLI::Option*> own = add_medium_options(command, problem.medium);
  std::ranges::copy(add_mesh_options(command, problem.mesh, problem.medium), std::back_inserter(own));
  own.push_back(command
                    .add_option("--refine", problem.refine,
                                "Halvings of the mesh or of the grid's cells. By default 0; but 3 for disk and square, "
                                "and for a --mesh under the paper's methods")
                    ->transform(whole_number(0, 1000)));
  add_repeatable(command, "--boundary", problem.boundary,
                 "SIDE=VALUE gives u, and SIDE:flux=VALUE the inflow per unit of boundary, as a number or a formula. "
                 "SIDE is xmin, xmax, ymin, ymax, zmin, zmax, "
                 "inactive, all, or a physical group. May be repeated. Sides not named are closed, and the word closed "
                 "closes all. By default u = 0 all round");
  add_repeatable(command, "--source", problem.sources, source_help);
  add_repeatable(command, "--load", problem.loads, load_help);
  add_solver_option(command, problem.solver);
  return own;
}

void add_coarsen_option(CLI::App& command, ProblemFlags& problem) {
  command
      .add_option("--coarsen", problem.coarsen,
                  "For the paper's methods: grid cells along a coarse cell (by default 5)")
      ->transform(whole_number(1, 10000))
      ->group("Grids");
}

void add_resolution_option(CLI::App& command, bool& coarse) {
  add_choice(command, "--resolution", coarse, {{"coarse", true}, {"fine", false}},
             "The nodes to write (by default fine)");
}

void add_report_option(CLI::App& command, Path& report) {
  command.add_option("--report", report, "A JSON file for the figures");
}

void describe(CLI::App& command, InspectFlags& options) {
  add_medium_options(command, options.medium);
  add_mesh_options(command, options.mesh, options.medium);
  add_repeatable(command, "-o,--out", options.outputs,
                 "A .npy of the shape (3, NZ, NY, NX), a .png or a .vtu; or a .csv of the connections between the "
                 "cells. May be repeated");
  add_report_option(command, options.report);
}

void describe(CLI::App& command, SolveFlags& options) {
  CLI::Option* const model = command.add_option("model", options.model,
                                                "From upscale build; without one, give --medium for the fine solution");
  for (CLI::Option* option : add_problem_options(
           command, options.problem,
           "g, as a formula, or a file with a row per fine node and a column per load, or a value per grid cell; may "
           "be repeated. "
           "By default 1, or 0 with a --source or --boundary",
           "X,Y[,Z][=RATE]: a point source, by default of the rate 1; in 3D, X,Y is a vertical well. May be repeated"))
    option->excludes(model);
  add_repeatable(command, "-o,--out", options.outputs, "A .vtu, .npy, .csv or .png file for u; may be repeated");
  add_repeatable(command, "--flux", options.flux_outputs, "A .vtu, .npy or .csv file for -a grad u on each element");
  add_resolution_option(command, options.coarse);
  command.add_flag("--verify", options.verify, "Also solve the fine problem, and print the true errors");
  add_report_option(command, options.report);
}

void describe(CLI::App& command, BuildFlags& options) {
  add_problem_options(command, options.problem, "A typical load for enriched to learn; may be repeated",
                      "X,Y[,Z]: where a point source or a well will be; may be repeated")
      .front()
      ->required();
  add_coarsen_option(command, options.problem);
  command.add_option("-o,--out", options.model, "The model file to write")->required();
  command
      .add_option("--method", options.reduce.method,
                  "enriched is ours, and far more accurate. By default the best of the paper's where they apply, and "
                  "otherwise enriched")
      ->check(CLI::IsMember({"enriched", "fem_psi", "fem_xi", "mbfem", "fvm", "lfem", "fem_deformed", "spline", "p1"}));
  CLI::Option* const tolerance = command
                                     .add_option("--tolerance", options.reduce.tolerance,
                                                 "The relative energy error to reach; for enriched by default 0.01")
                                     ->check(positive_number());
  command.add_option("--unknowns", options.reduce.unknowns, "For enriched: this many, in place of a tolerance")
      ->transform(whole_number(1, 1000000))
      ->excludes(tolerance);
  add_counts(command, "--patches", options.reduce.patches,
             "For enriched: NX,NY[,NZ] boxes. More of them need more unknowns, but cost less per load");
  add_report_option(command, options.report);
}

void describe(CLI::App& command, EffectiveFlags& options) {
  add_medium_options(command, options.medium)
      .front()
      ->required()
      ->description("A grid or an image, in any format that inspect reads; cells of the value 0 insulate. With a "
                    "--mesh of a box, also REGION=VALUE,... and all else that solve takes");
  add_mesh_options(command, options.mesh, options.medium);
  add_choice(command, "--conditions", options.effective.conditions, condition_names,
             "fixed, the default, holds u on two opposite sides and gives the diagonal; linear holds u = x all round");
  command.add_option("--axes", options.effective.axes, "Only these directions, such as x or xz");
  command.add_option("--refine", options.effective.refine, "Halvings of the cells, which narrow the bracket")
      ->transform(whole_number(0, 30));
  command
      .add_option("--tolerance", options.effective.tolerance,
                  "Refine until every bracket is narrower than this, such as 0.05")
      ->check(positive_number());
  add_repeatable(command, "--field", options.fields,
                 "A .npy, .vti or .png file for the potential and the flux on the cells");
  add_counts(command, "--blocks", options.blocks, "NX,NY[,NZ]: a tensor for each of so many blocks");
  add_repeatable(command, "-o,--out", options.outputs,
                 "A .grdecl, .csv, .npy or .vtu file for the tensors; may be repeated");
  add_choice(command, "--bound", options.bound,
             {{"lower", Bound::lower}, {"estimate", Bound::estimate}, {"upper", Bound::upper}},
             "Which a .grdecl or .npy holds; by default lower, the two-point value of reservoir simulators");
  add_solver_option(command, options.solver);
  add_report_option(command, options.report);
}

void describe(CLI::App& command, CoarsenFlags& options) {
  add_medium_options(command, options.medium)
      .front()
      ->required()
      ->description("A deck, or a grid of permeabilities in mD, in any format that inspect reads");
  add_counts(command, "--blocks", options.blocks, "NX,NY[,NZ]: so many blocks, cut as evenly as whole cells allow");
  add_repeatable(
      command, "--cuts", options.cuts,
      "x=I,I,..., y=J,... or z=K,...: cut after these cells, in place of a count along that axis; may be repeated");
  add_repeatable(command, "--well", options.wells,
                 "NAME=I,J[,K1,K2][,radius=R][,skin=S]: a vertical well, in cells from 1, in place of the deck's; may "
                 "be repeated. The word none takes no wells");
  add_choice(command, "--units", options.coarsen.units,
             {{"metric", UnitSystem::metric}, {"field", UnitSystem::field}, {"lab", UnitSystem::lab}},
             "Of a grid that does not say: its lengths are metres, feet or centimetres. By default metric");
  command.add_option("--seed", options.coarsen.seed, "For the places of the trial wells")
      ->transform(whole_number(0, std::numeric_limits<int>::max()));
  command.add_option("-o,--out", options.out, "The folder to write");
  add_solver_option(command, options.solver);
  add_report_option(command, options.report);
}

void describe(CLI::App& command, StudyFlags& options) {
  add_problem_options(command, options.problem,
                      "A formula, or a file with a value per fine node or grid cell (by default 1)",
                      "X,Y[,Z][=RATE]: a point source; may be repeated")
      .front()
      ->required();
  add_coarsen_option(command, options.problem);
  command.add_option("-o,--out", options.out, "The folder to write (by default runs/study)");
  command.add_flag("--table-only", options.table_only, "The error tables alone: no sweep or plot");
}

void describe(CLI::App& command, InfoFlags& options) {
  command.add_option("model", options.model, "From upscale build")->required();
}

void describe(CLI::App& command, ExportFlags& options) {
  command.add_option("model", options.model, "From upscale build")->required();
  add_resolution_option(command, options.coarse);
  command.add_option("--matrix", options.matrix, "The coarse matrix, in Matrix Market format");
  command.add_option("--tensors", options.tensors, "The centroid and tensor of each coarse triangle, as .csv or .npy");
  command.add_option("--nodes", options.nodes, "The nodes, in the order of loads and solutions, as .csv or .npy");
}

int run(int argc, const char* const* argv) {
  CLI::App app("Up-scaling on your own rock, aquifer or image", "upscale");
  app.footer(examples)->require_subcommand(1);
  app.set_version_flag("--version", UPSCALING_VERSION);
  std::map<CLI::App*, std::function<int()>> actions;
  const auto add = [&]<class Options>(const char* name, const char* purpose, int (*action)(const Options&)) {
    CLI::App* const command = app.add_subcommand(name, purpose)->footer("");
    const auto options = std::make_shared<Options>();
    describe(*command, *options);
    add_threads_option(*command);
    actions[command] = [action, options] { return action(*options); };
  };
  add("inspect", "Say how a file is read", inspect_command);
  add("solve", "Solve for one load or many, with a model or on the fine mesh", solve_command);
  add("build", "Compress once, into a model file", build_command);
  add("effective", "The effective tensor of a grid, or of each of its blocks, with bounds", effective_command);
  add("coarsen", "A coarse model for a simulator, fitted to the fine flows, with its errors", coarsen_command);
  add("study", "The paper's tables and plots for this medium", study_command);
  add("info", "Describe a model and its accuracy", info_command);
  add("export", "Write parts of a model for other programs", export_command);

  if (argc == 1) throw InputError("a command is needed\n\n{}", app.help());
  if (!parse_command_line(app, argc, argv)) return success;
  if (!app.got_subcommand("effective") && mpi_processes().size > 1)
    throw InputError("only effective runs on several processes; start this command without mpirun");
  const int status = actions.at(app.get_subcommands().front())();
  finish_mpi();
  return status;
}

} // namespace

int main(int argc, char** argv) {
  return run_main(
      "upscale", [&] { return run(argc, argv); }, as_flag);
}
