#include "network/petsc_backend.hpp"

#include "support/modules.hpp"
#include "support/text.hpp"

#include <atomic>

namespace upscaling {
namespace {

// MPI loads modules of its own, which need to see its symbols.
constexpr Module petsc_module{.file = "upscale-petsc.so",
                              .advice =
                                  "Install PETSc (Debian: libpetsc-real-dev) and build again, or give ⟦solver cholmod⟧",
                              .shares_symbols = true};

std::atomic<const PetscBackend*> running_backend = nullptr;

const PetscBackend* load_backend() {
  const auto start = reinterpret_cast<decltype(&start_petsc)>(module_function(petsc_module, "start_petsc"));
  running_backend = start();
  return running_backend;
}

// Under another MPI's launcher the variables count processes that ours never meets. So they say only whether to ask.
bool may_be_one_of_several() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    const char* const size = std::getenv(name);
    if (size != nullptr && parse_count(size).value_or(1) > 1) return true;
  }
  return std::getenv("PMIX_RANK") != nullptr && std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr;
}

} // namespace

bool has_petsc() { return is_built(petsc_module); }

const PetscBackend& petsc() {
  static const PetscBackend* const backend = load_backend();
  return *backend;
}

Processes mpi_processes() { return may_be_one_of_several() ? petsc().processes() : Processes(); }

void finish_mpi() {
  const PetscBackend* const backend = running_backend.exchange(nullptr);
  if (backend != nullptr) backend->finish();
}

} // namespace upscaling
