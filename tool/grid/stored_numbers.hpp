// Numbers as files and arrays store them, and how many there may be.
#pragma once

#include "upscaling/grid.hpp"

namespace upscaling {

inline constexpr std::size_t max_grid_cells = 100'000'000;     // where each becomes a double
inline constexpr std::size_t max_stored_cells = 2'000'000'000; // where they stay as they are; indices have 32 bits

inline constexpr std::size_t most_labels = 16; // a grid with more distinct values is taken for a field

// Throws beyond `limit`.
std::size_t cell_count(const std::string& name, const Extents& cells, std::size_t limit = max_grid_cells);

using NumberReader = void (*)(const char* first, std::ptrdiff_t stride, bool swap_bytes, std::span<double> values);
NumberReader number_reader(char kind, std::size_t size);

std::size_t value_count(const ArrayView& array);

// "element [2, 0]"
std::string array_place(const std::vector<std::size_t>& shape, std::size_t index);

} // namespace upscaling
