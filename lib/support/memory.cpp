#include "support/memory.hpp"

#include "support/input_error.hpp"
#include "upscaling/types.hpp"

#include <dlfcn.h>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cmath>
#include <fstream>
#include <vector>

namespace upscaling {
namespace {

int most_threads = 1 << 20;

// The number after `label` in a file of the kernel's, or its first if there is no label; infinite if there is none.
double kernel_number(const char* file, const std::string& label = "") {
  std::ifstream text(file);
  for (std::string word; word != label && text >> word;) continue;
  double number = 0;
  return text >> number ? number : HUGE_VAL;
}

double cap(decltype(RLIMIT_AS) resource) {
  rlimit limit{};
  getrlimit(resource, &limit);
  return limit.rlim_cur == RLIM_INFINITY ? HUGE_VAL : static_cast<double>(limit.rlim_cur);
}

double room_under_caps() {
  if (!memory_is_limited()) return HUGE_VAL;
  return std::min(cap(RLIMIT_AS) - 1024 * kernel_number("/proc/self/status", "VmSize:"),
                  cap(RLIMIT_DATA) - 1024 * kernel_number("/proc/self/status", "VmData:"));
}

// Fresh pages cost as much as the arithmetic on them, above all in a virtual machine. So the heap keeps what is freed,
// and asks for huge pages.
void tune_allocator() {
#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)
  if (kernel_number("/proc/sys/vm/overcommit_memory") == 2) return; // address space is then as dear as memory
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
  mallopt(M_TOP_PAD, 64 << 20); // the size of other threads' heaps, which are then kept too
  char* const old_end = static_cast<char*>(sbrk(0));
  void* volatile const reserve = std::malloc(sysconf(_SC_PHYS_PAGES) / 2 * sysconf(_SC_PAGESIZE)); // is never touched
  madvise(old_end, static_cast<char*>(sbrk(0)) - old_end, MADV_HUGEPAGE);
  std::free(reserve);
#endif
}

// OpenBLAS maps a buffer of 128 MB for each thread that calls it, and if that fails it tries again for ever. So the
// buffers are taken now, while we can still tell that they fit. OpenBLAS keeps them when they are freed.
void reserve_blas_buffers() {
  constexpr double buffer = 140e6;
  const auto take = reinterpret_cast<void* (*)(int)>(dlsym(RTLD_DEFAULT, "blas_memory_alloc"));
  const auto give_back = reinterpret_cast<void (*)(void*)>(dlsym(RTLD_DEFAULT, "blas_memory_free"));
  if (take == nullptr || give_back == nullptr) return;
  usleep(50000); // its own threads, which start with the program, take theirs first
  const double room = room_under_caps();
  if (room < buffer) throw std::bad_alloc();
  most_threads =
      static_cast<int>(std::clamp(room / 3 / buffer, 1.0, 1.0 * thread_count())); // most is left for the work
  set_thread_count(most_threads);
  std::vector<void*> buffers(most_threads);
  for (void*& taken : buffers) taken = take(0);
  for (void* taken : buffers) give_back(taken);
}

} // namespace

bool memory_is_limited() { return std::isfinite(std::min(cap(RLIMIT_AS), cap(RLIMIT_DATA))); }

void prepare_memory() {
  if (memory_is_limited())
    reserve_blas_buffers();
  else
    tune_allocator();
}

int thread_limit() { return most_threads; }

double available_bytes() {
  return std::min({1024 * kernel_number("/proc/meminfo", "MemAvailable:"), kernel_number("/sys/fs/cgroup/memory.max"),
                   room_under_caps()});
}

void check_memory(const std::string& name, double bytes, std::string_view advice) {
  if (const double at_hand = available_bytes(); bytes > at_hand)
    throw InputError("{}: this run needs about {:.3g} GB of memory, but only {:.3g} GB are at hand; {}", name,
                     bytes / 1e9, at_hand / 1e9, advice);
}

} // namespace upscaling
