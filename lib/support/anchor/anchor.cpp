// Our libraries are static, and so have no place of their own. This one function is a shared library for that reason.
#include "support/modules.hpp"

#include <dlfcn.h>

namespace upscaling {
namespace {

Path own_folder() {
  Dl_info found{};
  if (dladdr(reinterpret_cast<void*>(&own_folder), &found) == 0) return {};
  std::error_code ignored;
  return canonical(Path(found.dli_fname), ignored).parent_path();
}

const Path folder = own_folder(); // now, since the name may be relative to a current folder that changes

} // namespace

Path helper_folder() { return folder / "metric-upscaling"; }

} // namespace upscaling
