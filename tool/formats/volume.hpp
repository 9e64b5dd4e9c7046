// A gridded medium as its file holds it: one layer or many.
#pragma once

#include "formats/number_table.hpp"

#include <array>
#include <functional>

namespace upscaling {

using Extents = std::array<std::size_t, 3>;

inline constexpr std::size_t max_grid_cells = 100'000'000;

struct Volume {
  std::string format;
  Extents cells{};    // along x, y and z; x runs fastest
  int components = 1; // one value in each cell, or kx, ky and kz
  std::function<double(int axis, std::size_t cell)> value{};
  std::function<std::string(int axis, std::size_t cell)> place{};
  std::vector<bool> inactive{};                  // as the file marks them; empty if it marks none
  std::array<std::vector<double>, 3> widths{};   // of the cells along each axis, where the file says
  std::optional<std::array<double, 3>> origin{}; // the lowest corner, where the file says
  std::string row_order{};                       // how the file tells which way y runs; empty if it does not
  bool holds_labels = false;                     // that are of no use without --map
  std::vector<std::string> skipped{};
  std::vector<std::string> warnings{};
};

// Tells the formats apart by their contents. `cells` is for files that do not say their shape, and must agree with
// those that do.
Volume read_volume(const Source& source, const std::optional<Extents>& cells, const ReadOptions& options);
// The same, but a plain .npy is mapped and not read, so that only the cells that are asked for take memory.
Volume open_volume(const Path& path, const std::optional<Extents>& cells, const ReadOptions& options);

// For the readers of each format.

// Throws beyond `limit`.
std::size_t cell_count(const std::string& name, const Extents& cells, std::size_t limit = max_grid_cells);
// `values` has one value per cell, or all of kx, then of ky, then of kz.
Volume from_list(const std::string& name, std::string format, std::vector<double> values, const Extents& cells,
                 std::function<std::string(std::size_t)> place);
// Turns the rows over, for a format whose first row is at the highest y.
void reverse_rows(Volume& volume);
// The place among `names` of the array that the user chose, or of the only one.
std::size_t choose_array(const std::string& name, const std::vector<std::string>& names, const std::string& chosen);

} // namespace upscaling
