#include "support.hpp"

#include "io/array/npy.hpp"
#include "io/volume.hpp"
#include "tool/images.hpp"

#include <Eigen/Cholesky>

namespace {

struct Bounds {
  Tensor<3> lower;
  Tensor<3> upper;
};

// Across a plane the entries are 0.
Bounds bounds_of(const Extents& cells, const std::vector<double>& values, CellProblem conditions, int halvings = 0,
                 const std::vector<double>& size = {}) {
  const BlockTensor found =
      effective(Grid(values, cells, {size}), {.conditions = conditions, .refine = halvings}).blocks[0];
  return {found.lower.array().isNaN().select(0, found.lower), found.upper.array().isNaN().select(0, found.upper)};
}

Bounds bounds_of(const Extents& cells, const Image& image, CellProblem conditions, int halvings = 0) {
  return bounds_of(cells, voxels(cells, image), conditions, halvings);
}

// It throws, since Catch's checks must stay on one thread.
void refuse_take_over(const Message& message) {
  if (message.text().find("takes over") != std::string::npos) throw std::logic_error(message.text());
}

} // namespace

TEST_CASE("closed forms lie in a bracket that closes under refinement") {
  const auto check = [](const Image& image, double exact) {
    double width = HUGE_VAL;
    for (const int halvings : {0, 2, 4}) {
      const auto [lower, upper] = bounds_of({4, 4, 1}, image, CellProblem::periodic, halvings);
      CHECK((lower(0, 0) < exact && exact < upper(0, 0)));
      CHECK(upper(0, 0) - lower(0, 0) < width / 2);
      width = upper(0, 0) - lower(0, 0);
    }
  };
  check([](const Point<3>& p) { return (p.x() < 0.5) == (p.y() < 0.5) ? 4 : 1; }, 2);                 // Dykhne
  check([](const Point<3>& p) { return p.x() < 0.5 && p.y() < 0.5 ? 10 : 1; }, std::sqrt(31.0 / 13)); // Obnosov
  // Perrins, McKenzie and McPhedran. The pixels are not quite the disk, so they are drawn once inside it and once
  // around it.
  const auto disk = [](double radius) {
    return bounds_of(
        {128, 128, 1}, [=](const Point<3>& p) { return std::hypot(p.x() - 0.5, p.y() - 0.5) < radius ? 10 : 1; },
        CellProblem::periodic);
  };
  const double half_diagonal = std::sqrt(0.5) / 128;
  CHECK((disk(0.3 - half_diagonal).lower(0, 0) < 1.602942 && 1.602942 < disk(0.3 + half_diagonal).upper(0, 0)));
  CHECK_THAT(disk(0.3).lower(0, 0), WithinRel(1.602942, 0.01));
  for (const CellProblem conditions : {CellProblem::fixed, CellProblem::periodic}) {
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
  for (const CellProblem conditions : all_conditions) {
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
  for (const CellProblem conditions : all_conditions) {
    const Bounds before = bounds_of({5, 4, 3}, values, conditions, 0, {3, 2, 1});
    const Bounds after = bounds_of({4, 3, 5}, turned, conditions, 0, {2, 1, 3});
    CHECK(gap(after.lower, before.lower(order, order)) < 1e-10);
    CHECK(gap(after.upper, before.upper(order, order)) < 1e-10);
    if (conditions == CellProblem::linear) continue; // which holds the slab's two faces as well
    const Bounds plane = bounds_of({5, 4, 1}, layer, conditions, 1, {3, 2});
    const Bounds slab = bounds_of({5, 4, 1}, layer, conditions, 1, {3, 2, 7});
    CHECK(gap(slab.lower.topLeftCorner(2, 2), plane.lower.topLeftCorner(2, 2)) < 1e-10);
    CHECK(gap(slab.upper.topLeftCorner(2, 2), plane.upper.topLeftCorner(2, 2)) < 1e-10);
  }
}

TEST_CASE("a laminate at an angle has the right off-diagonal terms") {
  const auto [lower, upper] = bounds_of(
      {160, 160, 1}, [](const Point<3>& p) { return std::fmod(p.x() + 2 * p.y(), 1) < 0.5 ? 4 : 1; },
      CellProblem::periodic);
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
  for (const CellProblem conditions : {CellProblem::fixed, CellProblem::periodic}) {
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
      CellProblem::periodic);
  CHECK_THAT(band.lower(0, 0) / band.lower(1, 1), WithinRel(4, 1e-9));
}

TEST_CASE("each block gets the tensor that it has on its own") {
  const Desk desk;
  const std::vector<double> values = voxels({4, 3, 4}, speckle(5));
  desk.write("k.npy", to_npy({4, 3, 4}, values));
  desk.succeeds("upscale effective --medium k.npy --cell-size 3,2,1 --blocks 1,1,2 -o b.npy -o b.grdecl -o b.csv");
  const std::vector<double> found = read_npy(load_source(desk / "b.npy")).values;
  const Tensor<3> top =
      bounds_of({4, 3, 2}, {values.begin() + 24, values.end()}, CellProblem::fixed, 0, {3, 2, 1}).lower;
  const Volume reread = open_volume(desk / "b.grdecl", {}, {});
  for (int axis = 0; axis < 3; ++axis) {
    CHECK_THAT(found.at(2 * axis + 1), WithinRel(top(axis, axis), 1e-12));
    CHECK_THAT(reread.value(axis, 1), WithinRel(top(axis, axis), 1e-12));
  }
  CHECK(reread.widths[0] == std::vector<double>{12});
}

TEST_CASE("multigrid gives the bounds of CHOLMOD on media that are hard for it") {
  Random random(GENERATE(1, 2));
  const double wall = random.uniform(0.3, 0.7);
  const std::vector<Image> media{
      [&](const Point<3>&) { return random.uniform() < 0.33 ? 1 : 0; }, // near the percolation threshold
      [&](const Point<3>&) { return random.uniform() < 0.3 ? 1e6 : 1e-6; },
      [&](const Point<3>& p) { return std::abs(p.x() + 0.1 * p.y() - wall) < 0.05 ? 1e-12 : random.uniform(1, 2); },
      [&](const Point<3>& p) {
        return std::abs(p.x() - p.z() * wall) < 0.04 || std::abs(p.y() - wall) < 0.04 ? 1e9 : 1;
      }};
  for (const Image& medium : media) {
    const Grid grid(voxels({17, 14, 13}, medium), {17, 14, 13}, {{3, 2, 1}});
    for (const CellProblem conditions : all_conditions) {
      // Among grains of contrast 1e12, multigrid does not reach all the digits of a small grid, and hands over.
      Context context{.solver = Solver::multigrid};
      if (&medium != &media[1]) context.inform = refuse_take_over;
      const BlockTensor ours = effective(grid, {conditions, "x"}, context).blocks[0];
      const BlockTensor direct = effective(grid, {conditions, "x"}, {Solver::cholmod}).blocks[0];
      CHECK_THAT(ours.lower(0, 0), WithinRel(direct.lower(0, 0), 1e-5));
      CHECK_THAT(ours.upper(0, 0), WithinRel(direct.upper(0, 0), 1e-5));
      CHECK(ours.lower(0, 0) <= ours.upper(0, 0));
    }
  }
}

TEST_CASE("a large plane is solved as CHOLMOD solves it and alike on any number of threads") {
  const Grid grid(voxels({330, 320, 1}, speckle(8, GENERATE(0.0, 0.38))), {330, 320, 1});
  const BlockTensor direct = effective(grid, {.axes = "y"}, {Solver::cholmod}).blocks[0];
  set_thread_count(3);
  const BlockTensor ours = effective(grid, {.axes = "y"}, {.inform = refuse_take_over}).blocks[0];
  CHECK(thread_count() == 3);
  set_thread_count(1);
  CHECK(effective(grid, {.axes = "y"}).blocks[0].lower(1, 1) == ours.lower(1, 1));
  set_thread_count(0);
  for (const Bound bound : {Bound::lower, Bound::upper})
    CHECK_THAT(ours[bound](1, 1), WithinRel(direct[bound](1, 1), 1e-5));
  CHECK(std::isnan(ours.lower(0, 0)));
}

TEST_CASE("the bounds hold a laminate of any contrast between them") {
  for (const double wall : {1e-3, 1e-8, 1e-14}) {
    const auto [lower, upper] = bounds_of(
        {50, 9, 8}, [=](const Point<3>& p) { return std::abs(p.x() - 0.51) < 0.005 ? wall : 1; }, CellProblem::fixed);
    const double exact = 50 / (49 + 1 / wall);
    CHECK((lower(0, 0) <= exact && exact <= upper(0, 0)));
    CHECK(upper(0, 0) < lower(0, 0) * (1 + 1e-5));
  }
}

TEST_CASE("the estimate is the geometric mean and is exact for a checkerboard's corner") {
  const BlockTensor found =
      effective(Grid(voxels({5, 4, 3}, speckle(9)), {5, 4, 3}), {CellProblem::periodic}).blocks[0];
  CHECK(gap(found.estimate * found.lower.inverse() * found.estimate, found.upper) < 1e-9);
  // By Keller's duality, the two bounds of a checkerboard err by the same factor.
  const BlockTensor board =
      effective(Grid({100, 1, 1, 100}, {2, 2, 1}), {.conditions = CellProblem::periodic, .refine = 2}).blocks[0];
  CHECK(board.upper(0, 0) > 2 * board.lower(0, 0));
  CHECK_THAT(board.estimate(0, 0), WithinRel(10, 1e-6));
}

TEST_CASE("a channel with a dead island has its fractions and tortuosity and field") {
  const Grid grid({7, 7, 7, 7, 0, 0, 0, 0, 0, 7, 7, 0, 0, 0, 0, 0}, {4, 4, 1},
                  {.values = {.map = {{7, 7, 2}}, .otherwise = 0}});
  const BlockTensors found = effective(grid, {.axes = "x", .keep_fields = true});
  const BlockTensor& block = found.blocks[0];
  CHECK(block.conducting_fraction == 0.375);
  CHECK(block.connected_fraction[0] == 0.25);
  CHECK(block.label_shares == std::map<double, double>{{0, 0.625}, {7, 0.375}});
  CHECK_THAT(block.tortuosity[0], WithinRel(1.5, 1e-9));
  CHECK_THAT(block.formation_factor[0], WithinRel(4, 1e-9));
  CHECK_THAT(found.fields.at(0).potential[2], WithinRel(2.5F, 1e-6F));
  CHECK_THAT(found.fields[0].flux[0][2], WithinRel(-2.0F, 1e-6F));
  CHECK(std::isnan(found.fields[0].potential[9]));
}

TEST_CASE("a tolerance is met by refining or else ends with status 1") {
  const Desk desk;
  desk.write("mild.npy", to_npy({2, 2}, std::vector<double>{2, 1, 1, 2}));
  desk.succeeds("upscale effective --medium mild.npy --tolerance 0.01 --report r.json");
  const Values found = read_reference(desk / "r.json").values;
  CHECK((found.at("widest_bracket") < 0.01 && found.at("refine") > 0));
  desk.write("corners.npy", to_npy({2, 2}, std::vector<double>{1e8, 1, 1, 1e8}));
  CHECK_THAT(desk.fails(1, "upscale effective --medium corners.npy --tolerance 0.01 --axes x"),
             says("a factor of") && says("is not met"));
}
