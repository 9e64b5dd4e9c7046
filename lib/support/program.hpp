// What every executable shares: its exit statuses, and how failures become one of them.
#pragma once

#include "support/input_error.hpp"

namespace upscaling {

enum ExitStatus : int { success = 0, check_failed = 1, bad_input = 2, run_failed = 3 };

// Prepares the process, runs `body`, and turns an exception into a message and a status.
int run_main(const char* name, const std::function<int()>& body, const Spelling& spelling = {}) noexcept;

double seconds_so_far();

// From now on this process prints only its failure; for all but the first under mpirun.
void keep_quiet();

// A line on standard error, with the time since the start.
void progress(std::string_view message);
void warn(std::string_view message);
// Text on standard output, as it is.
void print_text(std::string_view text);

} // namespace upscaling
