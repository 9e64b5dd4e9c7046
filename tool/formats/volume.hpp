// A gridded medium as its file holds it: one layer or many.
#pragma once

#include "formats/number_table.hpp"

#include <array>
#include <functional>

namespace upscaling {

using Extents = std::array<std::size_t, 3>;

inline constexpr std::size_t max_grid_cells = 100'000'000;

struct Volume {
  Extents cells{};                      // along x, y and z; x runs fastest
  std::array<std::vector<double>, 3> k; // along each axis; an empty one equals that along x
  std::function<std::string(int axis, std::size_t cell)> place;
  std::optional<std::array<double, 3>> cell_size{}; // where the format fixes it
  std::vector<std::string> warnings{};
};

// From CSV or text, .npy, GRDECL or SPE10's spe_perm.dat, told apart by their contents.
// `cells` is for files that do not say their shape, and must agree with those that do.
Volume read_volume(const Source& source, const std::optional<Extents>& cells, TextOptions options);

// The keywords PERMX, PERMY and PERMZ, and SPECGRID or DIMENS, of an Eclipse grid file.
Volume read_grdecl(const std::string& name, std::string_view text, const std::optional<Extents>& cells);

// Throws beyond max_grid_cells.
std::size_t cell_count(const std::string& name, const Extents& cells);

} // namespace upscaling
