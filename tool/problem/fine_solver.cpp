#include "problem/fine_solver.hpp"

#include "output/process.hpp"
#include "output/program.hpp"
#include "petsc_module.hpp"

#include <dlfcn.h>

namespace upscaling {
namespace {

// Beyond these a direct solve is the slower, or no longer fits CHOLMOD's indices.
constexpr double most_direct_in_3d = 50'000;
constexpr double most_direct_in_2d = 1e7;

const PetscBackend* loaded = nullptr;

int from_environment(std::initializer_list<const char*> names, int otherwise) {
  for (const char* name : names)
    if (const char* const text = std::getenv(name)) return static_cast<int>(parse_count(text).value_or(otherwise));
  return otherwise;
}

const PetscBackend* load() {
  Path module = program_folder() / UPSCALING_PETSC_MODULE;
  if (!exists(module)) module = program_folder() / module.filename();
  // MPI loads modules of its own, which need to see its symbols.
  void* const handle = dlopen(module.c_str(), RTLD_NOW | RTLD_GLOBAL);
  void* const start = handle == nullptr ? nullptr : dlsym(handle, "start_petsc");
  if (start == nullptr)
    throw std::runtime_error(
        fmt::format("PETSc cannot be loaded: {}. With --solver cholmod it is not needed", dlerror()));
  return loaded = reinterpret_cast<decltype(&start_petsc)>(start)();
}

} // namespace

const PetscBackend& petsc() {
  static const PetscBackend* const backend = load();
  return *backend;
}

void finish_petsc() {
  if (loaded != nullptr) loaded->finish();
}

Launch launch() {
  return {from_environment({"OMPI_COMM_WORLD_RANK", "PMI_RANK"}, 0),
          from_environment({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}, 1),
          std::max(from_environment({"OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS"}, 1), 1)};
}

FineSolver::FineSolver(Solver asked, int dimension, double unknowns)
    : iterative_(asked == Solver::automatic ? unknowns > (dimension == 2 ? most_direct_in_2d : most_direct_in_3d)
                                            : asked == Solver::petsc) {}

Factoriser FineSolver::factoriser() const {
  if (!iterative_) return {};
  return [tolerance = tolerance_](const SparseMatrix& matrix) -> LinearSolver {
    return [tolerance, solve = petsc().solver(matrix)](const Matrix& right_sides) {
      Matrix solutions(right_sides.rows(), right_sides.cols());
      for (int k = 0; k < solutions.cols(); ++k) solutions.col(k) = solve(right_sides.col(k), {*tolerance});
      return solutions;
    };
  };
}

} // namespace upscaling
