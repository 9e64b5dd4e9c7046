#pragma once

#include <functional>

namespace upscaling {

// Calls `work` with Gmsh running, silent, on one thread and without the user's settings.
// Its failures become std::runtime_error, and the locale that it changes is put back.
void with_gmsh(const std::function<void()>& work);

} // namespace upscaling
