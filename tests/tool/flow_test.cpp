// Boundaries, wells and inactive cells, through the shipped tool.
#include "support.hpp"

#include "io/array/npy.hpp"
#include "tool/msh_writer.hpp"

namespace {

Values report_of(const Desk& desk, const std::string& line) {
  desk.succeeds("upscale " + line + " --report report.json");
  return read_reference(desk / "report.json").values;
}

} // namespace

TEST_CASE("a domain with inactive cells equals the same domain meshed without them") {
  const Desk desk;
  desk.write("k.csv", "2,2,2,2\n2,0,0,2\n2,2,0,0\n");
  Mesh<2> mesh = box_mesh<2>({0, 0}, {4, 3}, {4, 3});
  std::erase_if(mesh.elements, [&](const Element<2>& element) {
    return std::ranges::count(std::array{6, 7, 12, 13}, element[0]) > 0;
  });
  desk.write("a.msh", msh_text(mesh));
  for (const std::string boundary : {"", " --boundary xmin=y --boundary ymin:flux=1 --source 3.5,1.5=2"}) {
    const Values expected = report_of(desk, "solve --mesh a.msh --medium 2 --refine 2 --load x" + boundary);
    for (const auto& [key, value] :
         report_of(desk, "solve --medium k.csv --cell-size 1 --inactive 0 --refine 2 --load x" + boundary))
      CHECK_THAT(value, WithinAbs(expected.at(key), 1e-10));
  }
  const Values through =
      report_of(desk, "solve --medium k.csv --cell-size 1 --inactive 0 --boundary inactive:flux=1 --boundary all=0");
  CHECK_THAT(through.at("flux/inactive/1"), WithinRel(7, 1e-12));
  CHECK_THAT(through.at("flux/all/1"), WithinRel(-7, 1e-12));
}

TEST_CASE("cells that meet at a corner do not conduct and an island does no harm") {
  const Desk desk;
  desk.write("k.csv", "1,1,0,0,0\n0,0,1,1,1\n1,0,0,0,0\n0,0,1,0,0\n");
  const std::string solve = "solve --medium k.csv --cell-size 1 --inactive 0 --boundary xmin=1 --boundary xmax=0";
  CHECK_THAT(report_of(desk, solve).at("flux/xmin/1"), WithinAbs(0, 1e-14));
  CHECK_THAT(desk.succeeds("upscale " + solve + " --load 1"), says("isolated regions") && says("left out"));
  CHECK_THAT(report_of(desk, solve + " --load 1").at("sources/1"), WithinRel(6, 1e-12));
  CHECK_THAT(desk.fails(2, "upscale " + solve + " --source 0.5,1.5"), says("inactive cell"));
}

TEST_CASE("a closed domain needs sources that balance") {
  const Desk desk;
  desk.write("k.csv", rock_table(12));
  const std::string solve = "upscale solve --medium k.csv --cell-size 1 --boundary closed --source 1,1=2 ";
  CHECK_THAT(desk.fails(2, solve + "--source 9,9=-1"), says("do not balance") && says("sum to 1"));
  CHECK_THAT(desk.succeeds(solve + "--source 9,9=-2"), says("mean zero"));
}

TEST_CASE("an enriched model answers wells and new boundary values with an honest estimate") {
  const Desk desk;
  desk.write("k.csv", rock_table(32));
  const std::string problem =
      " --medium k.csv --cell-size 2,1 --boundary xmin=y/9 --boundary ymax:flux=0.1 --boundary xmax=";
  CHECK(report_of(desk, "build -o model --source 20,20" + problem + '0').at("probe_error") <= 0.01);
  CHECK_THAT(desk.succeeds("upscale info model"), says("enriched") && says("not the paper's") && says("'xmin'"));
  const std::string question = " --source 20,20=-300 --load 1 --load sin(x/9)";
  const Values fine = report_of(desk, "solve" + problem + '5' + question);
  const Values found = report_of(desk, "solve model --verify --boundary xmax=5 -o u.png --flux q.csv" + question);
  for (const std::string load : {"1", "2"}) {
    CHECK(found.at("error/" + load) < 0.02);
    CHECK_THAT(std::log2(found.at("estimated_error/" + load) / found.at("error/" + load)), WithinAbs(0, 1));
    for (const char* side : {"xmin/", "xmax/", "ymax/"})
      CHECK_THAT(found.at("flux/" + (side + load)), WithinRel(fine.at("flux/" + (side + load)), 1e-8));
    CHECK_THAT(found.at("balance/" + load), WithinAbs(0, 1e-7));
  }
  CHECK(desk.read("q.csv").starts_with("x,y,qx1,qy1,qx2,qy2\n"));
  CHECK_THAT(desk.succeeds("upscale solve model --source 50,9=1e4"), says("well above") && says("build it again"));
  CHECK_THAT(desk.fails(2, "upscale solve model --boundary ymin=1"), says("build it again"));
  CHECK_THAT(desk.fails(2, "upscale solve model --layer 2"), says("excludes"));
}

TEST_CASE("the paper's methods name enriched when asked for more") {
  const Desk desk;
  desk.write("k.csv", rock_table(12));
  const std::string build = "upscale build --medium k.csv --cell-size 1 -o model ";
  for (const char* more : {"--boundary xmin=0", "--source 3,3", "--unknowns 9"})
    CHECK_THAT(desk.fails(2, build + "--method mbfem " + more), says("enriched"));
  CHECK_THAT(desk.succeeds(build), says("expect errors") && says("--method enriched"));
  CHECK_THAT(desk.fails(2, "upscale solve model --source 3,3"), says("enriched"));
  CHECK_THAT(desk.succeeds("upscale study --medium k.csv --cell-size 1 --boundary xmin=0 --load 1 --out out"),
             says("enriched alone"));
  CHECK(desk.files("out").contains("unknowns.png"));
}

TEST_CASE("a load may be given per cell or at the nodes in any order") {
  const Desk desk;
  desk.write("k.csv", "7,2,3\n4,5,9\n");
  const std::string solve = "solve --medium k.csv --cell-size 2,1 --boundary xmin=0 --load ";
  desk.write("cells.csv", "0,0,1\n0,0,0\n");
  desk.write("points.csv", "x,y,g\n5,1.5,0\n5,0.5,1\n3,1.5,0\n3,0.5,0\n1,1.5,0\n1,0.5,0\n");
  CHECK_THAT(report_of(desk, solve + "cells.csv").at("flux/xmin/1"), WithinRel(-2, 1e-12));
  CHECK(report_of(desk, solve + "cells.csv") == report_of(desk, solve + "points.csv"));
  std::string nodes;
  for (int node = 11; node >= 0; --node) nodes += fmt::format("{0},{1},{0}\n", node % 4 * 2, node / 4);
  for (const char* header : {"", "# x,y,g\n", "X (m),Y (m),g\n", "x,y,g\nm,m,1/s\n"}) {
    desk.write("nodes.csv", header + nodes);
    CHECK(report_of(desk, solve + "nodes.csv") == report_of(desk, solve + 'x'));
  }
}

TEST_CASE("a full tensor per element comes from a file or from the mesh") {
  const Desk desk;
  const Mesh<2> mesh = box_mesh<2>({0, 0}, {1, 1}, {4, 4});
  std::string rows;
  std::string data = "$ElementData\n1\n\"perm\"\n1\n0\n3\n0\n9\n32\n";
  for (int e = 0; e < 32; ++e) {
    rows += "3,1,2\n";
    data += fmt::format("{} 3 1 0 1 2 0 0 0 1\n", 3 * e + 1);
  }
  desk.write("a.msh", msh_text(mesh) + data + "$EndElementData\n");
  desk.write("named.csv", "kxx,kxy,kyy\n" + rows);
  desk.write("bare.csv", rows);
  for (const char* medium : {"named.csv", "perm", "a.msh", "bare.csv --columns kxx,kxy,kyy"}) {
    desk.succeeds(fmt::format("upscale solve --mesh a.msh --medium {} --boundary all=x --flux q.npy", medium));
    const std::vector<double> q = read_npy(load_source(desk / "q.npy")).values;
    REQUIRE(q.size() == 32 * 4);
    CHECK(gap(Vector::Map(&q[126], 2), Eigen::Vector2d(-3, -1)) < 1e-12);
  }
  CHECK_THAT(desk.fails(2, "upscale solve --mesh a.msh --medium bare.csv"), says("--columns"));
}

TEST_CASE("physical groups and unequal layers and vertical wells work in three dimensions") {
  const Desk desk;
  desk.write("box.geo", "SetFactory(\"OpenCASCADE\");\nBox(1) = {0, 0, 0, 2, 1, 1};\nPhysical Volume(\"rock\") = {1};\n"
                        "Physical Surface(\"in\") = {1};\nPhysical Surface(\"out\") = {2};\nMesh.MeshSizeMin = 0.5;\n");
  CHECK_THAT(report_of(desk, "solve --mesh box.geo --refine 1 --medium rock=3 --boundary in=4 --boundary out=0")
                 .at("flux/in/1"),
             WithinRel(6, 1e-10));
  desk.write("k.grdecl", "DIMENS\n6 6 2 /\nDXV\n6*1 /\nDYV\n6*1 /\nDZV\n1 3 /\nPERMX\n36*5 36*1 /\n");
  CHECK_THAT(report_of(desk, "solve --medium k.grdecl --boundary xmin=1 --boundary xmax=0").at("flux/xmin/1"),
             WithinRel(8, 1e-10));
  // A rate that is shared by k·h draws the same u in every layer: that of a plane with the sum of k·h.
  desk.write("plane.grdecl", "DIMENS\n6 6 1 /\nPERMX\n36*8 /\n");
  const double plane =
      report_of(desk, "solve --medium plane.grdecl --cell-size 1 --boundary xmin=0 --source 3,3").at("u_max/1");
  desk.succeeds("upscale build --medium k.grdecl --boundary xmin=0 --source 3,3 -o model");
  CHECK_THAT(report_of(desk, "solve model --source 3,3 -o u.png -o u.vtu -o u.csv").at("u_at_source/1/1"),
             WithinRel(plane, 0.01));
  CHECK(desk.read("u.csv").starts_with("x,y,z,u\n"));
  CHECK_THAT(desk.fails(2, "upscale build --medium k.grdecl --refine 9 -o model"), says("GB of memory"));
}
