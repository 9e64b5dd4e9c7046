// NumPy's .npy format, versions 1 to 3.
#pragma once

#include "formats/text.hpp"
#include "upscaling/types.hpp"

#include <span>

namespace upscaling {

inline constexpr std::string_view npy_magic = "\x93NUMPY";

// Floats, integers and booleans of either byte order, read where they lie. The bytes must outlive the view.
class NpyView {
public:
  NpyView(const std::string& name, std::string_view bytes);

  const std::vector<std::size_t>& shape() const { return shape_; } // one to four axes
  std::size_t size() const { return data_.size() / item_size_; }
  // In C order, whatever the file's.
  double operator[](std::size_t index) const;

private:
  std::string_view data_;
  std::vector<std::size_t> shape_;
  char kind_ = 'f';
  std::size_t item_size_ = 8;
  bool big_endian_ = false;
  bool fortran_order_ = false;
};

struct NpyArray {
  std::vector<std::size_t> shape;
  std::vector<double> values; // in C order
};
NpyArray read_npy(const Source& source);

// "element [2, 0]"
std::string array_place(const std::vector<std::size_t>& shape, std::size_t index);

// By its contents or by its name, so that a damaged one is not read as text.
bool is_npy(const Source& source);

std::string to_npy(const std::vector<std::size_t>& shape, std::span<const double> values);
std::string to_npy(const Batch& array);

} // namespace upscaling
