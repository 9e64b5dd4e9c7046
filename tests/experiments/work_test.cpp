#include "support.hpp"

#include "benchmark/time_problems.hpp"
#include "theory/broken_energy.hpp"
#include "theory/work.hpp"

TEST_CASE("the work of a dense factor has its closed form and a method breaks even where the totals cross") {
  const FactorWork dense = factor_work(Matrix::Ones(10, 10).sparseView());
  CHECK(dense.factorisation == 385);
  CHECK(dense.solve == 220);
  CHECK(steps_to_break_even({.set_up = 130, .step = 1}, {.set_up = 100, .step = 11}) == 4);
  CHECK(std::isinf(steps_to_break_even({.set_up = 130, .step = 11}, {.set_up = 100, .step = 11})));
}

TEST_CASE("a Krylov reduction is exact for its steady loads and converges fast in time") {
  const FineSpace<2> space(disk_hierarchy(3));
  const FineProblem<2> problem(space, rough_tensors(space.mesh(), 1));
  const TimeLoad load = travelling_wave(space.mesh());
  const Vector shape = load.shapes.col(1);
  CHECK(gap(krylov_reduction(problem, load.shapes, 1).solve(shape), problem.solve(shape)) < 1e-12);
  const Vector reduced = Evolution(problem, krylov_reduction(problem, load.shapes, 6)).heat(load, heat_steps);
  CHECK(gap(reduced, Evolution(problem).heat(load, heat_steps)) < 1e-4);
}

TEST_CASE("in a constant medium both errors in the broken energy are that of p1") {
  const FineSpace<2> space(square_hierarchy(3));
  const FineProblem<2> problem(space, constant_medium(space.mesh(), 3));
  const CoarseLevel<2> level(problem, 1);
  const Vector load = ones(space.mesh());
  const Vector exact = problem.solve(load);
  const double plain = relative_energy_error(problem, upscale(level, Method::p1).solve(load), exact);
  CHECK_THAT(broken_energy_error(level, load, exact), WithinRel(plain, 1e-9));
  CHECK_THAT(lfem_energy_error(level, load, exact), WithinRel(plain, 1e-9));
}
