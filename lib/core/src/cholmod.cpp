#include "solvers.hpp"

#include <cholmod.h>
#include <dlfcn.h>

#include <memory>
#include <mutex>
#include <stdexcept>
#include <string>

namespace upscaling {
namespace {

// CHOLMOD's settings and scratch space. Every call has its own, so that threads share only what they read.
class Workspace {
public:
  Workspace() {
    cholmod_start(&common_);
    common_.supernodal = CHOLMOD_SUPERNODAL;
    common_.print = 0;
  }
  ~Workspace() { cholmod_finish(&common_); }
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;

  cholmod_common* get() { return &common_; }

  void check() const {
    if (common_.status == CHOLMOD_OUT_OF_MEMORY) throw std::bad_alloc();
    if (common_.status == CHOLMOD_TOO_LARGE)
      throw std::runtime_error(
          "the mesh is too large for the direct solver: its factor would overflow CHOLMOD's 32-bit indices");
    if (common_.status == CHOLMOD_NOT_POSDEF)
      throw std::runtime_error("the stiffness matrix is not positive definite: the coefficient is indefinite, or its "
                               "contrast is beyond double precision");
    if (common_.status < CHOLMOD_OK)
      throw std::runtime_error("CHOLMOD failed with status " + std::to_string(common_.status));
  }

private:
  SerialBlas serial_;
  cholmod_common common_{};
};

std::shared_ptr<cholmod_factor> own(cholmod_factor* factor) {
  return {factor, [](cholmod_factor* owned) { cholmod_free_factor(&owned, Workspace().get()); }};
}

// CHOLMOD only reads its inputs, but does not declare them const.
cholmod_sparse view_symmetric(const SparseMatrix& matrix) {
  cholmod_sparse view{};
  view.nrow = view.ncol = matrix.rows();
  view.nzmax = matrix.nonZeros();
  view.p = const_cast<int*>(matrix.outerIndexPtr());
  view.i = const_cast<int*>(matrix.innerIndexPtr());
  view.x = const_cast<double*>(matrix.valuePtr());
  view.stype = view.sorted = view.packed = 1;
  view.itype = CHOLMOD_INT;
  view.xtype = CHOLMOD_REAL;
  view.dtype = CHOLMOD_DOUBLE;
  return view;
}

Matrix back_substitute(cholmod_factor* factor, const Matrix& right_sides) {
  cholmod_dense view{};
  view.nrow = view.d = right_sides.rows();
  view.ncol = right_sides.cols();
  view.nzmax = right_sides.size();
  view.x = const_cast<double*>(right_sides.data());
  view.xtype = CHOLMOD_REAL;
  view.dtype = CHOLMOD_DOUBLE;
  Matrix solutions(right_sides.rows(), right_sides.cols());
  Workspace workspace;
  cholmod_dense* result = cholmod_solve(CHOLMOD_A, factor, &view, workspace.get());
  workspace.check();
  std::copy_n(static_cast<const double*>(result->x), solutions.size(), solutions.data());
  cholmod_free_dense(&result, workspace.get());
  return solutions;
}

// A number of threads that a library keeps. It is looked up by name, so that any BLAS and any CHOLMOD will link.
class Setting {
public:
  Setting(const char* getter, const char* setter)
      : get_(reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, getter))),
        set_(reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT, setter))) {}

  // Returns the value before.
  int exchange(int value) const {
    const int before = get_ == nullptr || set_ == nullptr ? value : get_();
    if (before != value) set_(value);
    return before;
  }

private:
  int (*get_)();
  void (*set_)(int);
};

struct ThreadSettings {
  Setting blas{"openblas_get_num_threads", "openblas_set_num_threads"};
  // These two belong to the calling thread. The first overrules CHOLMOD, which asks for four threads. The OpenMP build
  // of OpenBLAS reads the second, and would wait for ever for the threads that the first denies it.
  Setting active_levels{"omp_get_max_active_levels", "omp_set_max_active_levels"};
  Setting team{"omp_get_max_threads", "omp_set_num_threads"};
  std::mutex lock;
  int holders = 0;
  int blas_before = 1;
};

ThreadSettings& thread_settings() {
  static ThreadSettings settings;
  return settings;
}

} // namespace

SerialBlas::SerialBlas()
    : active_levels_(thread_settings().active_levels.exchange(0)), team_(thread_settings().team.exchange(1)) {
  ThreadSettings& settings = thread_settings();
  const std::scoped_lock turn(settings.lock);
  if (settings.holders++ == 0) settings.blas_before = settings.blas.exchange(1);
}

SerialBlas::~SerialBlas() {
  ThreadSettings& settings = thread_settings();
  const std::scoped_lock turn(settings.lock);
  if (--settings.holders == 0) settings.blas.exchange(settings.blas_before);
  settings.team.exchange(team_);
  settings.active_levels.exchange(active_levels_);
}

Factoriser cholmod_factoriser(const SparseMatrix& pattern, std::vector<int> order) {
  // With no order given, CHOLMOD may call METIS, which keeps its random numbers and its signal handlers in globals.
  static std::mutex metis;
  const auto turn = order.empty() ? std::unique_lock(metis) : std::unique_lock<std::mutex>();
  Workspace analysis;
  if (!order.empty()) {
    analysis.get()->nmethods = 1;
    analysis.get()->method[0].ordering = CHOLMOD_GIVEN;
    // Every supernode costs several calls of BLAS and of the OpenMP runtime, and each call takes a lock that our
    // threads share. So small ones are merged, at the price of stored zeros; more freely where memory is no concern.
    const std::size_t columns = pattern.rows() < 100000 ? 32 : 8;
    std::ranges::copy(std::array{columns, columns + 24, columns + 56}, analysis.get()->nrelax);
    analysis.get()->zrelax[1] = 0.3;
  }
  cholmod_sparse structure = view_symmetric(pattern);
  const auto symbolic =
      own(cholmod_analyze_p(&structure, order.empty() ? nullptr : order.data(), nullptr, 0, analysis.get()));
  analysis.check();

  return [symbolic](const SparseMatrix& matrix) -> LinearSolver {
    Workspace workspace;
    const auto factor = own(cholmod_copy_factor(symbolic.get(), workspace.get()));
    workspace.check();
    cholmod_sparse view = view_symmetric(matrix);
    cholmod_factorize(&view, factor.get(), workspace.get());
    workspace.check();
    return [factor](const Matrix& right_sides) { return back_substitute(factor.get(), right_sides); };
  };
}

} // namespace upscaling
