#include "support.hpp"

#include "formats/npy.hpp"
#include "problem/grid.hpp"
#include "upscaling/geometry.hpp"

#include <zlib.h>

namespace {

Volume grdecl(const std::string& text, const std::optional<Extents>& cells = {}) {
  return read_volume({"k.grdecl", text}, cells, {});
}

Source npy_file(const std::string& type, const std::string& order, const std::string& shape, const std::string& data) {
  const std::string header = fmt::format("{{'descr': '{}', 'fortran_order': {}, 'shape': {}, }}\n", type, order, shape);
  return {"k.npy", "\x93NUMPY" + std::string{1, 0, static_cast<char>(header.size()), 0} + header + data};
}

} // namespace

TEST_CASE("GRDECL has repeats and comments and a diagonal tensor") {
  const Volume volume = grdecl("-- PERMX 9 /\r\nNOECHO\r\nSPECGRID\r\n 3 2 1 1 F /\r\nPORO\r\n6*0.2 /\r\nPERMX -- "
                               "mD\r\n2*1.5 .25\r\n3*1.0D+03/ done\r\nPERMY\r\n6*2\r\n/\r\n");
  const Grid grid = cut_grid("k", volume, {});
  CHECK(grid.cells == std::array{3, 2});
  CHECK(grid.k == std::vector<Point<2>>{{1.5, 2}, {1.5, 2}, {0.25, 2}, {1000, 2}, {1000, 2}, {1000, 2}});
  CHECK(grdecl("ACTNUM\n1 0 /\nPERMX\n2*1 /", Extents{2, 1, 1}).warnings.size() == 1);
}

TEST_CASE("a bad GRDECL file is refused before anything large is allocated") {
  const Extents cells{2, 2, 1};
  CHECK_THROWS_WITH(grdecl("PERMX\n999999999999*1 /", cells), says("line 2") && says("limit"));
  CHECK_THROWS_WITH(grdecl("PERMX\n99999999999999999999999*1 /", cells), says("limit"));
  CHECK_THROWS_WITH(grdecl("DIMENS\n99999 99999 99999 /\nPERMX\n1 /"), says("limit"));
  CHECK_THROWS_WITH(grdecl("PERMX\n3*1 /", cells), says("PERMX has 3 values") && says("needs 4"));
  CHECK_THROWS_WITH(grdecl("PERMX\n4*1", cells), says("not closed"));
  CHECK_THROWS_WITH(grdecl("PERMX\n4* /", cells), says("COUNT*VALUE"));
  CHECK_THROWS_WITH(grdecl("PERMX\n4*1 /"), says("--grid"));
  CHECK_THROWS_WITH(grdecl("PERMX\n4*1 /\nMULTIPLY\n'PERMX' 2 /\n/", cells), says("line 4: MULTIPLY changes"));
  CHECK_THROWS_WITH(grdecl("PERMX\n4*1 /\nINCLUDE\n'more' /", cells), says("INCLUDE"));
  CHECK_THROWS_WITH(cut_grid("k", grdecl("PERMX\n4*1 /\nPERMY\n2*1\n0 1 /", cells), {}),
                    says("line 5, value 3 of PERMY") && says("--floor"));
}

TEST_CASE("npy files of either order and byte order are read and lies are refused") {
  const std::string shorts{0, 1, 0, 2, 0, 3, 0, 4, 1, 0, '\xFF', '\xFF'};
  CHECK(read_npy(npy_file(">i2", "False", "(2, 3)", shorts)).values == std::vector<double>{1, 2, 3, 4, 256, -1});
  CHECK(read_npy(npy_file(">u2", "True", "(2, 3)", shorts)).values == std::vector<double>{1, 3, 256, 2, 4, 65535});
  CHECK(read_npy({"u.npy", to_npy(Batch{{0.1, 2}, {3, 4}})}).values == std::vector<double>{0.1, 2, 3, 4});
  CHECK_THROWS_WITH(read_npy(npy_file("<f8", "False", "(4000000000, 4000000000)", shorts)),
                    says("promises") && says("12 bytes follow"));
  CHECK_THROWS_WITH(read_npy(npy_file("<i2", "False", "(2, 2)", shorts)), says("promises"));
  CHECK_THROWS_WITH(read_npy(npy_file("<i2", "False", "(-2, 3)", shorts)), says("shape"));
  for (const char* type : {"|O", "<c16", "<U3", "|b1"})
    CHECK_THROWS_WITH(read_npy(npy_file(type, "False", "(6,)", shorts)), says("type"));
  CHECK_THROWS_WITH(cut_grid("k.npy", read_volume(npy_file(">i2", "False", "(2, 3)", shorts), {}, {}), {}),
                    says("k.npy: element [1, 2]"));
}

TEST_CASE("layers and sections take their own permeabilities and can be flipped and floored") {
  std::string text; // kx, ky and kz of a 2 × 3 × 2 grid are 101, 102, …
  for (int k = 0; k < 36; ++k) text += fmt::format("{}{}", 100 * (k / 12 + 1) + k % 12 + 1, k % 5 == 4 ? '\n' : ' ');
  const Volume volume = read_volume({"k.dat", text}, Extents{2, 3, 2}, {.skip_rows = 0});
  const auto cut = [&](const GridRequest& grid, double floor = 0) {
    return cut_grid("k", volume, {.floor = floor, .grid = grid});
  };
  CHECK(cut({.layer = 2}).k[3] == Point<2>(110, 210));
  CHECK(cut({.layer = 1, .flip = true}).k[0] == Point<2>(105, 205));
  CHECK(cut({.section = "y=2"}).k == std::vector<Point<2>>{{103, 303}, {104, 304}, {109, 309}, {110, 310}});
  CHECK(cut({.section = "x=2"}).k[4] == Point<2>(210, 310));
  CHECK(cut({.layer = 1}, 150).k[0] == Point<2>(150, 201));
  CHECK_THROWS_WITH(cut({}), says("--layer"));
  CHECK_THROWS_WITH(cut({.layer = 3}), says("from 1 to 2"));
}

TEST_CASE("SPE10's file is known by its size even when packed") {
  const Desk desk;
  std::string text;
  for (int line = 0; line < 3 * 85 * 2200; ++line)
    text += fmt::format("{0}\t{0}\t{0}\t{0}\t{0}\t{0}\t\n", line / 2200 + 1);
  gzFile packed = gzopen((desk / "spe_perm.dat.gz").c_str(), "w1");
  gzfwrite(text.data(), 1, text.size(), packed);
  gzclose(packed);
  const Grid grid = cut_grid("k", read_volume(load_source(desk / "spe_perm.dat.gz"), {}, {}), {.grid = {.layer = 7}});
  CHECK(grid.cells == std::array{60, 220});
  CHECK(grid.cell_size == Point<2>(20, 10));
  CHECK(grid.k.back() == Point<2>(7, 92));
  CHECK_THROWS_WITH(read_volume({"cut.dat", text.substr(0, 130000)}, {}, {}), says("look like a list"));
  CHECK_THROWS_WITH(gunzip({"cut.gz", desk.read("spe_perm.dat.gz").substr(0, 999)}), says("cut short"));
}

TEST_CASE("the fine triangles follow the grid for any whole ratio") {
  const int ratio = GENERATE(1, 2, 5, 6, 7, 10);
  Grid grid{{20, 11}, {}};
  for (int cell = 0; cell < 220; ++cell) grid.k.emplace_back(cell + 1, cell + 1);
  const Hierarchy<2> hierarchy = grid_hierarchy(grid, {20, 10}, ratio);
  const Mesh<2>& fine = hierarchy.finest();
  CHECK(hierarchy.levels[0].element_count() == 2 * ((19 + ratio) / ratio) * ((10 + ratio) / ratio));
  const Coefficient<2> a = sample_grid(grid, fine);
  std::vector<double> areas(220);
  for (int e = 0; e < fine.element_count(); ++e) {
    const int cell = static_cast<int>(a[e](0, 0)) - 1;
    const int row = cell / 20;
    areas[cell] += std::abs(signed_volume(fine.nodes, fine.elements[e]));
    for (const int node : fine.elements[e])
      REQUIRE((fine.nodes[node].cwiseQuotient(Point<2>(20, 10)) - Point<2>(cell % 20 + 0.5, row + 0.5))
                  .lpNorm<Eigen::Infinity>() < 0.5 + 1e-12);
  }
  for (const double area : areas) REQUIRE_THAT(area, WithinRel(200, 1e-12));
}
