// Starts PETSc, and shares lattices among the processes by its distributed grids.
#include "petsc/calls.hpp"

#include <petscdmda.h>

#include <algorithm>
#include <cstdlib>

namespace upscaling {
namespace {

// Processes along each axis, with the least area between them. x is cut last, so that each reads whole rows of a file.
std::array<int, 3> process_grid(const std::array<int, 3>& sites, int processes) {
  std::array<int, 3> best{};
  double least = HUGE_VAL;
  for (int x = 1; x <= std::min(processes, sites[0]); ++x)
    for (int y = 1; y <= std::min(processes / x, sites[1]); ++y) {
      const int z = processes / (x * y);
      const double area = 100.0 * (x - 1) / sites[0] + 1.0 * y / sites[1] + 1.0 * z / sites[2];
      if (x * y * z != processes || z > sites[2] || area >= least) continue;
      least = area;
      best = {x, y, z};
    }
  return best;
}

class DistributedTeam : public Team {
public:
  DistributedTeam(const LatticeShape& shape, const std::array<int, 3>& processes) : rim_in_z_(shape.dimension - 2) {
    const DMBoundaryType ends = shape.periodic ? DM_BOUNDARY_PERIODIC : DM_BOUNDARY_GHOSTED;
    check(DMDACreate3d(PETSC_COMM_WORLD, ends, ends, shape.dimension == 3 ? ends : DM_BOUNDARY_NONE, DMDA_STENCIL_BOX,
                       shape.sites[0], shape.sites[1], shape.sites[2], processes[0], processes[1], processes[2], 1, 1,
                       nullptr, nullptr, nullptr, &grid_));
    check(DMSetUp(grid_));
    check(DMCreateLocalVector(grid_, &with_rim_));
    check(DMCreateGlobalVector(grid_, &shared_));
    std::array<PetscInt, 6> corners{};
    check(DMDAGetCorners(grid_, corners.data(), &corners[1], &corners[2], &corners[3], &corners[4], &corners[5]));
    for (int axis = 0; axis < 3; ++axis) {
      own_.first[axis] = static_cast<int>(corners[axis]);
      own_.count[axis] = static_cast<int>(corners[3 + axis]);
    }
  }
  ~DistributedTeam() override {
    if (std::uncaught_exceptions() > 0) return; // these calls would wait for processes that have not failed
    VecDestroy(&with_rim_);
    VecDestroy(&shared_);
    DMDestroy(&grid_);
  }
  DistributedTeam(const DistributedTeam&) = delete;
  DistributedTeam& operator=(const DistributedTeam&) = delete;

  SiteBox own() const override { return own_; }

  void fill_rim(std::vector<double>& field) const override {
    // DMLocalToGlobal refuses a periodic axis that has one process.
    PetscScalar* own = nullptr;
    check(VecGetArray(shared_, &own));
    const auto [nx, ny, nz] = own_.count;
    for (std::ptrdiff_t k = 0; k < nz; ++k)
      for (std::ptrdiff_t j = 0; j < ny; ++j)
        std::copy_n(&field[((k + rim_in_z_) * (ny + 2) + j + 1) * (nx + 2) + 1], nx, own + (k * ny + j) * nx);
    check(VecRestoreArray(shared_, &own));
    check(VecPlaceArray(with_rim_, field.data()));
    check(DMGlobalToLocal(grid_, shared_, INSERT_VALUES, with_rim_));
    check(VecResetArray(with_rim_));
  }

  double sum(double value) const override {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, PETSC_COMM_WORLD);
    return value;
  }

  double sum_before(double value) const override {
    double with_own = 0;
    MPI_Scan(&value, &with_own, 1, MPI_DOUBLE, MPI_SUM, PETSC_COMM_WORLD);
    return with_own - value;
  }

  IterativeSolver solver(SparseMatrix& rows) const override {
    return multigrid_solver(PETSC_COMM_WORLD, rows, [&] { SparseMatrix().swap(rows); });
  }

private:
  int rim_in_z_;
  DM grid_ = nullptr;
  Vec with_rim_ = nullptr;
  Vec shared_ = nullptr;
  SiteBox own_;
};

class Backend : public PetscBackend {
public:
  Backend() {
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0); // without mpirun, Open MPI then starts no daemon
    PETSC_MPI_THREAD_REQUIRED = MPI_THREAD_SERIALIZED;
    check(PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr));
    check(PetscOptionsSetValue(nullptr, "-skip_petscrc", nullptr));
    check(PetscInitializeNoArguments());
    check(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr));
  }

  IterativeSolver solver(const SparseMatrix& matrix) const override {
    return multigrid_solver(PETSC_COMM_SELF, matrix, [] {});
  }

  std::unique_ptr<Team> share(const LatticeShape& shape) const override {
    int size = 1;
    MPI_Comm_size(PETSC_COMM_WORLD, &size);
    const std::array<int, 3> processes = process_grid(shape.sites, size);
    return processes[0] == 0 ? nullptr : std::make_unique<DistributedTeam>(shape, processes);
  }

  void add_up(std::vector<double>& values) const override {
    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_SUM, PETSC_COMM_WORLD);
  }

  void finish() const override { check(PetscFinalize()); }
};

} // namespace

const PetscBackend* start_petsc() {
  static const Backend backend;
  return &backend;
}

} // namespace upscaling
