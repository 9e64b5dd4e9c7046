#include "support.hpp"

#include "effective/bounds.hpp"
#include "formats/npy.hpp"
#include "random.hpp"

#include <Eigen/Cholesky>

namespace {

using Image = std::function<double(const Point<3>&)>; // of a cell's centre in the unit cube

std::vector<double> voxels(const Extents& cells, const Image& image) {
  std::vector<double> values(cells[0] * cells[1] * cells[2]);
  for (std::size_t cell = 0; cell < values.size(); ++cell) {
    Point<3> centre;
    for (std::size_t axis = 0, rest = cell; axis < 3; rest /= cells[axis++])
      centre[axis] = (rest % cells[axis] + 0.5) / cells[axis];
    values[cell] = image(centre);
  }
  return values;
}

Bounds bounds_of(const Extents& cells, const std::vector<double>& values, Conditions conditions, int halvings = 0,
                 const std::vector<double>& size = {}) {
  const Grid grid("k", from_list("k", "", values, cells, [](std::size_t) { return ""; }),
                  {.values = {.zero_insulates = true}, .grid = {.cell_size = size}});
  const Block whole{{{}, grid.cells()}, halvings};
  const LatticeShape shape = lattice_of(whole, grid.dimension(), conditions == Conditions::periodic);
  return effective_bounds(Part(grid, whole, shape, *work_alone(shape, false)), conditions, [] {});
}

Bounds bounds_of(const Extents& cells, const Image& image, Conditions conditions, int halvings = 0) {
  return bounds_of(cells, voxels(cells, image), conditions, halvings);
}

// Log-uniform over four decades, with a share of insulators.
Image speckle(int seed, double insulating = 0) {
  return [random = Random(seed), insulating](const Point<3>&) mutable {
    return random.uniform() < insulating ? 0 : std::pow(10, random.uniform(-2, 2));
  };
}

constexpr std::array all_conditions{Conditions::fixed, Conditions::linear, Conditions::periodic};

} // namespace

TEST_CASE("closed forms lie in a bracket that closes under refinement") {
  const auto check = [](const Image& image, double exact) {
    double width = HUGE_VAL;
    for (const int halvings : {0, 2, 4}) {
      const auto [lower, upper] = bounds_of({4, 4, 1}, image, Conditions::periodic, halvings);
      CHECK((lower(0, 0) < exact && exact < upper(0, 0)));
      CHECK(upper(0, 0) - lower(0, 0) < std::exchange(width, upper(0, 0) - lower(0, 0)) / 2);
    }
  };
  check([](const Point<3>& p) { return (p.x() < 0.5) == (p.y() < 0.5) ? 4 : 1; }, 2);                 // Dykhne
  check([](const Point<3>& p) { return p.x() < 0.5 && p.y() < 0.5 ? 10 : 1; }, std::sqrt(31.0 / 13)); // Obnosov
  // Perrins, McKenzie and McPhedran. The pixels are not quite the disk, so they are drawn once inside it and once
  // around it.
  const auto disk = [](double radius) {
    return bounds_of(
        {128, 128, 1}, [=](const Point<3>& p) { return std::hypot(p.x() - 0.5, p.y() - 0.5) < radius ? 10 : 1; },
        Conditions::periodic);
  };
  const double half_diagonal = std::sqrt(0.5) / 128;
  CHECK((disk(0.3 - half_diagonal).lower(0, 0) < 1.602942 && 1.602942 < disk(0.3 + half_diagonal).upper(0, 0)));
  CHECK_THAT(disk(0.3).lower(0, 0), WithinRel(1.602942, 0.01));
  for (const Conditions conditions : {Conditions::fixed, Conditions::periodic}) {
    const auto [lower, upper] = bounds_of(
        {4, 3, 2}, [](const Point<3>& p) { return p.x() < 0.25 ? 1e6 : 1; }, conditions);
    for (const Tensor<3>& bound : {lower, upper})
      CHECK(gap(bound.cwiseQuotient(Point<3>(1 / (0.75 + 0.25e-6), 250000.75, 250000.75).replicate(1, 3)),
                Tensor<3>::Identity()) < 1e-9);
  }
}

TEST_CASE("the bounds are ordered and lie between the harmonic and the arithmetic mean") {
  const std::vector<double> values = voxels({5, 4, 3}, speckle(GENERATE(1, 2, 3)));
  const auto k = Eigen::ArrayXd::Map(values.data(), 60);
  for (const Conditions conditions : all_conditions) {
    const auto [lower, upper] = bounds_of({5, 4, 3}, values, conditions, 0, {3, 2, 1});
    const Tensor<3> unit = Tensor<3>::Identity();
    for (const Tensor<3>& difference :
         std::vector<Tensor<3>>{lower - unit / k.inverse().mean(), upper - lower, k.mean() * unit - upper})
      CHECK(difference.llt().info() == Eigen::Success);
  }
}

TEST_CASE("permuting the axes permutes the tensor and a plane equals a slab") {
  const std::vector<double> values = voxels({5, 4, 3}, speckle(4, 0.3));
  std::vector<double> turned(60); // y, z and x become x, y and z
  for (std::size_t cell = 0; cell < 60; ++cell) turned[cell / 5 + cell % 5 * 12] = values[cell];
  const std::array order{1, 2, 0};
  const std::vector<double> layer(values.begin(), values.begin() + 20);
  for (const Conditions conditions : all_conditions) {
    const Bounds before = bounds_of({5, 4, 3}, values, conditions, 0, {3, 2, 1});
    const Bounds after = bounds_of({4, 3, 5}, turned, conditions, 0, {2, 1, 3});
    CHECK(gap(after.lower, before.lower(order, order)) < 1e-10);
    CHECK(gap(after.upper, before.upper(order, order)) < 1e-10);
    if (conditions == Conditions::linear) continue; // which holds the slab's two faces as well
    const Bounds plane = bounds_of({5, 4, 1}, layer, conditions, 1, {3, 2});
    const Bounds slab = bounds_of({5, 4, 1}, layer, conditions, 1, {3, 2, 7});
    CHECK(gap(slab.lower.topLeftCorner(2, 2), plane.lower.topLeftCorner(2, 2)) < 1e-10);
    CHECK(gap(slab.upper.topLeftCorner(2, 2), plane.upper.topLeftCorner(2, 2)) < 1e-10);
  }
}

TEST_CASE("a laminate at an angle has the right off-diagonal terms") {
  const auto [lower, upper] = bounds_of(
      {160, 160, 1}, [](const Point<3>& p) { return std::fmod(p.x() + 2 * p.y(), 1) < 0.5 ? 4 : 1; },
      Conditions::periodic);
  const Point<2> normal = Point<2>(1, 2).normalized();
  const Tensor<2> exact = 2.5 * Tensor<2>::Identity() + (1.6 - 2.5) * normal * normal.transpose();
  for (const Tensor<3>& bound : {lower, upper}) {
    CHECK(gap(bound.topLeftCorner(2, 2), exact) < 0.01);
    CHECK_THAT(bound(0, 1), WithinRel(-0.36, 0.03));
  }
}

TEST_CASE("with no path across the answer is exactly zero and islands change nothing") {
  const std::vector<double> corners{1, 1, 0, 0, 0, 0, 1, 1, 0, 0, 0, 0};
  const std::vector<double> road{1, 1, 1, 1, 0, 0, 0, 0, 0, 9, 9, 0, 0, 0, 0, 0};
  for (const Conditions conditions : {Conditions::fixed, Conditions::periodic}) {
    CHECK(bounds_of({4, 3, 1}, corners, conditions, 1).upper.isZero(0));
    const auto [lower, upper] = bounds_of({4, 4, 1}, road, conditions);
    for (const Tensor<3>& bound : {lower, upper}) {
      CHECK_THAT(bound(0, 0), WithinRel(0.25, 1e-12));
      CHECK(bound(1, 1) == 0);
    }
  }
  // This band meets itself only after two periods along x.
  const Bounds band = bounds_of(
      {16, 16, 1}, [](const Point<3>& p) { return std::fmod(p.x() + 2 * p.y(), 1) < 0.4 ? 1 : 0; },
      Conditions::periodic);
  CHECK_THAT(band.lower(0, 0) / band.lower(1, 1), WithinRel(4, 1e-9));
}

TEST_CASE("each block gets the tensor that it has on its own") {
  const Desk desk;
  const std::vector<double> values = voxels({4, 3, 4}, speckle(5));
  desk.write("k.npy", to_npy({4, 3, 4}, values));
  desk.succeeds("upscale effective --medium k.npy --cell-size 3,2,1 --blocks 1,1,2 -o b.npy -o b.grdecl -o b.csv");
  const std::vector<double> found = read_npy(load_source(desk / "b.npy")).values;
  const Tensor<3> top =
      bounds_of({4, 3, 2}, {values.begin() + 24, values.end()}, Conditions::fixed, 0, {3, 2, 1}).lower;
  const Volume reread = open_volume(desk / "b.grdecl", {}, {});
  for (int axis = 0; axis < 3; ++axis) {
    CHECK_THAT(found.at(2 * axis + 1), WithinRel(top(axis, axis), 1e-12));
    CHECK_THAT(reread.value(axis, 1), WithinRel(top(axis, axis), 1e-12));
  }
  CHECK(reread.widths[0] == std::vector<double>{12});
}

#ifndef __SANITIZE_ADDRESS__ // MPI leaks
namespace {

Completion with_environment(const Desk& desk, std::vector<std::string> before, const std::string& line) {
  before.push_back(program_folder() / "upscale");
  for (const std::string_view word : words(line)) before.emplace_back(word);
  return run_command({"/usr/bin/env", before, desk / "."});
}

std::vector<std::string> mpirun(int processes) {
  return {"OMPI_ALLOW_RUN_AS_ROOT=1",
          "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1",
          "timeout",
          "100",
          "mpirun",
          "--oversubscribe",
          "--mca",
          "btl",
          "self,vader",
          "-n",
          std::to_string(processes)};
}

} // namespace

TEST_CASE("one and two and three processes give the bounds of the direct solver") {
  const Desk desk;
  const std::string options = GENERATE("--conditions fixed", "--conditions linear", "--conditions periodic",
                                       "--conditions periodic --layer 2 --refine 1", "--blocks 2,2,1");
  desk.write("k.npy", to_npy({9, 8, 7}, voxels({7, 8, 9}, speckle(6, 0.35))));
  const std::string line = "effective --medium k.npy --cell-size 1 -o b.npy --bound upper --report r.json " + options;
  desk.succeeds("upscale " + line + " --solver cholmod");
  const Values expected = read_reference(desk / "r.json").values;
  const std::vector<double> blocks = read_npy(load_source(desk / "b.npy")).values;
  for (const int processes : {1, 2, 3}) {
    std::filesystem::remove(desk / "r.json");
    const Completion run = with_environment(desk, mpirun(processes), line + " --solver petsc");
    INFO(options << ' ' << processes << '\n' << run.output);
    REQUIRE(run.status == 0);
    for (const auto& [key, value] : read_reference(desk / "r.json").values)
      CHECK_THAT(value, WithinAbs(expected.at(key), 1e-5 * std::max(1.0, value)));
    CHECK(gap(Vector::Map(read_npy(load_source(desk / "b.npy")).values.data(), std::ssize(blocks)),
              Vector::Map(blocks.data(), std::ssize(blocks))) < 1e-5);
  }
}

TEST_CASE("a bad cell in one process's part ends them all") {
  const Desk desk;
  std::vector<double> values(512, 1);
  values[7 * 64 + 20] = -1;
  desk.write("k.npy", to_npy({8, 8, 8}, values));
  const Completion run = with_environment(desk, mpirun(2), "effective --medium k.npy");
  CHECK(run.status == 2);
  CHECK_THAT(run.output, says("element [7, 2, 4]"));
}

TEST_CASE("PETSc gives CHOLMOD's answer or an error and small runs do not load it") {
  const Desk desk;
  desk.write("k.npy", to_npy({8, 8, 8}, voxels({8, 8, 8}, speckle(7, 0.2))));
  const std::string solve =
      "solve --medium k.npy --cell-size 1 --inactive 0 --boundary xmin=1 --boundary zmax=0 --load 1 -o u.npy";
  CHECK_THAT(with_environment(desk, {"LD_DEBUG=files"}, solve).output,
             says("libcholmod") && !says("petsc") && !says("libmpi"));
  const std::vector<double> direct = read_npy(load_source(desk / "u.npy")).values;
  desk.succeeds("upscale " + solve + " --solver petsc");
  CHECK(gap(Vector::Map(read_npy(load_source(desk / "u.npy")).values.data(), std::ssize(direct)),
            Vector::Map(direct.data(), std::ssize(direct))) < 1e-7);
  const Completion cut_short =
      with_environment(desk, {"PETSC_OPTIONS=-ksp_max_it 2"}, solve + " --solver petsc -o never.csv");
  CHECK(cut_short.status == 3);
  CHECK_THAT(cut_short.output, says("did not converge"));
  CHECK_FALSE(exists(desk / "never.csv"));
}
#endif
