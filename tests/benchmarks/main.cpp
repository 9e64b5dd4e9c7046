// Usage: benchmarks OUT [options of Google Benchmark]. With --benchmark_filter only the times are printed.
#include "benchmark/time_problems.hpp"
#include "peers.hpp"
#include "summary.hpp"
#include "support/process.hpp"
#include "timings.hpp"
#include "verdicts/disk_study.hpp"

using namespace upscaling;

namespace {

// The trigonometric medium on one fine level, with what the timed work starts from.
struct Setting {
  explicit Setting(int level)
      : space(disk_hierarchy(level)), problem(space, trigonometric_medium(space.mesh())), cholmod(problem) {}

  FineSpace<2> space;
  FineProblem<2> problem;
  BareCholmod cholmod;
};

void time_stages(const Setting& at, const CoarseLevel<2>& level, const Vector& load, const Vector& u) {
  time_work("stage/mesh", 15, 1, [] { disk_hierarchy(7); });
  time_work("stage/pattern_and_ordering", 15, 1, [&] { FineSpace<2>{at.space.hierarchy()}; });
  time_work("stage/medium", 15, 1, [&] { trigonometric_medium(at.space.mesh()); });
  time_work("stage/assembly_factorisation_and_F", 15, 1, [&] { FineProblem<2>{at.space, at.problem.coefficient()}; });
  time_work("stage/solve_for_u", 15, 3, [&] { at.problem.solve(load); });
  time_work("stage/coarse_level", 15, 1, [&] { CoarseLevel<2>(at.problem, 3).interpolation(); });
  for (const Method method : timed_methods)
    time_work(fmt::format("stage/{}", key(method)), 15, 1, [&level, method] { upscale(level, method); });
  for (const Scheme& scheme : built_in_schemes())
    time_work("rival/" + scheme.key, 3, 1, [&level, scheme] { scheme.build(level); });
  time_work("stage/errors", 15, 1, [&] { ErrorMeter(level, u)("", load); });
}

// From a mesh and a formula for the medium to an operator that is ready for loads.
double build_operator(const Setting& at) {
  Hierarchy<2> meshes = at.space.hierarchy();
  return seconds_of([&] {
    const FineSpace<2> space(std::move(meshes));
    const FineProblem<2> problem(space, trigonometric_medium(space.mesh()));
    upscale(CoarseLevel<2>(problem, 3), Method::mbfem);
  });
}

// From a mesh and a formula for the medium to the heat after 1,000 steps. The fine mesh needs no F, so its clock starts
// after that, and it is given its assembly for nothing.
void time_heat(const Setting& at, Values& measured) {
  constexpr TimeSteps steps{.end = 1, .count = 1000};
  const auto on_fine_mesh = [&at, steps] {
    return Evolution(at.problem).heat(travelling_wave(at.space.mesh()), steps);
  };
  const auto by_fem_psi = [&at, steps] {
    const FineSpace<2> space(at.space.hierarchy());
    const FineProblem<2> problem(space, trigonometric_medium(space.mesh()));
    return Evolution(problem, upscale(CoarseLevel<2>(problem, 3), Method::fem_psi))
        .heat(travelling_wave(space.mesh()), steps);
  };
  measured["error/heat"] = relative_l2_error(at.problem, by_fem_psi(), on_fine_mesh());
  time_work("heat/fine", 3, 1, [on_fine_mesh] { on_fine_mesh(); });
  time_work("heat/fem_psi", 3, 1, [by_fem_psi] { by_fem_psi(); });
}

// Returns its peak memory.
double run_table(int level, const Path& folder) {
  const Completion run =
      run_command({program_folder() / "trigonometric",
                   {"--table-only", "--threads", "1", "--fine-level", std::to_string(level), "--out", folder}});
  if (run.status != 0) throw std::runtime_error(run.output);
  return run.peak_gigabytes;
}

// Coarse levels 1 to 5, for every method.
void time_loads(const Setting& at, const Vector& load, const Vector& u, const Batch& loads, Batch& solutions,
                Values& measured) {
  for (int level = 1; level <= 5; ++level)
    for (const Method method : timed_methods) {
      const UpscaledOperator upscaled = upscale(CoarseLevel<2>(at.problem, level), method);
      const std::string name = fmt::format("{}/{}", key(method), level);
      const int repetitions = level == 3 && method == Method::mbfem ? 15 : 5;
      upscaled.solve(loads, solutions);
      measured["error/" + name] = relative_energy_error(at.problem, Vector(solutions.col(batch_width - 1)), u);
      measured["error/coarse/" + name] =
          relative_errors(CoarseLevel<2>(at.problem, level).mesh(), upscaled.solve(load), u).l2;
      time_work("coarse_load/" + name, repetitions, 200,
                [upscaled, coarse = upscaled.restrict_load(load)] { upscaled.solve_coarse(coarse); });
      time_work("batch/" + name, repetitions, 10, [upscaled, &loads, &solutions] { upscaled.solve(loads, solutions); });
      if (repetitions == 15) time_work("fine_load", repetitions, 20, [upscaled, &load] { upscaled.solve(load); });
    }
}

void run_draws(const FineSpace<2>& space, int threads) {
  set_thread_count(threads);
  run_ensemble(space, fractal_medium, default_realisations, [](const FineProblem<2>& problem) {
    return Study(problem, schemes_of(paper_methods)).measure(3, Conditioning::measure);
  });
  set_thread_count(1);
}

int run(const Path& out, const std::vector<std::string>& arguments) {
  const bool filtered =
      std::ranges::any_of(arguments, [](const std::string& word) { return word.starts_with("--benchmark_filter"); });
  Output output(out, true);
  const ScratchFolder scratch;
  set_thread_count(1);
  Values measured;

  if (!filtered) { // first, because Linux counts our own memory towards the peak of a child
    progress("measuring memory");
    measured["memory/9"] = run_table(9, scratch.path());
    measured["process/10"] = seconds_of([&] { measured["memory/10"] = run_table(10, scratch.path()); });
  }
  progress("checking the peers' answers");
  std::map<int, Setting> settings;
  for (int level = 5; level <= 9; ++level) {
    Setting& at = settings.try_emplace(level, level).first->second;
    const int repetitions = level <= 7 ? 15 : 3;
    time_reported(fmt::format("operator/{}", level), repetitions, [&at] { return build_operator(at); });
    time_work(fmt::format("cholmod/{}", level), repetitions, 1, [&at] { at.cholmod.solve_from_scratch(); });
    time_work(fmt::format("process/{}", level), repetitions, 1,
              [level, &scratch] { run_table(level, scratch.path()); });
  }

  Setting& paper = settings.at(7);
  const FreeFem freefem(paper.problem);
  time_reported("freefem", 15, [&] { return freefem.solve(); });
  const CoarseLevel<2> level(paper.problem, 3);
  const Vector load = Vector::Ones(paper.space.mesh().node_count());
  const Vector u = paper.problem.solve(load);
  const Batch loads = Batch::Ones(load.size(), batch_width);
  Batch solutions;
  time_stages(paper, level, load, u);
  time_heat(paper, measured);
  time_loads(paper, load, u, loads, solutions, measured);
  time_work("stage/solve_for_F", 15, 3, [&] { paper.cholmod.back_substitute(2); });
  time_work("back_substitution", 15, 10, [&] { paper.cholmod.back_substitute(1); });
  for (const int width : batch_widths) {
    time_work(fmt::format("back_substitution/{}", width), 15, 4,
              [&paper, width] { paper.cholmod.back_substitute(width); });
    time_work(fmt::format("fine_load/{}", width), 15, 40,
              [upscaled = upscale(level, Method::mbfem), in = Batch(Batch::Ones(load.size(), width)),
               out = std::make_shared<Batch>(Batch::Zero(load.size(), width))] { upscaled.solve(in, *out); });
  }
  for (const int threads : {1, 2})
    time_work(fmt::format("ensemble/{}", threads), 7, 1, [&paper, threads] { run_draws(paper.space, threads); });

  progress("timing; this takes some minutes");
  measured.merge(run_timings(arguments));
  if (filtered) return success;
  summarise_timings(output, measured);
  output.save();
  return success;
}

} // namespace

int main(int argc, char** argv) {
  return run_main("benchmarks", [&] {
    if (argc < 2 || argv[1][0] == '-') throw InputError("usage: benchmarks OUT [options of Google Benchmark]");
    return run(argv[1], {argv + 2, argv + argc});
  });
}
