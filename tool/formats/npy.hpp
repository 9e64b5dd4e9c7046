// NumPy's .npy format, versions 1 to 3.
#pragma once

#include "formats/text.hpp"
#include "upscaling/types.hpp"

namespace upscaling {

struct NpyArray {
  std::vector<std::size_t> shape; // one to three axes
  std::vector<double> values;     // in C order, whatever the file's

  // "element [2, 0]"
  std::string place(std::size_t value) const;
};

// By its contents or by its name, so that a damaged one is not read as text.
bool is_npy(const Source& source);
// Floats and integers of either byte order.
NpyArray read_npy(const Source& source);

std::string to_npy(const Batch& array);

} // namespace upscaling
