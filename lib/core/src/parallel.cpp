#include "upscaling/parallel.hpp"

#include "upscaling/types.hpp"

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <exception>
#include <thread>
#include <vector>

namespace upscaling {
namespace {

std::atomic<int> requested_threads = 0;
thread_local bool inside_parallel_for = false;

int available_threads() { return inside_parallel_for ? 1 : thread_count(); }

} // namespace

void set_thread_count(int count) { requested_threads = count; }

int thread_count() {
  static const int cores = std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
  return requested_threads > 0 ? requested_threads.load() : cores;
}

void parallel_for(int count, const std::function<void(int)>& task) {
  const int threads = std::min(count, available_threads());
  if (threads <= 1) {
    for (int index = 0; index < count; ++index) task(index);
    return;
  }
  std::atomic<int> next = 0;
  std::vector<std::exception_ptr> failures(count);
  const auto work = [&] {
    inside_parallel_for = true;
    for (int index = next++; index < count; index = next++) {
      try {
        task(index);
      } catch (...) {
        failures[index] = std::current_exception();
        next = count;
      }
    }
    inside_parallel_for = false;
  };
  {
    std::vector<std::jthread> helpers(threads - 1);
    for (std::jthread& helper : helpers) helper = std::jthread(work);
    work();
  }
  for (const std::exception_ptr& failure : failures)
    if (failure) std::rethrow_exception(failure);
}

void parallel_ranges(int count, const std::function<void(int, int)>& task) {
  const int ranges = std::min(count, available_threads());
  const auto start = [&](std::int64_t range) { return static_cast<int>(range * count / ranges); };
  parallel_for(ranges, [&](int range) { task(start(range), start(range + 1)); });
}

} // namespace upscaling
