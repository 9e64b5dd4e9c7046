#pragma once

#include "output/values.hpp"

namespace upscaling {

// The version, commit, compiler, tuning and libraries of this build.
Labels provenance();

} // namespace upscaling
