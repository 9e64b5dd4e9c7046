// What every executable shares: its exit statuses, and how failures become one of them.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <functional>
#include <stdexcept>

namespace upscaling {

enum ExitStatus : int { success = 0, check_failed = 1, bad_input = 2, run_failed = 3 };

// The user can put this right. The library reports bad input by the same base class.
class InputError : public std::invalid_argument {
public:
  template <class... Arguments>
  explicit InputError(fmt::format_string<Arguments...> format, Arguments&&... arguments)
      : std::invalid_argument(fmt::format(format, std::forward<Arguments>(arguments)...)) {}
};

// Prepares the process, runs `body`, and turns an exception into a message and a status.
int run_main(const char* name, const std::function<int()>& body) noexcept;

double seconds_so_far();

// From now on this process prints only its failure; for all but the first under mpirun.
void keep_quiet();

// A line on standard error, with the time since the start.
void progress(std::string_view message);
void warn(std::string_view message);

} // namespace upscaling
