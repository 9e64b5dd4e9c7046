#include "support.hpp"

#include "fuzz/readers.hpp"
#include "io/model/model_file.hpp"

namespace {

// upscale build --medium tests/fuzz/corpus/deck.grdecl --cell-size 2,1 --coarsen 2 --method mbfem, in version 1.
const Path version_1 = checkout / "tests/fixtures/version_1.model";

// The same medium and cell size, with --boundary xmin=y --boundary xmax:flux=2 --source 5,2 --unknowns 8, in version 2.
const Path version_2 = checkout / "tests/fixtures/version_2.model";

} // namespace

TEST_CASE("a model of format version 1 opens whole") {
  const Model opened = load_model(version_1);
  const NestedMeshes& model = *space_of(opened).nested;
  const auto& upscaled = std::get<UpscaledOperator>(space_of(opened).upscaled);
  CHECK(opened.facts().labels.at("method") == "mbfem");
  CHECK(model.coarse.node_count() == 12);
  CHECK(model.fine.node_count() == 35);
  CHECK(model.medium[0].diagonal() == Point<2>(1.5, 2));
  // What it holds is what today's code makes of its mesh and medium.
  const FineSpace<2> space(Hierarchy<2>{{model.coarse, model.fine}, {2}});
  const FineProblem<2> problem(space, model.medium);
  const CoarseLevel<2> level(problem, 0);
  CHECK(gap(upscaled.solve(ones(model.fine)), upscale(level, Method::mbfem).solve(ones(model.fine))) < 1e-10);
  CHECK(gap(model.tensors.row(5).reshaped<Eigen::RowMajor>(2, 2), upscaled_tensors(level, Method::mbfem)[5]) < 1e-10);
  CHECK(opened.facts().values.at("compression") == 7.5);
  CHECK((to_bytes(opened) == read_file(version_1)));
}

TEST_CASE("a model of format version 2 opens whole") {
  const Model opened = load_model(version_2);
  const ReducedSpace& model = space_of(opened);
  const auto& upscaled = std::get<EnrichedOperator>(model.upscaled);
  const auto problem = std::get<FlowProblem<2>>(flow_problem_of(opened.fine()));
  CHECK(upscaled.unknowns() == 8);
  CHECK(problem.coefficient()[0].diagonal() == Point<2>(1.5, 2));
  // What it holds is what today's code makes of its mesh and medium.
  CHECK(gap(model.lifts.at(0).own, problem.solve_boundary({[](const Point<2>& p) { return p.y(); }, {}})) < 1e-10);
  CHECK(gap(model.lifts.at(1).unit, problem.solve_boundary({{}, [](const Point<2>&) { return 1; }})) < 1e-10);
  EnrichedSolutions found;
  upscaled.solve(problem.weights(), found);
  const Vector u = found.values;
  CHECK_THAT(u.dot(problem.stiffness() * u), WithinRel(u.dot(problem.weights()), 1e-9));
  CHECK((to_bytes(opened) == read_file(version_2)));
}

TEST_CASE("a truncated or altered or newer model is refused") {
  const std::string whole = read_file(GENERATE(version_1, version_2));
  for (std::size_t at = 1; at < whole.size(); at += at < 30 ? 1 : 97) {
    REQUIRE_THROWS_WITH(read_model({"m", whole.substr(0, at)}), says("m: the model is truncated"));
    std::string altered = whole;
    altered[at] ^= 1;
    REQUIRE_THROWS_AS(read_model({"m", altered}), std::invalid_argument);
    if (at >= 20) REQUIRE_THROWS_WITH(read_model({"m", altered}), says("checksum"));
  }
  CHECK_THROWS_WITH(read_model({"m", whole + '\n'}), says("altered"));
  CHECK_THROWS_WITH(read_model({"m", std::string(whole).replace(8, 1, "\3")}), says("version 3") && says("newer"));
  CHECK_THROWS_WITH(read_model({"m", "1,2,3"}), says("not a model file"));
  // With a right checksum over a wrong body.
  CHECK_THROWS_WITH(read_model({"m", resealed(std::string(whole).replace(20, 4, "\xFF\xFF\xFF\xFF"))}),
                    says("not valid"));
}

TEST_CASE("the readers survive the fuzzer's corpus and its findings") {
  int accepted = 0;
  int files = 0;
  for (const auto& entry : std::filesystem::directory_iterator(checkout / "tests/fuzz/corpus")) {
    INFO(entry.path());
    REQUIRE_NOTHROW(accepted += feed_readers(read_file(entry.path())));
    ++files;
  }
  CHECK(files >= 5);
  CHECK(accepted >= 5);
}
