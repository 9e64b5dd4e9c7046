#include "support/program.hpp"

#include "support/files.hpp"
#include "support/memory.hpp"

#include <dlfcn.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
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

// A mapped file has shrunk, or its disk has gone.
void end_by_lost_input(int /*number*/) {
  constexpr std::string_view message = "an input file was cut short while it was in use\n";
  remove_scratch_folders();
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, message.data(), message.size());
  std::_Exit(run_failed);
}

int status_of(const char* name, const std::function<int()>& body, const Spelling& spelling) {
  try {
    // The library holds OpenBLAS to one thread while it works. Our own programs need never give the others back.
    if (void* const set_threads = dlsym(RTLD_DEFAULT, "openblas_set_num_threads"))
      reinterpret_cast<void (*)(int)>(set_threads)(1);
    prepare_memory();
    clean_up_on_interrupts();
    std::signal(SIGBUS, end_by_lost_input);
    const int status = body();
    const bool is_printed = std::fflush(stdout) == 0 && std::ferror(stdout) == 0;
    return is_printed ? status : fail(name, "cannot write to standard output; is the disk full?", run_failed);
  } catch (const Error& error) {
    return fail(name, error.text(spelling).c_str(), bad_input);
  } catch (const Failure& error) {
    return fail(name, error.text(spelling).c_str(), run_failed);
  } catch (const std::invalid_argument& error) {
    return fail(name, error.what(), bad_input);
  } catch (const std::bad_alloc&) {
    return fail(name, "out of memory; try a coarser fine mesh, or fewer threads", run_failed);
  } catch (const std::exception& error) {
    return fail(name, error.what(), run_failed);
  }
}

} // namespace

int run_main(const char* name, const std::function<int()>& body, const Spelling& spelling) noexcept {
  const int status = status_of(name, body, spelling);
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

void print_text(std::string_view text) { fmt::print("{}", text); }

void warn(std::string_view message) {
  if (quiet) return;
  std::fflush(stdout);
  fmt::print(stderr, "warning: {}\n", message);
}

} // namespace upscaling
