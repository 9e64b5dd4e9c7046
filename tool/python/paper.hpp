// Each object owns a share of all that it refers to.
#pragma once

#include "call.hpp"

namespace upscaling::python {

struct OwnedProblem {
  std::shared_ptr<const FineSpace<2>> space;
  std::shared_ptr<const FineProblem<2>> problem;
  double seconds; // that it took to make
};

} // namespace upscaling::python
