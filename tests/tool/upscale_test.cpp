// The shipped tool, as users run it.
#include "support.hpp"

#include "io/array/npy.hpp"
#include "io/model/model_file.hpp"
#include "tool/msh_writer.hpp"

TEST_CASE("a study of the paper's medium gives the experiment's keys and numbers") {
  const Desk desk;
  desk.succeeds("fractal --table-only --fine-level 5 --seed 3 --out experiment");
  desk.succeeds("upscale study --mesh disk --refine 2 --medium fractal --seed 3 --table-only --threads 1 --out study");
  const Values study = desk.values("study");
  for (const auto& [key, value] : desk.values("experiment"))
    if (!key.starts_with(reconstructed_prefix)) CHECK_THAT(study.at(key), WithinRel(value, 1e-9));
  CHECK(study.at("fine/enriched/energy") < study.at("fine/fem_deformed/energy"));
  CHECK_FALSE(study.contains("fine/spline/energy"));
}

TEST_CASE("a whole study draws its plots whatever the files are called") {
  const Desk desk;
  const std::string name = "it's `touch mark` $(touch mark) \"k\".csv";
  desk.write(name, rock_table(16));
  desk.succeeds("upscale study --cell-size 20,10 --coarsen 4", {"--medium", name, "--out", "o'; touch mark; '"});
  for (const char* file :
       {"medium.png", "sweep.png", "unknowns.png", "fine_convergence.png", "fine_errors.tex", "README.md"})
    CHECK(desk.files("o'; touch mark; '").contains(file));
  CHECK(desk.values("o'; touch mark; '").contains("rate/fine/spline/energy"));
  CHECK_FALSE(exists(desk / "mark"));
}

TEST_CASE("results hold for any unit of length and offset and permeability") {
  const Desk desk;
  const auto study = [&](double length, const Point<2>& offset, double unit) {
    Mesh<2> mesh = box_mesh<2>({0, 0}, {1, 1}, {4, 4});
    for (Point<2>& node : mesh.nodes) node = offset + length * node;
    desk.write("a.msh", msh_text(mesh));
    desk.write("k.csv", rock_table(16, unit));
    desk.succeeds("upscale study --mesh a.msh --medium k.csv --refine 3 --table-only --out out");
    Values values = desk.values("out");
    values["u_max"] *= unit / (length * length);
    std::erase_if(values, [](const auto& item) { return item.first.ends_with("H1"); });
    return values;
  };
  const Values expected = study(1, {0, 0}, 1);
  for (const Values& found : {study(1e-6, {0, 0}, 1), study(1e6, {0, 0}, 1e-18), study(1e-6, {0, 0}, 1e-18),
                              study(123.4, {512345.6, 6712345.6}, 1e-18)})
    for (const auto& [key, value] : expected) {
      INFO(key);
      CHECK_THAT(found.at(key), WithinRel(value, 1e-5));
    }
}

TEST_CASE("build takes the best method and solve and info tell the error") {
  const Desk desk;
  desk.write("k.csv", rock_table(16));
  const std::string problem = " --medium k.csv --cell-size 1 --coarsen 4 --refine 1 ";
  CHECK_THAT(desk.succeeds("upscale build -o model" + problem), says("probe error") && says("warning: expect errors"));
  const Model opened = load_model(desk / "model");
  const ModelFacts& model = opened.facts();
  const Values errors = under_prefix("probe_error/", model.values);
  CHECK(errors.size() == 7);
  for (const auto& [method, error] : errors) CHECK(errors.at(model.labels.at("method")) <= error);
  CHECK_THAT(desk.succeeds("upscale info model"),
             says("inverted triangles") && says("compression") && says(model.labels.at("method")));

  desk.succeeds("upscale study --table-only --load sin(x)*y --out out" + problem);
  const double error = desk.values("out").at("fine/" + model.labels.at("method") + "/energy");
  CHECK_THAT(desk.succeeds("upscale solve model --load sin(x)*y --load 0 --verify -o u.png"),
             says(fmt::format("{:.4g}", error)));
  CHECK(desk.read("u.png").starts_with("\x89PNG"));
}

TEST_CASE("a tolerance takes the coarsest level that meets it or fails") {
  const Desk desk;
  const std::string build =
      "upscale build --mesh disk --refine 3 --medium 2+sin(9*x) --method fem_deformed -o model --tolerance ";
  desk.succeeds(build + "0.2");
  CHECK(load_model(desk / "model").coarse_mesh()->node_count() == 289);
  desk.succeeds(build + "0.1");
  const Model opened = load_model(desk / "model");
  const ModelFacts& model = opened.facts();
  CHECK(opened.coarse_mesh()->node_count() == 1089);
  CHECK(model.values.at("probe_error") <= 0.1);
  const std::string before = desk.read("model");
  CHECK_THAT(desk.fails(1, build + "0.0001"), says("the best reached is"));
  CHECK((desk.read("model") == before));
  CHECK_THAT(desk.fails(1, "upscale solve model --load sin(60*x) --verify"), says("above the model's tolerance"));
}

TEST_CASE("loads from a file give what their formulas give") {
  const Desk desk;
  desk.succeeds("upscale build --mesh square --refine 1 --medium 1+x^2 --method fvm -o model");
  desk.succeeds("upscale export model --nodes nodes.npy");
  desk.succeeds("upscale solve model --load x --load y -o formulas.npy");
  desk.succeeds("upscale solve model --load nodes.npy -o file.npy");
  CHECK((desk.read("formulas.npy") == desk.read("file.npy")));
  desk.succeeds("upscale solve model --resolution coarse -o u.npy");
  CHECK(read_npy(load_source(desk / "u.npy")).shape == std::vector<std::size_t>{289, 1});
  desk.succeeds("upscale solve model -o u.csv");
  CHECK_THAT(desk.succeeds("upscale solve model --load u.csv"), says("Solved 1 load."));

  CHECK_THAT(desk.fails(2, "upscale solve model --load u.npy"), says("289 rows") && says("1089 fine nodes"));
  CHECK_THAT(desk.fails(2, "upscale solve model --load 1/x"), says("--load '1/x' at (0, "));
  CHECK_THAT(desk.fails(2, "upscale solve model --load absent.csv"), says("absent.csv: cannot read"));
  CHECK_THAT(desk.fails(2, "upscale solve model -o u.xlsx"), says(".vtu"));
  CHECK_THAT(desk.fails(2, "upscale solve model --load u.csv -o u.csv"), says("is an input"));
  CHECK_THAT(desk.fails(2, "upscale export model --matrix model"), says("is an input"));
}

TEST_CASE("bad input to upscale gets status 2 and writes nothing") {
  const Desk desk;
  desk.write("k.csv", rock_table(16));
  desk.write("nan.csv", "7,2,3\n4,nan,6\n7,8,-9\n");
  const std::string build = "upscale build -o model ";
  CHECK_THAT(desk.fails(2, build + "--mesh disk --medium nan.csv"),
             says("nan.csv: line 2, value 2: the coefficient is NaN"));
  CHECK_THAT(desk.fails(2, build + "--mesh disk --medium x"), says("--medium 'x' at (") && says("must be positive"));
  CHECK_THAT(desk.fails(2, build + "--mesh disk --medium 1+"), says("does not parse"));
  CHECK_THAT(desk.fails(2, build + "--mesh disk --medium 1 --refine 30"), says("limit"));
  CHECK_THAT(desk.fails(2, build + "--mesh disk --medium 1 --method spline"), says("rectangular"));
  CHECK_THAT(desk.fails(2, build + "--mesh disk --medium 1 --layer 2"), says("for a grid file"));
  CHECK_THAT(desk.fails(2, build + "--medium 1"), says("needs a --mesh"));
  CHECK_THAT(desk.fails(2, build + "--medium k.csv"), says("--cell-size"));
  CHECK_THAT(desk.fails(2, build + "--medium k.csv --cell-size 0,1"), says("not a positive number"));
  CHECK_THAT(desk.fails(2, build + "--medium k.csv --cell-size 1 --refine 30"), says("limit"));
  CHECK_THAT(desk.fails(2, build + "--medium k.csv --cell-size 1 --coarsen 16"), says("no interior node"));
  CHECK_THAT(desk.fails(2, "upscale study --mesh disk --medium 1 --load 0 --out ."), says("zero"));
  CHECK_THAT(desk.fails(2, "upscale info k.csv"), says("not a model file"));
  CHECK(desk.files(".").size() == 2);
  CHECK_THAT(desk.succeeds(build + "--mesh disk --refine 1 --medium nan.csv --floor 0.5"),
             says("2 values were raised"));
}

TEST_CASE("a fine mesh that is too coarse for the grid gets a warning") {
  const Desk desk;
  desk.write("k.csv", rock_table(16));
  desk.write("a.msh", msh_text(box_mesh<2>({0, 0}, {1, 1}, {4, 4})));
  const std::string study = "upscale study --mesh a.msh --medium k.csv --table-only --refine ";
  CHECK_THAT(desk.succeeds(study + "1"), says("too coarse") && says("--refine by 1"));
  CHECK_THAT(desk.succeeds(study + "2"), !says("warning"));
}
