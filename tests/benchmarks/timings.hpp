// Registers work with Google Benchmark, and keeps the median time of each piece.
#pragma once

#include "report/values.hpp"

#include <vector>

#include <functional>

namespace upscaling {

double seconds_of(const std::function<void()>& work);

// `work` is called `calls` times in each of `repetitions` samples, which are interleaved with those of all other work.
void time_work(const std::string& name, int repetitions, int calls, const std::function<void()>& work);
// For work that times itself, and returns the seconds.
void time_reported(const std::string& name, int repetitions, const std::function<double()>& work);

// Runs what the command line selects. Gives the seconds per call, by name.
Values run_timings(std::vector<std::string> arguments);

} // namespace upscaling
