// The container of a model file: a preamble, sections that each start with their length, and a checksum.
#pragma once

#include "io/text.hpp"
#include "upscaling/types.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>

namespace upscaling {

static_assert(std::endian::native == std::endian::little && sizeof(int) == 4,
              "arrays are stored as they are in memory");

inline void require(bool condition, const char* otherwise) {
  if (!condition) throw std::invalid_argument(otherwise);
}

// What is put must stay where it is until `seal`.
class SectionWriter {
public:
  template <class Array> void put(const Array& items) { put(items.data(), items.size()); }
  void put(const SparseMatrix& matrix);
  std::string seal(std::uint32_t version) const;

private:
  template <class T> void put(const T* items, std::size_t count) {
    sections_.emplace_back(reinterpret_cast<const char*>(items), count * sizeof(T));
  }

  std::vector<std::string_view> sections_;
};

// A right checksum proves no more than that nobody made a slip, so all that is taken is checked.
class SectionReader {
public:
  // Throws InputError unless the file is whole and no newer than `newest`. The source must outlive the reader.
  SectionReader(const Source& source, std::uint32_t newest);

  std::uint32_t version() const { return version_; }
  bool empty() const { return rest_.empty(); }

  // These throw std::invalid_argument.
  template <class T> std::vector<T> take() {
    const std::string_view bytes = take_bytes(sizeof(T));
    std::vector<T> items(bytes.size() / sizeof(T));
    std::ranges::copy(bytes, reinterpret_cast<char*>(items.data()));
    return items;
  }
  Batch take_rows(Eigen::Index width);
  SparseMatrix take_matrix(Eigen::Index columns = -1); // with −1 it is square

private:
  std::string_view take_bytes(std::size_t item_size);

  std::uint32_t version_ = 0;
  std::string_view rest_;
};

} // namespace upscaling
