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
  DiskStudy disk(run, channel_medium);
  disk.tabulate_errors(3);
  if (run.table_only()) return;
  disk.draw_medium(12, 512);
  disk.sweep(13);
  const Draws draws = disk.ensemble(channel_medium, Rates::skip, contraction);
  compare_versions(run, {{"0.05 wide", draws}});
  const Ensembles both = split_ensembles(draws, draws, Kind::random);
  disk.judge(both);
  if (!run.published().empty()) {
    try_other_h1_errors(run, disk.study());
    try_other_loads(run, disk.study());
  }

  const Poll shorter = poll(both.printed, [](const Values& draw) { return holds_if(draw.at("contraction") < 0.9); });
  run.claim("channel_contracts",
            {"§3", "F draws together the nodes that the channel links.", shorter.finding,
             fmt::format("F shortens the channel by more than a tenth: {}; median to {:.2f} of its length.",
                         shorter.text, median_of(draws, "contraction"))});
}

} // namespace

int main(int argc, char** argv) {
  return run_experiment(argc, argv, {"channel", "A channel of high conductivity", random_disk_defaults}, story);
}
