// Starts PETSc, and shares lattices among the processes by its distributed grids.
#include "network/petsc/calls.hpp"

#include <petscdmda.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <set>

namespace upscaling {
namespace {

// Processes along each axis, with the least area between them. x is cut last, so that each reads whole rows of a file.
std::array<int, 3> process_grid(const std::array<int, 3>& sites, int processes) {
  constexpr double penalty_for_cutting_x = 100;
  std::array<int, 3> best{};
  double least = HUGE_VAL;
  for (int x = 1; x <= std::min(processes, sites[0]); ++x)
    for (int y = 1; y <= std::min(processes / x, sites[1]); ++y) {
      const int z = processes / (x * y);
      const double area = penalty_for_cutting_x * (x - 1) / sites[0] + 1.0 * y / sites[1] + 1.0 * z / sites[2];
      if (x * y * z != processes || z > sites[2] || area >= least) continue;
      least = area;
      best = {x, y, z};
    }
  return best;
}

class MpiCommunicator : public Communicator {
public:
  MpiCommunicator(const LatticeShape& shape, const std::array<int, 3>& processes) : Communicator(shape) {
    const DMBoundaryType ends = shape.periodic ? DM_BOUNDARY_PERIODIC : DM_BOUNDARY_NONE;
    DM grid = nullptr;
    check(DMDACreate3d(PETSC_COMM_WORLD, ends, shape.plane ? DM_BOUNDARY_NONE : ends, ends, DMDA_STENCIL_STAR,
                       shape.sites[0], shape.sites[1], shape.sites[2], processes[0], processes[1], processes[2], 1, 1,
                       nullptr, nullptr, nullptr, &grid));
    check(DMSetUp(grid));
    std::array<PetscInt, 6> corners{};
    check(DMDAGetCorners(grid, corners.data(), &corners[1], &corners[2], &corners[3], &corners[4], &corners[5]));
    const PetscMPIInt* around = nullptr; // 3 × 3 × 3, with this process in the middle
    constexpr int middle = 13;
    constexpr std::array strides{1, 3, 9};
    check(DMDAGetNeighbors(grid, &around));
    for (int axis = 0; axis < 3; ++axis) {
      own_.first[axis] = static_cast<int>(corners[axis]);
      own_.count[axis] = static_cast<int>(corners[3 + axis]);
      for (const int side : {0, 1})
        neighbours_[axis][side] =
            has_neighbour(axis, side) ? around[middle + (2 * side - 1) * strides[axis]] : MPI_PROC_NULL;
    }
    check(DMDestroy(&grid));
  }

  bool is_alone() const override { return false; }
  CellBox own() const final { return own_; }

  void exchange(int axis, int side, std::span<const std::byte> out, std::span<std::byte> in) const override {
    MPI_Sendrecv(out.data(), static_cast<int>(out.size()), MPI_BYTE, neighbours_[axis][side], 0, in.data(),
                 static_cast<int>(in.size()), MPI_BYTE, neighbours_[axis][1 - side], 0, PETSC_COMM_WORLD,
                 MPI_STATUS_IGNORE);
  }

  double sum(double value) const override { return reduced(value, MPI_SUM); }
  double max(double value) const override { return reduced(value, MPI_MAX); }

  double sum_before(double value) const override {
    double with_own = 0;
    MPI_Scan(&value, &with_own, 1, MPI_DOUBLE, MPI_SUM, PETSC_COMM_WORLD);
    return with_own - value;
  }

private:
  static double reduced(double value, MPI_Op operation) {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, operation, PETSC_COMM_WORLD);
    return value;
  }

  CellBox own_;
  std::array<std::array<int, 2>, 3> neighbours_{};
};

std::set<std::string> variable_names() {
  std::set<std::string> names;
  for (char** entry = environ; *entry != nullptr; ++entry) names.emplace(*entry, std::strcspn(*entry, "="));
  return names;
}

// Takes away what is added to the environment while it lasts. Open MPI adds settings that would break a later mpirun.
class CleanEnvironment {
public:
  CleanEnvironment() = default;
  CleanEnvironment(const CleanEnvironment&) = delete;
  CleanEnvironment& operator=(const CleanEnvironment&) = delete;
  ~CleanEnvironment() {
    for (const std::string& name : variable_names())
      if (!before_.contains(name)) unsetenv(name.c_str());
  }

private:
  std::set<std::string> before_ = variable_names();
};

// As far as Open MPI's launcher, or the lack of any, tells before MPI has started.
bool is_on_one_machine() {
  const char* const all = std::getenv("OMPI_COMM_WORLD_SIZE");
  const char* const here = std::getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
  if (all == nullptr) return std::getenv("PMIX_RANK") == nullptr && std::getenv("PMI_RANK") == nullptr;
  return here != nullptr && std::string_view(all) == here;
}

class Backend : public PetscBackend {
public:
  Backend() {
    const CleanEnvironment environment;
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);         // or it would start a daemon without mpirun
    if (is_on_one_machine()) setenv("OMPI_MCA_pml", "ob1", 0); // looking for a network takes a quarter of a second
    PETSC_MPI_THREAD_REQUIRED = MPI_THREAD_SERIALIZED;
    // -skip_petscrc counts only among the arguments, which PETSc keeps pointers to.
    static std::array<std::string, 3> words{"upscale", "-skip_petscrc", "-no_signal_handler"};
    static std::array<char*, 4> pointers{words[0].data(), words[1].data(), words[2].data(), nullptr};
    int count = 3;
    char** arguments = pointers.data();
    // MPI installs handlers of its own, which a host such as Python must not inherit.
    std::array<struct sigaction, 32> handlers{};
    for (int number = 1; number < 32; ++number) sigaction(number, nullptr, &handlers[number]);
    check(PetscInitialize(&count, &arguments, nullptr, nullptr));
    for (int number = 1; number < 32; ++number) sigaction(number, &handlers[number], nullptr);
    check(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr));
    MPI_Comm_rank(PETSC_COMM_WORLD, &processes_.rank);
    MPI_Comm_size(PETSC_COMM_WORLD, &processes_.size);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(PETSC_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &processes_.on_this_machine);
    MPI_Comm_free(&machine);
  }

  // At exit. One of several processes may be leaving after a failure, and must then not wait for the others. A forked
  // child shares its parent's session.
  ~Backend() override {
    int is_finalised = 0;
    MPI_Finalized(&is_finalised);
    const bool is_ours = !was_running_ && processes_.size == 1 && getpid() == starter_;
    if (is_ours && is_finalised == 0 && PetscFinalizeCalled == PETSC_FALSE) static_cast<void>(PetscFinalize());
  }
  Backend(const Backend&) = delete;
  Backend& operator=(const Backend&) = delete;

  Processes processes() const override { return processes_; }

  BoomerAmg boomer_amg(SparseMatrix& rows, bool shared) const override {
    return boomer_cycle(shared ? PETSC_COMM_WORLD : PETSC_COMM_SELF, rows);
  }

  std::unique_ptr<Communicator> share(const LatticeShape& shape) const override {
    const std::array<int, 3> processes = process_grid(shape.sites, processes_.size);
    return processes[0] == 0 ? nullptr : std::make_unique<MpiCommunicator>(shape, processes);
  }

  void add_up(std::vector<double>& values) const override {
    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_SUM, PETSC_COMM_WORLD);
  }

  void finish() const override { check(PetscFinalize()); }

private:
  Processes processes_;
  bool was_running_ = PetscInitializeCalled == PETSC_TRUE; // started by the host, which will also end it
  pid_t starter_ = getpid();
};

} // namespace

const PetscBackend* start_petsc() {
  static const Backend backend;
  return &backend;
}

} // namespace upscaling
