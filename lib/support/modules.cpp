#include "support/modules.hpp"

#include "support/input_error.hpp"

#include <dlfcn.h>

namespace upscaling {

bool is_built(const Module& module) { return exists(helper_folder() / module.file); }

void* module_function(const Module& module, const char* function) {
  if (!is_built(module)) throw Failure(fmt::format("this build has no {}. {}", module.file, module.advice));
  const Path file = helper_folder() / module.file;
  void* const handle = dlopen(file.c_str(), RTLD_NOW | (module.shares_symbols ? RTLD_GLOBAL : RTLD_LOCAL));
  void* const found = handle == nullptr ? nullptr : dlsym(handle, function);
  if (found == nullptr)
    throw Failure(fmt::format("{} cannot be loaded: {}. {}", module.file, dlerror(), module.advice));
  return found;
}

} // namespace upscaling
