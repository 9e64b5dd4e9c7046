// Usage: real_media plane|space OUT [SPE10's spe_perm.dat]
#include "real_media.hpp"

#include "benchmark/statistics.hpp"
#include "support/program.hpp"

#include "random.hpp"
#include "summary.hpp"

namespace upscaling {

Measurements::Measurements(std::string name, std::string caption)
    : table{std::move(name), std::move(caption), {"work", "measured"}} {}

void Measurements::add(const std::string& work, double measured) {
  table.rows.push_back({work, Cell(measured, measured < 1000 ? ".3g" : ".0f")});
  progress(fmt::format("{}: {:.4g}", work, measured));
}

std::vector<double> median_seconds(int rounds, const std::vector<std::function<void()>>& pieces) {
  std::vector<std::vector<double>> samples(pieces.size());
  for (int round = 0; round < rounds; ++round)
    for (std::size_t k = 0; k < pieces.size(); ++k) samples[k].push_back(seconds_of(pieces[k]));
  std::vector<double> medians(pieces.size());
  std::ranges::transform(samples, medians.begin(), median);
  return medians;
}

Process run_timed(const std::vector<std::string>& words, const Path& folder) {
  const Path beside = program_folder() / words[0];
  const std::optional<Path> program = exists(beside) ? beside : find_program(words[0]);
  if (!program) throw InputError("{} is not on the PATH", words[0]);
  Completion run;
  const double seconds = seconds_of([&] { run = run_command({*program, {words.begin() + 1, words.end()}, folder}); });
  if (run.status != 0) throw std::runtime_error(run.output);
  return {seconds, run.peak_gigabytes, run.output};
}

template <int Dim> Batch smooth_sources(const FlowProblem<Dim>& problem) {
  using std::numbers::pi;
  const Box<Dim> box = bounding_box(problem.mesh().nodes);
  Batch loads(problem.mesh().node_count(), 4);
  for (int node = 0; node < loads.rows(); ++node) {
    const Point<Dim> p = (problem.mesh().nodes[node] - box.low).cwiseQuotient(box.size());
    loads.row(node) << 1, std::sin(pi * p[0]), std::cos(3 * p[0]) * std::cos(4 * p[1]),
        std::sin(2 * pi * p[0]) * std::sin(3 * pi * p[1]) * (Dim == 3 ? std::cos(2 * p[Dim - 1]) : 1);
  }
  return problem.weights().asDiagonal() * loads;
}

template <int Dim>
ModelErrors accuracy_of(const FlowProblem<Dim>& problem, const EnrichedOperator& upscaled, const Batch& sources) {
  EnrichedSolutions found;
  upscaled.solve(sources, found);
  const Matrix exact = problem.solve_homogeneous(sources);
  const auto norms = [&](const Matrix& fields) -> Vector {
    return fields.cwiseProduct(problem.stiffness() * fields).colwise().sum().cwiseSqrt();
  };
  const Vector errors = norms(found.values - exact);
  return {errors.cwiseQuotient(norms(exact)), found.errors.cwiseQuotient(errors)};
}

std::vector<double> random_field(const Extents& cells) {
  Random random(1);
  std::vector<double> field(cells[0] * cells[1] * cells[2]);
  std::ranges::generate(field, [&] { return random.uniform(); });
  for (std::size_t axis = 0, stride = 1; axis < 3 && cells[axis] > 1; stride *= cells[axis++])
    for (int pass = 0; pass < 8; ++pass)
      for (std::size_t cell = 0; cell + stride < field.size(); ++cell)
        field[cell] = (field[cell] + field[cell + stride]) / 2;
  return field;
}

template Batch smooth_sources(const FlowProblem<2>&);
template Batch smooth_sources(const FlowProblem<3>&);
template ModelErrors accuracy_of(const FlowProblem<2>&, const EnrichedOperator&, const Batch&);
template ModelErrors accuracy_of(const FlowProblem<3>&, const EnrichedOperator&, const Batch&);

} // namespace upscaling

int main(int argc, char** argv) {
  using namespace upscaling;
  return run_main("real_media", [&] {
    const std::vector<std::string> words(argv + 1, argv + argc);
    if (words.size() < 2 || !is_one_of(words[0], "plane space") || (words[0] == "space" && words.size() < 3))
      throw InputError(
          "usage: real_media plane OUT [SPE10] or real_media space OUT SPE10, where SPE10 is spe_perm.dat");
    Output output(words[1], false);
    set_thread_count(1);
    output.add_text(fmt::format("# Measured on real media, in {}\n\nOne run of `make {}` on {}.",
                                words[0] == "plane" ? "the plane" : "space", words[0] == "plane" ? "bench" : "bench-3d",
                                machine()));
    (words[0] == "plane" ? measure_plane : measure_space)(output, words.size() > 2 ? absolute(Path(words[2])) : Path());
    output.add_file("README.md", output.report());
    output.save();
    finish_mpi();
    return success;
  });
}
