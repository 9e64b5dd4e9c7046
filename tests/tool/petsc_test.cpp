#include "support.hpp"

#include "io/array/npy.hpp"
#include "tool/images.hpp"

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
    // Left to themselves, the processes each take whole networks. With a solver named, they share each network.
    const std::string solver = std::map<int, std::string>{{1, "petsc"}, {2, "auto"}, {3, "multigrid"}}.at(processes);
    const Completion run = with_environment(desk, mpirun(processes), fmt::format("{} --solver {}", line, solver));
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

TEST_CASE("PETSc's options and another MPI's variables cannot change an answer") {
  const Desk desk;
  desk.write("k.npy",
             to_npy({6, 6, 6}, voxels({6, 6, 6}, [](const Point<3>& p) { return p.x() < 0.5 ? 1e-15 : 3e-15; })));
  desk.write(".petscrc", "-ksp_type preonly\n");
  for (const std::vector<std::string>& variables :
       {std::vector<std::string>{"HOME=."}, {"PETSC_OPTIONS=-pc_type none"}, {"PMI_RANK=0", "PMI_SIZE=2"}}) {
    const Completion run =
        with_environment(desk, variables, "effective --medium k.npy --solver petsc --blocks 1,1,2 -o b.npy");
    INFO(run.output);
    REQUIRE(run.status == 0);
    CHECK(gap(Vector::Map(read_npy(load_source(desk / "b.npy")).values.data(), 6),
              1e-15 * Vector{{1.5, 1.5, 2, 2, 2, 2}}) < 1e-6);
  }
}
#endif
