#include "core/helpers.hpp"

#include "solvers.hpp"
#include "sparse.hpp"
#include "upscaling/parallel.hpp"

#include <dlfcn.h>

#include <thread>

TEST_CASE("the fine solver has the known nodal errors for a constant medium on the disk") {
  const std::array expected{1.292265e-02, 4.079923e-03, 1.221020e-03, 3.547924e-04};
  for (int level = 1; level <= 4; ++level) {
    const FineSpace<2> space(disk_hierarchy(level));
    const Vector u = FineProblem<2>(space, constant_medium(space.mesh())).solve(ones(space.mesh()));
    const Vector exact = sample_at_nodes<2>(space.mesh(), [](const Point<2>& p) { return (1 - p.squaredNorm()) / 4; });
    CHECK_THAT((u - exact).lpNorm<Eigen::Infinity>(), WithinRel(expected[level - 1], 1e-6));
  }
}

TEST_CASE("a manufactured solution with a full tensor converges at second order") {
  // a = [[2 + x, y/2 + s x], [y/2 − s x, 3]], which s makes non-symmetric, and u = sin πx sin πy.
  const double s = GENERATE(0.0, 0.7);
  std::vector<double> errors;
  for (const int level : {3, 4, 5}) {
    const FineSpace<2> space(square_hierarchy(level));
    const Mesh<2>& mesh = space.mesh();
    std::vector<Tensor<2>> tensors;
    for (const Element<2>& element : mesh.elements) {
      const Point<2> p = (mesh.nodes[element[0]] + mesh.nodes[element[1]] + mesh.nodes[element[2]]) / 3;
      tensors.emplace_back() << 2 + p.x(), p.y() / 2 + s * p.x(), p.y() / 2 - s * p.x(), 3;
    }
    const auto exact = [](const Point<2>& p) { return std::sin(pi * p.x()) * std::sin(pi * p.y()); };
    const Vector load = sample_at_nodes<2>(mesh, [&](const Point<2>& p) {
      const double u_x = pi * std::cos(pi * p.x()) * std::sin(pi * p.y());
      const double u_y = pi * std::sin(pi * p.x()) * std::cos(pi * p.y());
      const double u_xy = pi * pi * std::cos(pi * p.x()) * std::cos(pi * p.y());
      return pi * pi * (5 + p.x()) * exact(p) - p.y() * u_xy - 1.5 * u_x - s * u_y;
    });
    errors.push_back(relative_errors(mesh, FineProblem<2>(space, Coefficient<2>(tensors)).solve(load),
                                     sample_at_nodes<2>(mesh, exact))
                         .l2);
  }
  CHECK_THAT(std::log2(errors[0] / errors[1]), WithinAbs(2, 0.05));
  CHECK_THAT(std::log2(errors[1] / errors[2]), WithinAbs(2, 0.02));
}

TEST_CASE("tetrahedra converge at second order and a constant medium leaves F alone") {
  std::vector<double> errors;
  for (const int level : {2, 3}) {
    const FineSpace<3> space(refine(box_mesh<3>({0, 0, 0}, {1, 1, 1}, {2, 2, 2}), level));
    const FineProblem<3> problem(space, constant_medium(space.mesh()));
    const Vector exact =
        sample_at_nodes<3>(space.mesh(), [](const Point<3>& p) { return (pi * p).array().sin().prod(); });
    errors.push_back(relative_errors(space.mesh(), problem.solve(3 * pi * pi * exact), exact).l2);
    CHECK(metric_stability(problem).cordes < 1e-12);
    const CoarseLevel<3> coarse(problem, 1);
    for (const Method method : {Method::fem_psi, Method::fem_xi, Method::mbfem, Method::lfem})
      CHECK(gap(upscale(coarse, method).matrix(), upscale(coarse, Method::p1).matrix()) < 1e-10);
  }
  CHECK_THAT(std::log2(errors[0] / errors[1]), WithinAbs(2, 0.05));
}

TEST_CASE("F is harmonic and another solver can stand in for CHOLMOD") {
  int factorisations = 0;
  const FineSpace<2> ours(disk_hierarchy(4));
  const FineSpace<2> theirs(disk_hierarchy(4), [&](const SparseMatrix& matrix) {
    ++factorisations;
    return lu_solver(matrix);
  });
  const FineProblem<2> problem(theirs, rough_tensors(ours.mesh(), 1));
  CHECK(gap(problem.solve(ones(ours.mesh())), FineProblem<2>(ours, problem.coefficient()).solve(ones(ours.mesh()))) <
        1e-12);
  CHECK(factorisations == 1);
  const Matrix residual =
      problem.stiffness() * Batch::Map(problem.harmonic_coordinates()[0].data(), ours.mesh().node_count(), 2);
  for (int node = 0; node < ours.mesh().node_count(); ++node)
    REQUIRE((ours.mesh().on_boundary[node] ? (problem.harmonic_coordinates()[node] - ours.mesh().nodes[node]).norm()
                                           : residual.row(node).norm()) < 1e-12);
}

TEST_CASE("the LU solver pivots and scales and refuses a singular matrix") {
  const Matrix dense{{0, 2e6, 1e6}, {3, 0, 1}, {1e-6, 5e-6, 0}};
  const Matrix expected{{1, 4}, {2, 5}, {3, 6}};
  CHECK(gap(lu_solver(dense.sparseView())(dense * expected), expected) < 1e-14);
  CHECK_THROWS_WITH(lu_solver(Matrix::Ones(2, 2).sparseView()), says("singular"));
}

TEST_CASE("the Galerkin product is that of dense algebra") {
  const Matrix a{{4, -1, 0}, {-2, 5, 1}, {0, 3, 6}};
  const Matrix r{{1, 0}, {0.5, 0.25}, {0, 2}};
  CHECK(gap(galerkin_product(r.sparseView(), a.sparseView(), r.sparseView()), r.transpose() * a * r) < 1e-15);
}

TEST_CASE("bad coefficients and loads are refused") {
  const FineSpace<2> space(disk_hierarchy(1));
  for (const double value : {0.0, -1.0, std::nan("")})
    CHECK_THROWS_AS(constant_medium(space.mesh(), value), std::invalid_argument);
  CHECK_THROWS_WITH(FineProblem<2>(space, Coefficient<2>(std::vector{1.0})), says("1 values for 32"));
  CHECK_THROWS_WITH(FineProblem<2>(space, Coefficient<2>(std::vector<Tensor<2>>(32, -Tensor<2>::Identity()))),
                    says("not positive definite"));
  CHECK_THROWS_AS(FineProblem<2>(space, constant_medium(space.mesh())).solve(Vector::Ones(3)), std::invalid_argument);
}

TEST_CASE("a parallel loop runs each task once and reports the first failure") {
  set_thread_count(3);
  std::vector<int> visits(100);
  parallel_ranges(100, [&](int begin, int end) { parallel_for(end - begin, [&](int k) { ++visits[begin + k]; }); });
  CHECK(visits == std::vector<int>(100, 1));
  const auto fail = [](int k) {
    if (k >= 7) throw std::runtime_error(std::to_string(k));
  };
  CHECK_THROWS_WITH(parallel_for(50, fail), "7");
  set_thread_count(0);
}

TEST_CASE("OpenMP and OpenBLAS are kept to one thread during a solve and no longer") {
  for (const char* name : {"omp_get_max_threads", "openblas_get_num_threads"}) {
    const auto threads = reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, name));
    if (threads == nullptr) continue;
    const int before = threads();
    {
      const SerialBlas serial;
      CHECK(threads() == 1);
    }
    CHECK(threads() == before);
  }
}
