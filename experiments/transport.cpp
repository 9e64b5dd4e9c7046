// div(a∇·) generates a diffusion, and u with g = 1 is its mean exit time from the disk. §1.5 up-scales it to a random
// walk on the coarse mesh, with jump rates from FVM. We count the rates that are negative, and simulate the walk.
#include "benchmark/media.hpp"
#include "run_and_check/experiment.hpp"
#include "theory/random_walk.hpp"
#include "theory/semigroup.hpp"
#include "upscaling/measures.hpp"
#include "upscaling/parallel.hpp"
#include "verdicts/criterion.hpp"

using namespace upscaling;

namespace {

constexpr int walks = 4000; // from each start

// The nodes on the x-axis, from left to right.
std::vector<int> diameter(const Mesh<2>& mesh) {
  std::vector<int> nodes;
  for (int node = 0; node < mesh.node_count(); ++node)
    if (mesh.nodes[node].y() == 0) nodes.push_back(node);
  std::ranges::sort(nodes, {}, [&](int node) { return mesh.nodes[node].x(); });
  return nodes;
}

Row count_rates(Experiment& run, const std::string& name, const CoarseLevel<2>& level, const Vector& u) {
  const RandomWalk walk(level, Repair::none);
  const auto error = [&](Repair repair) {
    return relative_errors(level.mesh(), RandomWalk(level, repair).exit_times(), u).l1;
  };
  const Values values{{"rates", walk.rate_count()},
                      {"negative_rates", walk.negative_rate_count()},
                      {"L1/unrepaired", error(Repair::none)},
                      {"L1/clipped", error(Repair::clip)},
                      {"L1/diffusion", error(Repair::diffusion)}};
  run.record(with_prefix(name + '/', values));
  return {name,
          walk.rate_count(),
          walk.negative_rate_count(),
          walk.negative_rate_count() == 0 ? "yes" : "no",
          values.at("L1/unrepaired"),
          values.at("L1/clipped"),
          values.at("L1/diffusion")};
}

// Walks from each interior node of the diameter. Adds a row for the centre, which is node 0, to `table`.
Chart simulate(Experiment& run, const std::string& name, const CoarseLevel<2>& level, const Vector& u, Table& table) {
  const RandomWalk as_given(level, Repair::none);
  const RandomWalk walk(level, Repair::clip);
  const std::string kind = as_given.negative_rate_count() == 0 ? "as given" : "clipped";
  const Vector coarse = as_given.exit_times();
  const Vector expected = walk.exit_times();
  const std::vector<int> starts = diameter(level.mesh());
  std::vector<Estimate> estimates(starts.size());
  parallel_for(static_cast<int>(starts.size()), [&](int k) {
    estimates[k] = walk.simulate(starts[k], walks, (std::uint64_t{1} << 32) * (k + 1) + run.parameters().seed);
  });

  Series fine{"fine solution", {colour::grey}};
  for (const int node : diameter(level.problem().mesh())) fine.add(level.problem().mesh().nodes[node].x(), u[node]);
  Series solved{"coarse solve", {colour::pink, 12, 0}};
  Series simulated{"walk, " + kind + ", ±2 s.e.", {colour::blue, 7}};
  double largest_score = 0;
  for (std::size_t k = 1; k + 1 < starts.size(); ++k) {
    const auto [mean, error] = estimates[k];
    solved.add(level.mesh().nodes[starts[k]].x(), coarse[starts[k]]);
    simulated.add(solved.x.back(), mean);
    simulated.low.push_back(mean - 2 * error);
    simulated.high.push_back(mean + 2 * error);
    largest_score = std::max(largest_score, std::abs(mean - expected[starts[k]]) / error);
  }
  const Estimate& centre = estimates[starts.size() / 2];
  run.record(with_prefix(name + "/exit_time/", {{"fine", u[0]},
                                                {"coarse", coarse[0]},
                                                {"chain", expected[0]},
                                                {"simulated", centre.mean},
                                                {"standard_error", centre.standard_error},
                                                {"largest_score", largest_score}}));
  table.rows.push_back(
      {name, u[0], coarse[0], kind, expected[0], centre.mean, centre.standard_error, Cell(largest_score, ".1f")});
  return {"The " + name + " medium", {"start (x, 0)"}, {"mean exit time"}, {fine, solved, simulated}};
}

void compare_routes(Experiment& run) {
  const Hierarchy<2> meshes = square_hierarchy(6);
  const Coefficient<2> a = fractal_medium(meshes.finest(), run.parameters().seed);
  const Coefficient<2> two_steps = descend(meshes, a, {6, 4, 2}, finite_volume_rule);
  const double nested = defect(two_steps, descend(meshes, a, {6, 2}, nested_volume_rule(4, 2)));
  const double own = defect(two_steps, descend(meshes, a, {6, 2}, finite_volume_rule));
  const double halved =
      defect(descend(meshes, a, every_level(6, 2), finite_volume_rule), descend(meshes, a, {6, 2}, metric_rule));
  run.record(with_prefix(
      "square/",
      {{"semigroup_defect", nested}, {"defect_of_unnested_volumes", own}, {"halvings_against_mbfem", halved}}));
  run.add(Table{"semigroup",
                "FVM from level 6 to level 2 of the square, for the fractal: relative differences between routes.",
                {"in steps", "at once", "difference"},
                {{"through level 4", "volumes made of those of level 4", Cell(nested, ".1e")},
                 {"through level 4", "volumes drawn afresh", Cell(own, ".1e")},
                 {"through every level", "MBFEM", Cell(halved, ".1e")}}});
  claim_number(run, "finite_volume_semigroup", {"§1.5", "FVM too gives a coherent multi-resolution."},
               {"With nested control volumes the defect", nested}, Wanted::below, 1e-10,
               {"with volumes drawn afresh", own});
}

// A constant tensor that is much stronger along one direction makes triangles obtuse, and so rates negative.
int negative_rates_if_sheared() {
  const FineSpace<2> space(disk_hierarchy(3));
  const FineProblem<2> problem(
      space, Coefficient<2>(std::vector(space.mesh().elements.size(), Tensor<2>{{1, 0.9}, {0.9, 1}})));
  return RandomWalk(CoarseLevel<2>(problem, 2), Repair::none).negative_rate_count();
}

void story(Experiment& run) {
  const FineSpace<2> space(disk_hierarchy(run.parameters().fine_level));
  std::vector<NamedMedium> media{
      {"constant", [](const Mesh<2>& mesh, int) { return Coefficient<2>(std::vector(mesh.elements.size(), 1.0)); }}};
  media.insert(media.end(), paper_media().begin(), paper_media().end());
  Table rates{"rates",
              "Jump rates, and the relative coarse L1 error of the mean exit time before and after each repair.",
              {"medium", "rates", "negative", "Markov chain", "unrepaired", "clipped", "added diffusion"}};
  Table times{
      "exit_times",
      fmt::format("Mean exit time from the centre, from {} walks. The score is the largest gap between simulated "
                  "and exact mean, in standard errors, over the starts on the x-axis.",
                  walks),
      {"medium", "fine solution", "coarse solve", "walk", "its exact mean", "simulated", "standard error", "score"}};
  Figure figure{"exit_times",
                "Mean exit times along the x-axis. Where rates are negative there is no walk, and the clipped one "
                "stands in. The bars are two standard errors.",
                {},
                3};
  std::vector<std::string> chainless;
  double largest_score = 0;
  for (const auto& [name, medium] : media) {
    progress("walking in the " + name + " medium");
    const FineProblem<2> problem(space, medium(space.mesh(), run.parameters().seed));
    const CoarseLevel<2> level(problem, run.parameters().coarse_level);
    const Vector u = problem.solve(Vector::Ones(space.mesh().node_count()));
    rates.rows.push_back(count_rates(run, name, level, u));
    figure.panels.emplace_back(simulate(run, name, level, u, times));
    const double negative = run.values().at(name + "/negative_rates");
    if (negative > 0) chainless.push_back(fmt::format("{} in the {} medium", negative, name));
    largest_score = std::max(largest_score, run.values().at(name + "/exit_time/largest_score"));
  }
  run.add(rates);
  run.add(times);
  if (!run.table_only()) run.add(figure);
  compare_routes(run);
  const std::string negatives =
      chainless.empty()
          ? "No rate is negative."
          : fmt::format("Some rates are negative, which leaves no Markov chain: {}.", fmt::join(chainless, ", "));
  run.claim("markov_chain",
            {"§1.5", "FVM's rates define a random walk on the coarse mesh.", holds_if(chainless.empty()), negatives},
            Control{"a constant medium with strong shear", holds_if(negative_rates_if_sheared() == 0)});
  run.introduce("The equation describes a diffusion, and for g = 1, u is the mean time it takes to leave the disk. The "
                "paper turns that into a random walk on the coarse mesh, "
                "with jump rates from FVM. We count the rates that are negative, and simulate the walk.",
                "exit_times");
  run.found(negatives + fmt::format(" With negative rates set to zero, the simulated exit times are within {:.1f} "
                                    "standard errors of their exact means.",
                                    largest_score));
  run.diagnose("walk_solves_equation",
               {"§1.5", "Where the walk exists, its mean exit time solves the coarse equations.",
                holds_if(largest_score < 4),
                fmt::format("No simulated mean is more than {:.1f} standard errors off.", largest_score)});
}

} // namespace

int main(int argc, char** argv) {
  return run_experiment(argc, argv, {"transport", "Transport: the coarse random walk", {7, 3, 1}}, story);
}
