#include "report/provenance.hpp"

#include "commit.hpp"

#include <Eigen/Core>
#include <cholmod.h>
#include <fmt/format.h>

namespace upscaling {

Labels provenance() {
  const auto dotted = [](int major, int minor, int patch) { return fmt::format("{}.{}.{}", major, minor, patch); };
#ifdef EIGEN_VERSION_STRING // from version 5 on
  const std::string eigen = EIGEN_VERSION_STRING;
#else
  const std::string eigen = dotted(EIGEN_WORLD_VERSION, EIGEN_MAJOR_VERSION, EIGEN_MINOR_VERSION);
#endif
  return {{"version", UPSCALING_VERSION},
          {"commit", UPSCALING_COMMIT},
          {"compiler", UPSCALING_COMPILER},
          {"tuning", UPSCALING_TUNING},
          {"eigen", eigen},
          {"cholmod", dotted(CHOLMOD_MAIN_VERSION, CHOLMOD_SUB_VERSION, CHOLMOD_SUBSUB_VERSION)},
          {"fmt", dotted(FMT_VERSION / 10000, FMT_VERSION / 100 % 100, FMT_VERSION % 100)}};
}

} // namespace upscaling
