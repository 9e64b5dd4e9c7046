// How a program takes its memory.
#pragma once

#include <string>

namespace upscaling {

// Whether ulimit caps the address space or the data.
bool memory_is_limited();

// To be called first of all. With no cap, nothing depends on it but the speed. Under a cap it may lower the thread
// count, and throws std::bad_alloc if there is no room for even one thread.
void prepare_memory();

// The most threads for which prepare_memory made room.
int thread_limit();

// What this process could still take, under the machine's, the container's and ulimit's caps.
double available_bytes();

// Throws, with both amounts, if that is less than `bytes`.
void check_memory(const std::string& name, double bytes, std::string_view advice);

} // namespace upscaling
