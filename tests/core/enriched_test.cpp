#include "core/helpers.hpp"

#include "random.hpp"
#include "upscaling/enriched.hpp"

namespace {

// A contrast of 1e4 from element to element, with u given on the two x sides or on none.
template <int Dim> FlowProblem<Dim> rough_problem(int side, bool closed = false) {
  std::array<int, Dim> cells{};
  cells.fill(side);
  const Mesh<Dim> mesh = box_mesh<Dim>(Point<Dim>::Zero(), Point<Dim>::Ones(), cells);
  Random random(1);
  return {mesh, sample_at_centroids<Dim>(mesh, [&](const Point<Dim>&) { return std::pow(10, random.uniform(-2, 2)); }),
          closed ? std::vector<Side<Dim>>() : std::vector{side_at(mesh, 0, 0), side_at(mesh, 0, 1)}};
}

template <int Dim> Vector smooth_sources(const FlowProblem<Dim>& problem) {
  return sample_at_nodes<Dim>(problem.mesh(),
                              [](const Point<Dim>& p) { return std::cos(3 * p.x()) * std::cos(4 * p.y()); })
      .cwiseProduct(problem.weights());
}

struct Errors {
  double relative;
  double estimate_over_truth;
};

template <int Dim>
Errors errors_of(const FlowProblem<Dim>& problem, const EnrichedOperator& upscaled, const Vector& sources) {
  EnrichedSolutions found;
  upscaled.solve(sources, found);
  const Vector u = problem.solve(sources);
  const Vector error = found.values - u;
  const double size = std::sqrt(error.dot(problem.stiffness() * error));
  return {size / std::sqrt(u.dot(sources)), found.errors[0] / size};
}

} // namespace

TEST_CASE("the error of enriched is orthogonal to its basis") {
  const FlowProblem<2> problem = rough_problem<2>(30);
  const EnrichedOperator upscaled = enrich(problem, {.unknowns = 80}).upscaled;
  Matrix basis = Matrix::Zero(problem.mesh().node_count(), upscaled.unknowns());
  for (const BasisBlock& block : upscaled.blocks()) basis(block.nodes, block.unknowns) = block.values;
  CHECK(upscaled.unknowns() == 80);
  CHECK(gap(upscaled.matrix(), basis.transpose() * (problem.stiffness() * basis)) < 1e-12);
  const Vector sources = smooth_sources(problem);
  EnrichedSolutions found;
  upscaled.solve(sources, found);
  CHECK(gap(basis.transpose() * (problem.stiffness() * found.values), basis.transpose() * sources) < 1e-8);
  CHECK(gap(basis * upscaled.solve_coarse(basis.transpose() * sources), found.values) < 1e-10);
}

TEST_CASE("the error of enriched never rises with more modes") {
  const FlowProblem<2> problem = rough_problem<2>(30);
  std::vector<double> errors;
  for (int unknowns = 5; unknowns <= 200; unknowns += 39) // these all train on the same snapshots
    errors.push_back(
        errors_of(problem, enrich(problem, {.unknowns = unknowns, .patches = {3, 3}}).upscaled, smooth_sources(problem))
            .relative);
  CHECK(std::ranges::adjacent_find(errors, std::less_equal()) == errors.end());
}

TEMPLATE_TEST_CASE_SIG("a tolerance is met on a new load and a tighter one takes more unknowns", "", ((int Dim), Dim),
                       2, 3) {
  const FlowProblem<Dim> problem = rough_problem<Dim>(Dim == 2 ? 36 : 10);
  int unknowns = 0;
  for (const double tolerance : {0.1, Dim == 2 ? 1e-3 : 0.03}) {
    const Enrichment found = enrich(problem, {.tolerance = tolerance});
    CHECK(found.probe_error <= tolerance);
    CHECK(errors_of(problem, found.upscaled, smooth_sources(problem)).relative < 2 * tolerance);
    CHECK(found.upscaled.unknowns() > std::exchange(unknowns, found.upscaled.unknowns()));
  }
}

TEST_CASE("the squared estimate of the error is unbiased") {
  const FlowProblem<2> problem = rough_problem<2>(10);
  constexpr int seeds = 100;
  Eigen::Array2d mean = Eigen::Array2d::Zero();
  for (std::uint64_t seed = 1; seed <= seeds; ++seed) {
    const EnrichedOperator upscaled = enrich(problem, {.unknowns = 12, .seed = seed}).upscaled;
    mean += Eigen::Array2d(errors_of(problem, upscaled, smooth_sources(problem)).estimate_over_truth,
                           errors_of(problem, upscaled, problem.point_source({0.4, 0.7})).estimate_over_truth)
                .square() /
            seeds;
  }
  CHECK((mean - 1).abs().maxCoeff() < 4 * std::sqrt(2.0 / 16 / seeds)); // four standard errors of χ² with 16 terms
}

TEST_CASE("wells in a closed domain are served if they were named and the estimate tells if not") {
  const FlowProblem<2> problem = rough_problem<2>(36, true);
  Matrix wells(problem.mesh().node_count(), 3);
  wells << problem.point_source({0.5, 0.5}), problem.point_source({0, 0}), problem.point_source({1, 0.9});
  const Vector sources = wells * Eigen::Vector3d(2, -1.5, -0.5);
  CHECK(errors_of(problem, enrich(problem, {.typical_sources = wells}).upscaled, sources).relative <= 0.01);
  const Errors unnamed = errors_of(problem, enrich(problem).upscaled, sources);
  CHECK(unnamed.relative > 0.1);
  CHECK_THAT(unnamed.estimate_over_truth, WithinAbs(1, 0.5));
}

TEST_CASE("enriched depends on its seed and not on the threads") {
  const FlowProblem<2> problem = rough_problem<2>(24);
  const auto probes = [&](int threads, std::uint64_t seed) {
    set_thread_count(threads);
    return enrich(problem, {.tolerance = 0.05, .seed = seed}).upscaled.probes();
  };
  CHECK((probes(1, 1) == probes(3, 1)));
  CHECK((probes(1, 1) != probes(0, 2)));
}
