#include "darcy/modules.hpp"

#include "output/input_error.hpp"
#include "output/text.hpp"
#include "petsc/backend.hpp"
#include "upscaling/context.hpp"

#include <dlfcn.h>

#include <atomic>

namespace upscaling {
namespace {

std::atomic<const PetscBackend*> started = nullptr;

} // namespace

void* module_function(const char* module, const char* function, const char* advice) {
  const Path file = helper_folder() / module;
  if (!exists(file)) throw Failure(fmt::format("this build has no {}. {}", module, advice));
  // MPI loads modules of its own, which need to see its symbols.
  void* const handle = dlopen(file.c_str(), RTLD_NOW | (file.stem() == "upscale-petsc" ? RTLD_GLOBAL : RTLD_LOCAL));
  void* const found = handle == nullptr ? nullptr : dlsym(handle, function);
  if (found == nullptr) throw Failure(fmt::format("{} cannot be loaded: {}. {}", module, dlerror(), advice));
  return found;
}

bool has_petsc() { return exists(helper_folder() / "upscale-petsc.so"); }

const PetscBackend& petsc() {
  static const PetscBackend* const backend = started = reinterpret_cast<decltype(&start_petsc)>(
      module_function("upscale-petsc.so", "start_petsc",
                      "Install PETSc (Debian: libpetsc-real-dev) and build again, or give ⟦solver cholmod⟧"))();
  return *backend;
}

// The variables say only whether to ask. Under another MPI's launcher they count processes that ours never meets.
Processes mpi_processes() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"})
    if (const char* const size = std::getenv(name); size != nullptr && parse_count(size).value_or(1) > 1)
      return petsc().processes();
  return std::getenv("PMIX_RANK") != nullptr && std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr ? petsc().processes()
                                                                                               : Processes();
}

void finish_mpi() {
  if (const PetscBackend* const backend = started.exchange(nullptr)) backend->finish();
}

} // namespace upscaling
