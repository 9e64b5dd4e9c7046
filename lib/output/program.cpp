#include "output/program.hpp"

#include "output/memory.hpp"

#include <chrono>
#include <cstdio>
#include <cstdlib>

namespace upscaling {
namespace {

const auto start_time = std::chrono::steady_clock::now();
bool quiet = false;

int fail(const char* name, const char* message, ExitStatus status) {
  std::fflush(stdout);
  std::fprintf(stderr, "%s: %s\n", name, message);
  return status;
}

int status_of(const char* name, const std::function<int()>& body) {
  try {
    prepare_memory();
    return body();
  } catch (const std::invalid_argument& error) {
    return fail(name, error.what(), bad_input);
  } catch (const std::bad_alloc&) {
    return fail(name, "out of memory; try a coarser fine mesh, or fewer threads", run_failed);
  } catch (const std::exception& error) {
    return fail(name, error.what(), run_failed);
  }
}

} // namespace

int run_main(const char* name, const std::function<int()>& body) noexcept {
  const int status = status_of(name, body);
  if (!memory_is_limited()) return status;
  // At exit OpenBLAS waits for its own threads, which may be waiting for memory.
  std::fflush(nullptr);
  std::_Exit(status);
}

double seconds_so_far() { return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_time).count(); }

void keep_quiet() { quiet = std::freopen("/dev/null", "w", stdout) != nullptr; }

void progress(std::string_view message) {
  if (quiet) return;
  std::fflush(stdout);
  fmt::print(stderr, "[{:6.1f} s] {}\n", seconds_so_far(), message);
}

void warn(std::string_view message) {
  if (quiet) return;
  std::fflush(stdout);
  fmt::print(stderr, "warning: {}\n", message);
}

} // namespace upscaling
