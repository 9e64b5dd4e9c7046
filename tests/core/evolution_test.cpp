#include "helpers.hpp"

#include "upscaling/evolution.hpp"

namespace {

// On the unit square with a = 1, sin(iπx) sin(jπy) is a mode of the fine problem, with this eigenvalue.
constexpr int cells = 8;
double eigenvalue(int i, int j) {
  return cells * cells * (4 - 2 * std::cos(i * pi / cells) - 2 * std::cos(j * pi / cells));
}

struct UnitSquare {
  FineSpace<2> space{refine(box_mesh<2>({0, 0}, {1, 1}, {cells, cells}), 0)};
  FineProblem<2> problem{space, constant_medium(space.mesh())};
  Vector mode =
      sample_at_nodes<2>(space.mesh(), [](const Point<2>& x) { return std::sin(pi * x.x()) * std::sin(pi * x.y()); });
  TimeLoad steady_load{mode, [](double) { return Vector::Ones(1); }};
};

TimeLoad pulse(const Mesh<2>& mesh, double until) {
  const Vector shape = sample_at_nodes<2>(mesh, [](const Point<2>& x) { return 1 + x.x(); });
  return {shape, [until](double time) { return Vector::Constant(1, time < until ? 1 : 0); }};
}

} // namespace

TEST_CASE("heat and waves tend to their closed forms at the rates one and two") {
  const UnitSquare square;
  const Evolution evolution(square.problem);
  const double lambda = eigenvalue(1, 1);
  const auto heat_error = [&](int steps) {
    return gap(evolution.heat(square.steady_load, {0.1, steps}), (1 - std::exp(-0.1 * lambda)) / lambda * square.mode);
  };
  const auto reaction_error = [&](int steps) {
    const Vector found =
        evolution.heat(square.steady_load, {0.1, steps}, [](const Vector& u) -> Vector { return -7 * u; });
    return gap(found, (1 - std::exp(-0.1 * (lambda + 7))) / (lambda + 7) * square.mode);
  };
  const auto wave_error = [&](int steps) {
    return gap(evolution.wave(square.steady_load, {1, steps}).displacement,
               (1 - std::cos(std::sqrt(lambda))) / lambda * square.mode);
  };
  CHECK_THAT(heat_error(100) / heat_error(200), WithinRel(2, 0.02));
  CHECK_THAT(reaction_error(100) / reaction_error(200), WithinRel(2, 0.02));
  CHECK_THAT(wave_error(100) / wave_error(200), WithinRel(4, 0.02));
}

TEST_CASE("the lowest eigenvalues have their closed form with every repetition") {
  std::vector<double> exact;
  for (int i = 1; i < cells; ++i)
    for (int j = 1; j < cells; ++j) exact.push_back(eigenvalue(i, j));
  std::ranges::sort(exact);
  const UnitSquare square;
  const Eigen::VectorXcd found = Evolution(square.problem).eigenvalues(10);
  CHECK(gap(found.real(), Vector::Map(exact.data(), 10)) < 1e-8);
  CHECK(Evolution(square.problem).eigenvalues(100).size() == 49);
}

TEST_CASE("once the load has ended a wave keeps its energy on both meshes") {
  const FineSpace<2> space(disk_hierarchy(3));
  const FineProblem<2> problem(space, rough_tensors(space.mesh(), 2));
  const TimeLoad load = pulse(space.mesh(), 0.2);
  const auto energy = [&](const WaveState& state) {
    return state.velocity.dot(space.weights().cwiseProduct(state.velocity)) +
           state.displacement.dot(problem.stiffness() * state.displacement);
  };
  for (const Evolution& evolution :
       {Evolution(problem), Evolution(problem, upscale(CoarseLevel<2>(problem, 1), Method::fem_psi))}) {
    CHECK(energy(evolution.wave(load, {0.2, 10})) > 1e-3);
    CHECK_THAT(energy(evolution.wave(load, {4, 200})), WithinRel(energy(evolution.wave(load, {0.2, 10})), 1e-10));
  }
}

TEST_CASE("a basis gives the same steps however it is scaled or repeated and its eigenvalues lie above the fine ones") {
  const FineSpace<2> space(disk_hierarchy(3));
  const FineProblem<2> problem(space, rough_tensors(space.mesh(), 4));
  const SparseMatrix basis = CoarseLevel<2>(problem, 1).interpolation();
  Matrix twice(basis.rows(), 2 * basis.cols());
  twice << Matrix(basis), Matrix(basis);
  const TimeLoad load = pulse(space.mesh(), 1);
  const TimeLoad nodal{{}, [&](double time) -> Vector { return load.shapes * load.amplitudes(time); }};
  const Evolution plain(problem, galerkin(problem, basis));
  for (const UpscaledOperator& other :
       {galerkin(problem, SparseMatrix(3 * basis), basis), galerkin(problem, SparseMatrix(twice.sparseView()))}) {
    const Evolution same(problem, other);
    CHECK(gap(same.heat(nodal, {0.1, 5}), plain.heat(load, {0.1, 5})) < 1e-9);
    CHECK(gap(same.eigenvalues(20).real(), plain.eigenvalues(20).real()) < 1e-7);
    CHECK(same.wave_is_stable({1, 20}));
  }
  CHECK((plain.eigenvalues(9).real().array() >= Evolution(problem).eigenvalues(9).real().array()).all());
  const Matrix mass(Evolution(problem, upscale(CoarseLevel<2>(problem, 1), Method::mbfem)).mass());
  CHECK(gap(mass, Matrix(plain.mass())) < 1e-14);
}

TEST_CASE("a matrix with complex eigenvalues is unstable for waves and one with negative ones for heat") {
  const FineSpace<2> space(disk_hierarchy(2));
  const FineProblem<2> problem(space, constant_medium(space.mesh()));
  const UpscaledOperator hats = upscale(CoarseLevel<2>(problem, 1), Method::p1);
  const auto with = [&](const SparseMatrix& matrix) {
    return Evolution(problem, {matrix, hats.test(), hats.trial(), Symmetry::general});
  };
  SparseMatrix turning = hats.matrix();
  turning.coeffRef(0, 1) += 20;
  turning.coeffRef(1, 0) -= 20;
  CHECK(with(turning).heat_is_stable({0.1, 50}));
  CHECK_FALSE(with(turning).wave_is_stable({1, 100}));
  CHECK_FALSE(with(-hats.matrix()).heat_is_stable({0.1, 50}));
  CHECK_THROWS_WITH(with(turning).heat(pulse(space.mesh(), 1), {0.1, 0}), says("count"));
}
