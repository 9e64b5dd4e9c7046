#include "network/petsc/calls.hpp"

#include <petscksp.h>

#include <sys/mman.h>

#include <mutex>

namespace upscaling {
namespace {

std::mutex one_at_a_time; // PETSc serves one thread

// BoomerAMG's own defaults suit the plane. One level of aggressive coarsening shortens the set-up, which is the part
// that gains least from more processes. PETSC_OPTIONS overrules these, but cannot put another method in its place.
void set_defaults() {
  check(PetscOptionsClearValue(nullptr, "-pc_type"));
  const std::initializer_list<std::array<const char*, 2>> settings{{"coarsen_type", "HMIS"},
                                                                   {"interp_type", "ext+i"},
                                                                   {"P_max", "4"},
                                                                   {"strong_threshold", "0.5"},
                                                                   {"agg_nl", "1"},
                                                                   {"relax_type_down", "l1-Gauss-Seidel"},
                                                                   {"relax_type_up", "backward-l1-Gauss-Seidel"},
                                                                   {"no_CF", "true"}};
  for (const auto& [name, value] : settings) {
    const std::string option = std::string("-pc_hypre_boomeramg_") + name;
    PetscBool given = PETSC_FALSE;
    check(PetscOptionsHasName(nullptr, nullptr, option.c_str(), &given));
    if (given == PETSC_FALSE) check(PetscOptionsSetValue(nullptr, option.c_str(), value));
  }
}

// hypre ends the process if it runs out of memory. So we try first whether what it will need can be had.
void check_room(double entries) {
  constexpr double bytes_per_entry = 48; // of the matrix; measured for the set-up, and rounded up
  const auto bytes = static_cast<std::size_t>(bytes_per_entry * entries) + (std::size_t{16} << 20);
  void* const room = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (room == MAP_FAILED) throw std::bad_alloc();
  munmap(room, bytes);
}

class BoomerCycle {
public:
  BoomerCycle() = default;
  ~BoomerCycle() {
    if (std::uncaught_exceptions() > 0 && shared_) return; // these calls would wait for processes that have not failed
    const std::scoped_lock turn(one_at_a_time);
    PCDestroy(&cycle_);
    VecDestroy(&load_);
    VecDestroy(&result_);
    MatDestroy(&matrix_);
  }
  BoomerCycle(const BoomerCycle&) = delete;
  BoomerCycle& operator=(const BoomerCycle&) = delete;

  void set_up(MPI_Comm communicator, SparseMatrix& rows) {
    const std::scoped_lock turn(one_at_a_time);
    shared_ = communicator != PETSC_COMM_SELF;
    const auto entries = static_cast<double>(rows.nonZeros());
    copy(communicator, rows);
    SparseMatrix().swap(rows);
    set_defaults();
    check(MatCreateVecs(matrix_, &result_, &load_));
    check(PCCreate(communicator, &cycle_));
    check(PCSetOperators(cycle_, matrix_, matrix_));
    check(PCSetType(cycle_, PCHYPRE));
    check(PCSetFromOptions(cycle_));
    check_room(entries);
    check(PCSetUp(cycle_));
  }

  Vector apply(const Vector& load) {
    const std::scoped_lock turn(one_at_a_time);
    Vector result = Vector::Zero(load.size());
    check(VecPlaceArray(load_, load.data()));
    check(VecPlaceArray(result_, result.data()));
    check(PCApply(cycle_, load_, result_));
    check(VecResetArray(load_));
    check(VecResetArray(result_));
    return result;
  }

private:
  void copy(MPI_Comm communicator, const SparseMatrix& rows) {
    const auto count = static_cast<PetscInt>(rows.rows());
    const std::vector<PetscInt> starts(rows.outerIndexPtr(), rows.outerIndexPtr() + count + 1);
    const std::vector<PetscInt> columns(rows.innerIndexPtr(), rows.innerIndexPtr() + rows.nonZeros());
    check(MatCreate(communicator, &matrix_));
    check(MatSetSizes(matrix_, count, count, PETSC_DETERMINE, PETSC_DETERMINE));
    check(MatSetType(matrix_, MATAIJ));
    // Only the one for the number of processes acts.
    check(MatSeqAIJSetPreallocationCSR(matrix_, starts.data(), columns.data(), rows.valuePtr()));
    check(MatMPIAIJSetPreallocationCSR(matrix_, starts.data(), columns.data(), rows.valuePtr()));
  }

  bool shared_ = false;
  Mat matrix_ = nullptr;
  Vec load_ = nullptr;
  Vec result_ = nullptr;
  PC cycle_ = nullptr;
};

} // namespace

BoomerAmg boomer_cycle(MPI_Comm communicator, SparseMatrix& rows) {
  const auto cycle = std::make_shared<BoomerCycle>();
  cycle->set_up(communicator, rows);
  PetscInt most_steps = 1000;
  const std::scoped_lock turn(one_at_a_time);
  check(PetscOptionsGetInt(nullptr, nullptr, "-ksp_max_it", &most_steps, nullptr));
  return {.apply = [cycle](const Vector& load) { return cycle->apply(load); },
          .most_steps = static_cast<int>(most_steps)};
}

} // namespace upscaling
