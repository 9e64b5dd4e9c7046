// The shipped executables, as users run them.
#include "support.hpp"

TEST_CASE("the trigonometric run gives eight of the paper's numbers to every digit") {
  const Desk desk;
  CHECK_THAT(desk.succeeds("trigonometric --table-only"), says("agree with the stored") && says("L1 paper"));
  const Values ours = desk.values("figures/trigonometric");
  const Values paper = read_published(checkout / "reference_results/published.json", "trigonometric");
  for (const char* key : {"eta_min", "coarse/fem_xi/L1", "coarse/fem_xi/L2", "coarse/fem_xi/Linf", "coarse/fem_xi/H1",
                          "fine/fem_xi/L1", "fine/fem_xi/L2", "fine/fem_xi/Linf"})
    CHECK_THAT(ours.at(key), WithinAbs(paper.at(key), 5e-5));
  CHECK_THAT(desk.read("figures/trigonometric/results.json"),
             says("\"commit\"") && says("\"compiler\"") && says("\"fine_level\": 7"));
}

TEST_CASE("a value that is high or low or NaN or missing or extra fails the run") {
  const Desk desk;
  Reference stored = read_reference(checkout / "reference_results/trigonometric.json");
  stored.values["u_max"] *= 1 - 1e-5;
  stored.values["eta_min"] *= 1 + 1e-5;
  stored.values["nu_star"] = std::nan("");
  stored.values["invented"] = 4;
  stored.values.erase("eta_max");
  desk.write("stored/trigonometric.json", to_json(stored));
  CHECK_THAT(desk.fails(1, "trigonometric --table-only --reference stored"),
             says("u_max is high: stored 0.1340508") && says("eta_min is low") && says("nu_star is not finite") &&
                 says("invented is missing") && says("eta_max is extra") && says("5 of the checks failed"));
  CHECK(desk.read("stored/trigonometric.json") == to_json(stored));
}

TEST_CASE("bad usage gets status 2 and leaves earlier output whole") {
  const Desk desk;
  desk.write("out/coarse_errors.csv", "old");
  desk.write("file", "");
  const std::string run = "trigonometric --out out ";
  CHECK_THAT(desk.fails(2, run + "--frobnicate"), says("--frobnicate"));
  CHECK_THAT(desk.fails(2, run + "--seed 2"), says("--seed"));
  CHECK_THAT(desk.fails(2, run + "--fine-level 30"), says("from 0 to 10"));
  CHECK_THAT(desk.fails(2, run + "--coarse-level -1"), says("--coarse-level"));
  CHECK_THAT(desk.fails(2, run + "--fine-level 2"), says("is finer than"));
  CHECK_THAT(desk.fails(2, run + "--threads 0"), says("--threads"));
  CHECK_THAT(desk.fails(2, run + "--reference nowhere"), says("nowhere/trigonometric.json"));
  for (const char* damaged :
       {"", R"({"values": {"a": 1)", "[]", R"({"values": {"a": "1"}})", R"({"values": {"a": 1, "a": 2}})"}) {
    desk.write("stored/trigonometric.json", damaged);
    CHECK_THAT(desk.fails(2, run + "--reference stored"), says("stored/trigonometric.json: damaged"));
  }
  CHECK_THAT(desk.fails(2, "trigonometric --out file/below"), says("file/below: cannot create"));
  const Completion bare =
      run_command({"/usr/bin/env", {"PATH=/nowhere", program_folder() / "trigonometric", "--out", desk / "out"}});
  CHECK(bare.status == 2);
  CHECK_THAT(bare.output, says("gnuplot is not on the PATH"));
  CHECK(desk.files("out") == Files{{"coarse_errors.csv", "old"}});
}

TEST_CASE("other parameters never overwrite the committed figures") {
  const Desk desk;
  desk.write("reference_results/published.json", read_file(checkout / "reference_results/published.json"));
  CHECK_THAT(desk.succeeds("fractal --table-only --fine-level 4 --seed 2"),
             says("no stored values apply") && !says("L1 paper"));
  CHECK(exists(desk / "runs/fractal/results.json"));
  CHECK_THAT(desk.fails(2, "fractal --seed 2 --out runs/../figures/fractal"), says("committed figures"));
  CHECK_FALSE(exists(desk / "figures"));
}

TEST_CASE("a whole run gives the same bytes on any number of threads") {
  const Desk desk;
  const std::string run = "fourier --fine-level 4 --coarse-level 2 --realisations 3 ";
  desk.succeeds(run + "--threads 1 --out one");
  desk.succeeds(run + "--threads 3 --out three");
  CHECK(desk.files("one").contains("fine_convergence.png"));
  CHECK((desk.files("one") == desk.files("three")));
}

TEST_CASE("a rerun replaces what has changed by more than round-off and nothing else") {
  const Desk desk;
  const std::string run = "transport --fine-level 3 --coarse-level 1 --out out";
  desk.succeeds(run);
  const Files first = desk.files("out");
  const std::string picture = first.at("exit_times.png") + "drawn elsewhere";
  desk.write("out/exit_times.png", picture);
  desk.write("out/README.md", first.at("README.md") + "1");
  desk.succeeds(run);
  CHECK(desk.read("out/README.md") == first.at("README.md"));
  CHECK((desk.read("out/exit_times.png") == picture));
  desk.write("out/exit_times.gp", "another script");
  desk.succeeds(run);
  CHECK((desk.files("out") == first));
}

TEST_CASE("the drivers run whole on small meshes") {
  const Desk desk;
  const std::string run = GENERATE(
      "trigonometric --fine-level 0 --coarse-level 0", "channel --fine-level 3 --realisations 2",
      "fractal --fine-level 3 --coarse-level 1 --realisations 1",
      "percolation --fine-level 2 --coarse-level 1 --realisations 2", "splines --fine-level 3 --realisations 2",
      "compensation --fine-level 3 --coarse-level 2", "rivals --fine-level 3 --coarse-level 1 --media fourier,channel",
      "evolution --fine-level 3 --coarse-level 1 --media fractal", "multiresolution --fine-level 3",
      "transport --fine-level 3 --coarse-level 1");
  desk.succeeds(run + " --out out");
  CHECK_THAT(desk.read("out/README.md"), says(".png)"));
}

// The sanitizers would take minutes over the five full runs of the first test, and need terabytes of address space,
// which the second denies.
#ifndef __SANITIZE_ADDRESS__
TEST_CASE("reproduce goes on after a failure and its check of the figures can fail") {
  const Desk desk;
  desk.succeeds("reproduce trigonometric --update-references --reference stored");
  CHECK_THAT(desk.succeeds("reproduce trigonometric --verify --reference stored"), says("up to date"));

  std::string table = desk.read("figures/trigonometric/coarse_errors.md");
  desk.write("figures/trigonometric/coarse_errors.md", table.replace(table.find("0.0597"), 6, "0.0598"));
  CHECK_THAT(desk.fails(1, "reproduce trigonometric --verify --reference stored"),
             says("STALE") && says("coarse_errors.md"));
  CHECK(desk.read("figures/trigonometric/coarse_errors.md") == table);

  Reference stored = read_reference(desk / "stored/trigonometric.json");
  stored.verdicts["eta_min"] = "ours larger";
  desk.write("stored/trigonometric.json", to_json(stored));
  CHECK_THAT(desk.fails(2, "reproduce channel trigonometric --reference stored"),
             says("BAD INPUT") && says("CHECK FAILED") && says("verdict eta_min is changed"));
  CHECK_THAT(desk.succeeds("reproduce trigonometric --update-references --reference stored"),
             says("stored ours larger, found matches"));
  CHECK(read_reference(desk / "stored/trigonometric.json").verdicts.at("eta_min") == "matches");
}

TEST_CASE("under a cap on memory a run ends and either succeeds or says so") {
  const Desk desk;
  for (const char* cap : {"--as=400000000", "--as=700000000", "--as=1270000000"}) {
    const Completion run = run_command({"/usr/bin/timeout",
                                        {"100", "prlimit", cap, "env", "OPENBLAS_NUM_THREADS=2",
                                         program_folder() / "trigonometric", "--table-only", "--out", desk / "out"}});
    INFO(cap << '\n' << run.output);
    CHECK((run.status == 0 || (run.status == 3 && says("out of memory").match(run.output))));
  }
}
#endif
