#include "support.hpp"

#include "darcy/flow/grid_meshes.hpp"
#include "io/array/npy.hpp"
#include "io/volume.hpp"
#include "upscaling/geometry.hpp"

#include <zlib.h>

namespace {

Source npy_file(const std::string& type, const std::string& order, const std::string& shape, const std::string& data) {
  const std::string header = fmt::format("{{'descr': '{}', 'fortran_order': {}, 'shape': {}, }}\n", type, order, shape);
  return {"k.npy", "\x93NUMPY" + std::string{1, 0, static_cast<char>(header.size()), 0} + header + data};
}

} // namespace

TEST_CASE("npy files of either order and byte order are read and lies are refused") {
  const std::string shorts{0, 1, 0, 2, 0, 3, 0, 4, 1, 0, '\xFF', '\xFF'};
  CHECK(read_npy(npy_file(">i2", "False", "(2, 3)", shorts)).values == std::vector<double>{1, 2, 3, 4, 256, -1});
  CHECK(read_npy(npy_file(">u2", "True", "(2, 3)", shorts)).values == std::vector<double>{1, 3, 256, 2, 4, 65535});
  CHECK(read_npy({"u.npy", to_npy(Batch{{0.1, 2}, {3, 4}})}).values == std::vector<double>{0.1, 2, 3, 4});
  CHECK_THROWS_WITH(read_npy(npy_file("<f8", "False", "(4000000000, 4000000000)", shorts)),
                    says("promises") && says("12 bytes follow"));
  CHECK_THROWS_WITH(read_npy(npy_file("<i2", "False", "(2, 2)", shorts)), says("promises"));
  CHECK_THROWS_WITH(read_npy(npy_file("<i2", "False", "(-2, 3)", shorts)), says("shape"));
  for (const char* type : {"|O", "<c16", "<U3"})
    CHECK_THROWS_WITH(read_npy(npy_file(type, "False", "(6,)", shorts)), says("type"));
  CHECK_THROWS_WITH(Grid("k.npy", read_volume(npy_file(">i2", "False", "(2, 3)", shorts), {}, {}), {}).all(),
                    says("k.npy: element [1, 2]"));
}

TEST_CASE("layers and sections take their own permeabilities and can be flipped and floored") {
  std::string text; // kx, ky and kz of a 2 × 3 × 2 grid are 101, 102, …
  for (int k = 0; k < 36; ++k) text += fmt::format("{}{}", 100 * (k / 12 + 1) + k % 12 + 1, k % 5 == 4 ? '\n' : ' ');
  const Volume volume = read_volume({"k.dat", text}, Extents{2, 3, 2}, {.skip_rows = 0});
  const auto cut = [&](GridOptions options, double floor = 0) {
    options.values.floor = floor;
    std::vector<Point<2>> plane;
    for (const Point<3>& k : Grid("k", volume, options).all()) plane.emplace_back(k.head<2>());
    return plane;
  };
  CHECK(cut({.slice = Slice{2, 2}})[3] == Point<2>(110, 210));
  CHECK(cut({.slice = Slice{2, 1}, .flip = true})[0] == Point<2>(105, 205));
  CHECK(cut({.slice = Slice{1, 2}}) == std::vector<Point<2>>{{103, 303}, {104, 304}, {109, 309}, {110, 310}});
  CHECK(cut({.slice = Slice{0, 2}})[4] == Point<2>(210, 310));
  CHECK(cut({.slice = Slice{2, 1}}, 150)[0] == Point<2>(150, 201));
  CHECK_THROWS_WITH(cut({.spacing = {1, 1}}), says("`layer"));
  CHECK_THROWS_WITH(cut({.slice = Slice{2, 3}}), says("from 1 to 2"));
}

TEST_CASE("SPE10's file is known by its size even when packed") {
  const Desk desk;
  std::string text;
  for (int line = 0; line < 3 * 85 * 2200; ++line)
    text += fmt::format("{0}\t{0}\t{0}\t{0}\t{0}\t{0}\t\n", line / 2200 + 1);
  gzFile packed = gzopen((desk / "spe_perm.dat.gz").c_str(), "w1");
  gzfwrite(text.data(), 1, text.size(), packed);
  gzclose(packed);
  const Grid grid = read_grid(desk / "spe_perm.dat.gz", {.slice = Slice{2, 7}});
  CHECK(grid.cells() == Cell3{60, 220, 1});
  CHECK(Point<2>(grid.lines(0)[1], grid.lines(1)[1]) == Point<2>(20, 10));
  CHECK(grid.all().back().head<2>() == Point<2>(7, 92));
  CHECK_THROWS_WITH(read_volume({"cut.dat", text.substr(0, 130000)}, {}, {}), says("look like a list"));
  CHECK_THROWS_WITH(gunzip({"cut.gz", desk.read("spe_perm.dat.gz").substr(0, 999)}), says("cut short"));
}

TEST_CASE("the fine triangles follow the grid for any whole ratio") {
  const int ratio = GENERATE(1, 2, 5, 6, 7, 10);
  const Grid grid(std::vector<double>(220, 1), {20, 11, 1}, {.spacing = {20, 10}});
  const Hierarchy<2> hierarchy = grid_hierarchy(grid, ratio);
  const Mesh<2>& fine = hierarchy.finest();
  CHECK(hierarchy.levels[0].element_count() == 2 * ((19 + ratio) / ratio) * ((10 + ratio) / ratio));
  const std::vector<int> cells = cells_of_elements(lay_grid(grid, fine), fine);
  std::vector<double> areas(220);
  for (int e = 0; e < fine.element_count(); ++e) {
    const int cell = cells[e];
    const int row = cell / 20;
    areas[cell] += std::abs(signed_volume(fine.nodes, fine.elements[e]));
    for (const int node : fine.elements[e])
      REQUIRE((fine.nodes[node].cwiseQuotient(Point<2>(20, 10)) - Point<2>(cell % 20 + 0.5, row + 0.5))
                  .lpNorm<Eigen::Infinity>() < 0.5 + 1e-12);
  }
  for (const double area : areas) REQUIRE_THAT(area, WithinRel(200, 1e-12));
}

TEST_CASE("a grid with coordinates is laid over a mesh where its file puts it") {
  const Desk desk;
  desk.write("k.asc", "ncols 3\nnrows 2\nxllcorner -1\nyllcorner -1\ncellsize 2\n9 9 9\n3 9 9\n");
  CHECK_THAT(desk.succeeds("upscale solve --mesh square --refine 0 --medium k.asc --boundary xmin=1 --boundary xmax=0"),
             says(" 3 |"));
  desk.write("k.asc", "ncols 1\nnrows 1\nxllcorner 500\nyllcorner 0\ncellsize 2\n3\n");
  CHECK_THAT(desk.fails(2, "upscale solve --mesh square --medium k.asc"), says("same coordinates"));
}
