// NumPy's .npy format, versions 1 to 3.
#pragma once

#include "grid/stored_numbers.hpp"
#include "io/text.hpp"

#include <span>

namespace upscaling {

inline constexpr std::string_view npy_magic = "\x93NUMPY";

// Floats, integers and booleans of either byte order, with one to four axes, where they lie.
ArrayView npy_view(const std::string& name, const Bytes& file);

struct NpyArray {
  std::vector<std::size_t> shape;
  std::vector<double> values; // in C order
};
NpyArray read_npy(const Source& source);

// By its contents or by its name, so that a damaged one is not read as text.
bool is_npy(const Source& source);

std::string to_npy(const std::vector<std::size_t>& shape, std::span<const double> values);
std::string to_npy(const Batch& array);
// What stands before the values; `type` is f4, f8 or i4.
std::string npy_header(const std::vector<std::size_t>& shape, std::string_view type);

} // namespace upscaling
