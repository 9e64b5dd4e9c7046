// Loops on the library's threads.
#pragma once

#include <functional>

namespace upscaling {

// Calls task(0) … task(count − 1), in any order, on up to thread_count() threads. A nested call stays on its thread.
// If tasks throw, the exception of the lowest index is rethrown.
void parallel_for(int count, const std::function<void(int)>& task);

// The same for small tasks that share scratch space: calls task(begin, end) on a few ranges that cover [0, count).
void parallel_ranges(int count, const std::function<void(int, int)>& task);

} // namespace upscaling
