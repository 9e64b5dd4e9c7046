// −div(a∇u) = 1 on the unit disk, where a thin channel with a = 100 crosses a random background near 1.
// §3, Tables 3 and 4.
#include "reconstruction/open_questions.hpp"
#include "verdicts/disk_study.hpp"

using namespace upscaling;

namespace {

// The length of the channel's path with its corners moved by F, over its length before.
Values contraction(const FineProblem<2>& problem) {
  const auto image = [&](const Point<2>& corner) {
    const std::vector<Point<2>>& nodes = problem.mesh().nodes;
    const auto nearest =
        std::ranges::min_element(nodes, {}, [&](const Point<2>& node) { return (node - corner).squaredNorm(); });
    return problem.harmonic_coordinates()[nearest - nodes.begin()];
  };
  double before = 0;
  double after = 0;
  for (std::size_t k = 0; k + 1 < channel_path.size(); ++k) {
    before += (channel_path[k + 1] - channel_path[k]).norm();
    after += (image(channel_path[k + 1]) - image(channel_path[k])).norm();
  }
  return {{"contraction", after / before}};
}

void story(Experiment& run) {
  DiskStudy disk(run, channel_medium,
                 {.caveat = " The paper does not give the channel's width; ours, 0.05, was fitted to its numbers."});
  disk.tabulate_errors(3);
  if (run.table_only()) return;
  disk.introduce(
      "Here a is 100 in a thin, bent channel, and random between 1 and 2 elsewhere. The paper does not give the "
      "channel's width. We take 0.05, which fits its numbers, so even the results as printed rest on a fit.",
      12, 512);
  disk.sweep();
  const Draws draws = disk.ensemble(channel_medium, Rates::skip, contraction);
  disk.draw_sweep(13, draws);
  compare_versions(run, {{"0.05 wide", draws}});
  const Ensembles both = split_ensembles(draws, draws, Kind::random);
  disk.judge(both);
  if (!run.published().empty()) {
    try_other_h1_errors(run, disk.study());
    try_other_loads(run, disk.study());
  }

  const Criterion shorter =
      criterion("The channel's length under F, over its length before,", "contraction", Wanted::below, 0.9);
  const FineSpace<2>& space = disk.study().problem().space();
  run.claim("channel_contracts",
            put_to_test("§3", "F draws together the nodes that the channel links.", shorter, both.printed),
            control_of(shorter, "the same path in the trigonometric medium",
                       contraction(FineProblem<2>(space, trigonometric_medium(space.mesh())))));
}

} // namespace

int main(int argc, char** argv) {
  return run_experiment(argc, argv, {"channel", "A channel of high conductivity", random_disk_defaults}, story);
}
