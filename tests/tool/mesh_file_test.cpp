#include "support.hpp"

#include "assembly.hpp"
#include "io/mesh/mesh_file.hpp"
#include "tool/msh_writer.hpp"

#include <regex>

namespace {

// The square [0, 2]² with its centre, the middles of three edges, and a node that no triangle uses.
const std::vector<std::string> fan_nodes{"10 0 0 0", "20 2 0 0",     "35 2 2 0",     "40 0 2 0", "57 1 1 0",
                                         "61 1 0 0", "62 1.5 0.5 0", "63 0.5 0.5 0", "99 7 7 3"};
const std::vector<std::string> fan{"2 2 1 1 10 20 57", "2 2 1 1 20 35 57", "2 2 2 1 35 40 57", "2 2 2 1 40 10 57"};

MeshFile<2> read_plane(const Path& path) { return std::get<MeshFile<2>>(read_mesh_file(path)); }

MeshFile<2> read_as(const std::string& name, const std::string& contents) {
  const Desk desk;
  desk.write(name, contents);
  return read_plane(desk / name);
}

} // namespace

TEST_CASE("an untidy mesh file gives the tidy mesh") {
  // A point, a line, a second-order triangle, a clockwise one, a repeated one, and a quadrilateral that is not convex.
  const std::string text = msh_text(fan_nodes, {"15 2 0 1 99", "1 2 0 1 10 20", "9 2 0 1 10 20 57 61 62 63",
                                                "2 2 0 1 57 35 20", "2 2 0 2 20 35 57", "3 2 0 1 35 40 10 57"});
  for (const std::string& contents : {text, "\xEF\xBB\xBF" + std::regex_replace(text, std::regex("\n"), "\r\n"),
                                      "$Comments\nmine\n$EndComments\n" + text}) {
    const Mesh<2> mesh = read_as("a.msh", contents).mesh;
    CHECK(mesh.element_count() == 4);
    CHECK(mesh.on_boundary == std::vector{true, true, true, true, false});
    CHECK(nodal_weights(mesh).sum() == 4);
  }
}

TEST_CASE("a geo file is meshed with its hole and its physical surfaces and version 4.1 is read") {
  const Desk desk;
  desk.write("ring.geo",
             "SetFactory(\"OpenCASCADE\");\nDisk(1) = {0, 0, 0, 1};\nDisk(2) = {0, 0, 0, 0.4};\n"
             "BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};\nPhysical Surface(\"coarse sand\", 8) "
             "= {3};\n"
             "Mesh.MeshSizeMax = 0.15;\nMesh 2;\nSave \"text.msh\";\nMesh.Binary = 1;\nSave \"binary.msh\";\n");
  const MeshFile<2> ring = read_plane(desk / "ring.geo");
  CHECK_THAT(nodal_weights(ring.mesh).sum(), WithinRel(pi * 0.84, 0.01));
  CHECK(ring.mesh.element_count() ==
        2 * ring.mesh.node_count() - std::ranges::count(ring.mesh.on_boundary, true)); // Euler, with one hole
  for (const char* name : {"text.msh", "binary.msh"}) {
    const MeshFile<2> saved = read_plane(desk / name);
    CHECK(saved.mesh.elements == ring.mesh.elements);
    REQUIRE(saved.regions.size() == 1);
    CHECK(saved.regions[0].name == "coarse sand");
  }
}

TEST_CASE("each physical surface takes its own value") {
  const Desk desk;
  desk.write("a.msh", msh_text(fan_nodes, fan, "$PhysicalNames\n2\n2 1 \"sand\"\n2 2 \"clay\"\n$EndPhysicalNames\n"));
  const std::string study = "upscale study --table-only --mesh a.msh --refine 2 --out out --medium ";
  desk.succeeds(study + "x>y?10:0.5");
  const Values expected = desk.values("out");
  desk.succeeds(study + "sand=10,2=0.5");
  CHECK(desk.values("out") == expected);
  CHECK_THAT(desk.fails(2, study + "sand=10"), says("no value") && says("2 'clay'"));
  CHECK_THAT(desk.fails(2, study + "sand=1,mud=2"), says("no physical surface 'mud'"));
  CHECK_THAT(desk.fails(2, study + "sand=1,clay=0"), says("clay=0") && says("must be positive"));
}

TEST_CASE("a bad mesh is refused with its name and the cause") {
  const auto with_node = [](const std::string& centre) {
    std::vector<std::string> nodes = fan_nodes;
    nodes[4] = centre;
    return msh_text(nodes, fan);
  };
  const std::string good = msh_text(fan_nodes, fan);
  CHECK_THROWS_WITH(read_as("a.msh", with_node("57 2 1 0")),
                    says("a.msh: the element with the nodes 20, 35, 57") && says("degenerate"));
  CHECK_THROWS_WITH(read_as("a.msh", with_node("57 1 1 0.1")), says("node 57") && says("not planar"));
  CHECK_THROWS_WITH(read_as("a.msh", with_node("57 nan 1 0")), says("not finite"));
  CHECK_THROWS_WITH(read_as("a.msh", with_node("58 1 1 0")), says("a.msh: Gmsh cannot read it"));
  CHECK_THROWS_WITH(read_as("a.msh", msh_text(fan_nodes, {"1 2 0 1 10 20"})), says("no surface elements"));
  CHECK_THROWS_WITH(read_as("a.msh", msh_text(fan_nodes, {fan[0], "7 2 0 1 10 20 35 40 99"})), says("only triangles"));
  CHECK_THROWS_WITH(read_as("a.msh", good.substr(0, good.size() - 30)), says("cut short"));
  CHECK_THROWS_WITH(read_as("a.geo", "Point(1) = {0, 0"), says("a.geo: Gmsh cannot read it"));
  CHECK_THROWS_WITH(read_mesh_file("absent.msh"), says("absent.msh: cannot read"));
  const Desk desk;
  desk.write("a.msh", msh_text(fan_nodes, {fan[0]}));
  CHECK_THAT(desk.fails(2, "upscale build --mesh a.msh --medium 1 -o model"),
             says("a.msh") && says("no interior node"));
}

TEST_CASE("neither a false msh nor an options file beside a true one is run") {
  const Desk desk;
  const std::string script = fmt::format("Printf(\"ran\") > \"{}\";\n", (desk / "mark").string());
  desk.write("false.msh", script);
  CHECK_THROWS_WITH(read_mesh_file(desk / "false.msh"), says("not a Gmsh mesh"));
  desk.write("half.msh", "$MeshFormat\n2.2 0 8\n" + script + "$EndElements\n" + script);
  CHECK_THROWS_AS(read_mesh_file(desk / "half.msh"), std::invalid_argument);
  desk.write("true.msh", msh_text(fan_nodes, fan) + script);
  desk.write("true.msh.opt", script);
  CHECK(read_plane(desk / "true.msh").mesh.element_count() == 4);
  CHECK_FALSE(exists(desk / "mark"));

  // The script does leave its mark where it is allowed to run.
  desk.write("program.geo", script);
  CHECK_THROWS_WITH(read_mesh_file(desk / "program.geo"), says("no surface elements"));
  CHECK(exists(desk / "mark"));
}

TEST_CASE("a geo file gives the domain that Gmsh would save") {
  const std::string squares =
      "SetFactory(\"OpenCASCADE\");\nRectangle(1) = {0, 0, 0, 2, 2};\nRectangle(2) = {0.5, 0.5, 0, 1, 1};\n";
  const std::string holed =
      squares + "BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2};};\nPhysical Surface(1) = {3};\n";
  const auto area = [](const std::string& script) { return nodal_weights(read_as("a.geo", script).mesh).sum(); };
  CHECK_THAT(area(holed), WithinRel(3, 1e-12));
  CHECK_THAT(area(holed + "Mesh.ScalingFactor = 0.1;\n"), WithinRel(0.03, 1e-12));
  CHECK(read_as("a.geo", holed).warnings.empty());
  CHECK_THROWS_WITH(area(squares), says("overlap") && says("BooleanFragments"));
  CHECK_THROWS_WITH(area("Point(1) = {0, 0, 0}; Point(2) = {1, 1, 0}; Point(3) = {1, 0, 0}; Point(4) = {0, 1.3, 0};\n"
                         "Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};\nCurve Loop(1) = "
                         "{1:4}; Plane Surface(1) = {1};\n"),
                    says("Gmsh cannot read it") && !says("damaged"));
}

TEST_CASE("hanging and nearly coincident nodes are named") {
  std::vector<std::string> nodes = fan_nodes;
  nodes.emplace_back("58 1.0000001 1 0");
  CHECK_THAT(read_as("a.msh", msh_text(nodes, {fan[0], "2 2 1 1 20 35 58", fan[2], fan[3]})).warnings.at(0),
             says("cut"));
  CHECK_THAT(read_as("a.msh", msh_text(nodes, {"2 2 1 1 10 20 62", "2 2 1 1 10 62 57", fan[1], fan[2], fan[3]}))
                 .warnings.at(0),
             says("hang"));
}

TEST_CASE("sections may repeat and come in any order and partitions keep their groups") {
  const std::string shuffled = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Elements\n1\n1 2 2 1 1 1 2 "
                               "3\n$EndElements\n$Nodes\n2\n1 0 0 0\n2 1 0 0\n$EndNodes\n"
                               "$Nodes\n2\n3 1 1 0\n4 0 1 0\n$EndNodes\n$Elements\n1\n2 2 2 1 1 1 3 "
                               "4\n$EndElements\n$PhysicalNames\n1\n2 1 \"sand\"\n$EndPhysicalNames\n";
  const MeshFile<2> joined = read_as("a.msh", shuffled);
  CHECK(joined.mesh.element_count() == 2);
  CHECK(joined.regions.at(0).name == "sand");

  const Desk desk;
  desk.write("a.geo", "SetFactory(\"OpenCASCADE\");\nRectangle(1) = {0, 0, 0, 2, 2};\nPhysical Surface(\"sand\", 5) = "
                      "{1};\nPhysical Curve(\"west\", 6) = {4};\n"
                      "Mesh 2;\nPlugin(SimplePartition).NumSlicesX = 3;\nPlugin(SimplePartition).Run;\nSave "
                      "\"new.msh\";\nMesh.MshFileVersion = 2.2;\nSave \"old.msh\";\n");
  read_mesh_file(desk / "a.geo");
  CHECK_THAT(desk.read("new.msh"), says("$PartitionedEntities"));
  for (const std::string name : {"new.msh", "old.msh"})
    CHECK_THAT(desk.succeeds("upscale solve --medium sand=3 --boundary west=1 --boundary xmax=0 --mesh " + name),
               says(" 3 |") && !says("warning"));
}
