#pragma once

#include "output/program.hpp"

namespace upscaling {

// Shows how far a long run has come, and the time left at its pace so far. A short one shows nothing.
class Countdown {
public:
  explicit Countdown(std::string steps) : steps_(std::move(steps)) {}

  void operator()(int done, int planned) {
    const double now = seconds_so_far();
    if (now - last_ < 2 || done >= planned) return;
    last_ = now;
    progress(fmt::format("{} of {} {}; about {:.0f} s left", done, planned, steps_,
                         (now - start_) / done * (planned - done)));
  }

private:
  std::string steps_;
  double start_ = seconds_so_far();
  double last_ = start_;
};

} // namespace upscaling
