#pragma once

#include "report/values.hpp"

namespace upscaling {

// The version, commit, compiler, tuning and libraries of this build.
Labels provenance();

} // namespace upscaling
