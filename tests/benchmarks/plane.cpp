// enriched in the plane: its accuracy on SPE10, and its speed against CHOLMOD.
#include "benchmark/media.hpp"
#include "benchmark/statistics.hpp"
#include "darcy/flow/fine_problem.hpp"
#include "io/array/npy.hpp"
#include "peers.hpp"
#include "random.hpp"
#include "real_media.hpp"
#include "support/program.hpp"

namespace upscaling {
namespace {

void measure_scaling(Measurements& figures) {
  const ScratchFolder scratch;
  for (const std::size_t side : {300, 950}) {
    std::vector<double> field = random_field({side, side, 1});
    for (double& value : field) value = std::pow(10, 16 * (value - 0.5)); // one decade is about one standard deviation
    write_file(scratch.path() / fmt::format("{}.npy", side), to_npy({side, side}, field));
  }
  for (const std::string method : {"enriched", "mbfem"}) {
    double gigabytes = 0;
    const auto build = [&](const char* file) {
      gigabytes = run_timed({"upscale", "build", "--medium", file, "--cell-size", "1", "--method", method, "--threads",
                             "1", "-o", "model"},
                            scratch.path())
                      .gigabytes;
    };
    const std::vector<double> seconds = median_seconds(3, {[&] { build("300.npy"); }, [&] { build("950.npy"); }});
    figures.add("build --method " + method + ", 950² cells over 300²: time", seconds[1] / seconds[0]);
    figures.add("the larger, in seconds", seconds[1]);
    figures.add("the larger, in GB", gigabytes);
  }
}

void measure_speed(Measurements& figures) {
  const FineSpace<2> space(disk_hierarchy(7));
  BareCholmod cholmod(FineProblem<2>(space, trigonometric_medium(space.mesh()))); // checks its answer
  const auto build = [&] {
    return enrich(zero_all_round(space.mesh(), trigonometric_medium(space.mesh()), {}, Solver::automatic).problem)
        .upscaled;
  };
  const std::vector<double> set_up = median_seconds(9, {[&] { build(); }, [&] { cholmod.solve_from_scratch(); }});
  figures.add("from medium to operator, trigonometric, 66,049 nodes, 1%: time over bare CHOLMOD's",
              set_up[0] / set_up[1]);

  const EnrichedOperator upscaled = build();
  const Vector coarse = Vector::Ones(upscaled.unknowns());
  const Batch sources = space.weights().replicate(1, 16);
  EnrichedSolutions found;
  const auto repeat = [](int times, const std::function<void()>& work) {
    return [=] {
      for (int k = 0; k < times; ++k) work();
    };
  };
  const std::vector<double> loads = median_seconds(
      15, {repeat(5, [&] { cholmod.back_substitute(1); }), repeat(500, [&] { upscaled.solve_coarse(coarse); }),
           repeat(5, [&] { cholmod.back_substitute(16); }), repeat(5, [&] { upscaled.solve(sources, found); })});
  figures.add("its unknowns", upscaled.unknowns());
  figures.add("one more load, coarse in and out: speed-up over a back-substitution", 100 * loads[0] / loads[1]);
  figures.add("fine in and out, 16 at a time, with their estimates: speed-up per load over a back-substitution",
              16 * loads[0] / loads[3]);
  figures.add("the same, if CHOLMOD also takes 16 at a time", loads[2] / loads[3]);
  figures.add("the number of loads, in such batches, that repays the build",
              (set_up[0] - set_up[1]) / ((loads[2] - loads[3]) / 80));
}

// Waves of 1 to 300 radians a side, spots, points and white noise, in turn.
Batch varied_sources(const FlowProblem<2>& problem, Random& random, int count) {
  const Box<2> box = bounding_box(problem.mesh().nodes);
  Batch sources(problem.mesh().node_count(), count);
  for (int k = 0; k < count; ++k) {
    const Point<2> centre{random.uniform(0.05, 0.95), random.uniform(0.05, 0.95)};
    const Point<2> wave = std::pow(300, random.uniform()) * Point<2>{random.normal(), random.normal()}.normalized();
    const Vector load = sample_at_nodes<2>(problem.mesh(), [&](const Point<2>& p) {
      const Point<2> offset = (p - box.low).cwiseQuotient(box.size()) - centre;
      if (k % 4 == 0) return std::cos(wave.dot(offset));
      return k % 4 == 1 ? std::exp(-wave.norm() * offset.squaredNorm()) : random.normal();
    });
    sources.col(k) = k % 4 == 2 ? problem.point_source(box.low + centre.cwiseProduct(box.size()))
                                : Vector(load.cwiseProduct(problem.weights()));
  }
  return sources;
}

// The grid with each cell halved, and u given on both ends of the listed axes.
FlowProblem<2> problem_on(const Grid& grid, const std::vector<int>& open_axes) {
  Mesh<2> mesh = grid_mesh<2>(grid, 1);
  const std::vector<Point<3>> cells = grid.all();
  std::vector<Point<2>> diagonals;
  for (const int cell : cells_of_elements(lay_grid(grid, mesh), mesh)) diagonals.emplace_back(cells[cell].head<2>());
  std::vector<Side<2>> sides(1);
  for (const Facet<2>& facet : boundary_facets(mesh))
    for (const int axis : open_axes)
      if (mesh.nodes[facet[0]][axis] == mesh.nodes[facet[1]][axis]) sides[0].facets.push_back(facet);
  return {std::move(mesh), Coefficient<2>::diagonal(std::move(diagonals)), std::move(sides)};
}

void measure_layers(Measurements& figures, const Path& spe10) {
  const Volume volume = read_grid(spe10).volume();
  const auto layer = [&](int number) { return Grid(spe10, volume, {.slice = Slice{2, number}}); };
  Random random(1);
  std::vector<double> estimates;
  for (const bool all_round : {true, false}) {
    std::vector<double> unknowns;
    std::vector<double> errors;
    for (int number = 1; number <= 85; ++number) {
      const FlowProblem<2> problem = problem_on(layer(number), all_round ? std::vector{0, 1} : std::vector{0});
      const EnrichedOperator upscaled = enrich(problem).upscaled;
      unknowns.push_back(upscaled.unknowns());
      errors.push_back(100 * accuracy_of(problem, upscaled, smooth_sources(problem)).errors.maxCoeff());
      if (number % 20 == 5)
        std::ranges::copy(accuracy_of(problem, upscaled, varied_sources(problem, random, 20)).estimates,
                          std::back_inserter(estimates));
    }
    figures.add(fmt::format("all 85 layers, --refine 1 --tolerance 0.01, {}: most unknowns",
                            all_round ? "u = 0 all round" : "the y sides closed"),
                std::ranges::max(unknowns));
    figures.add("the median layer's unknowns", median(unknowns));
    figures.add("the worst error of four smooth loads, in per cent", std::ranges::max(errors));
  }
  const auto near = std::ranges::count_if(estimates, [](double ratio) { return ratio > 0.5 && ratio < 2; });
  figures.add("estimates within a factor of 2, of 200 waves, spots, points and noises, in per cent",
              100.0 * near / estimates.size());
  figures.add("the least estimate over its error", std::ranges::min(estimates));
  figures.add("the greatest", std::ranges::max(estimates));

  double worst = 0;
  for (int number = 5; number <= 85; number += 10) {
    const FlowProblem<2> problem = problem_on(layer(number), {});
    Matrix wells(problem.mesh().node_count(), 5);
    wells << problem.point_source({610, 1105}), problem.point_source({10, 5}), problem.point_source({1190, 5}),
        problem.point_source({10, 2195}), problem.point_source({1190, 2195});
    const Vector sources = wells.col(0) - wells.rightCols(4).rowwise().mean();
    worst = std::max(
        worst, 100 * accuracy_of(problem, enrich(problem, {.typical_sources = wells}).upscaled, sources).errors[0]);
  }
  figures.add("a five-spot of named wells, closed all round, on layers 5, 15, … 85: the worst error, in per cent",
              worst);
}

} // namespace

void measure_plane(Output& output, const Path& spe10) {
  Measurements figures("ratios", "The method enriched, on one thread. Times are medians of samples that took turns.");
  measure_scaling(figures); // first, because Linux counts our own memory towards the peak of a child
  measure_speed(figures);
  if (spe10.empty())
    warn("the rows about SPE10 are left out; give SPE10=path/to/spe_perm.dat");
  else
    measure_layers(figures, spe10);
  output.add(figures.table);
}

} // namespace upscaling
