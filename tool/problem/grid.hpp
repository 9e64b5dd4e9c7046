// A gridded medium as the user means it: cut to a plane if need be, the right way up, with coefficients and sizes.
#pragma once

#include "formats/volume.hpp"
#include "problem/coefficient_rule.hpp"

#include <mutex>

namespace upscaling {

using Cell3 = std::array<int, 3>;

// Whether a grid that is one cell thick becomes a plane, and a section is turned into one.
enum class Cutting { to_a_plane, none };

// Holds only what its volume holds, and converts cells as they are asked for.
class Grid {
public:
  Grid(std::string name, Volume volume, const MediumOptions& options, Cutting cutting = Cutting::to_a_plane);

  int dimension() const { return dimension_; }
  const Cell3& cells() const { return cells_; } // in the plane the third is 1
  std::size_t cell_count() const { return std::size_t{1} * cells_[0] * cells_[1] * cells_[2]; }
  bool has_sizes() const;
  bool is_placed() const { return placed_; } // by coordinates in its file
  bool is_flipped() const { return flip_; }
  bool is_isotropic() const { return volume_.components == 1; }
  // The places of the cells' faces along one axis. Where no size is known, cells are 1 wide.
  std::vector<double> lines(int axis) const;

  // The diagonal of the tensor, or NaN if the cell is inactive. Calls are taken in turn.
  Point<3> at(const Cell3& cell) const;
  std::vector<Point<3>> all() const; // x runs fastest

  // What was read, as pairs of a heading and a text. The range of the values takes a pass over all cells.
  std::vector<std::array<std::string, 2>> description(bool with_range) const;
  // The same in one line, and the warnings.
  void announce(bool with_range = true) const;
  void report() const; // the warnings alone

private:
  void choose_plane(const GridOptions& options, Cutting cutting);
  void choose_sizes(const GridOptions& options);

  std::string name_;
  Volume volume_;
  mutable CoefficientRule rule_;
  std::unique_ptr<std::mutex> lock_ = std::make_unique<std::mutex>();
  int dimension_ = 3;
  Cell3 axes_{0, 1, 2}; // of the file, for each of ours
  Extents first_{};     // the file's cell at our origin
  Cell3 cells_{};
  bool flip_ = false;
  bool placed_ = false;
  std::array<std::vector<double>, 3> widths_;
};

Grid read_grid(const MediumOptions& options, Cutting cutting = Cutting::to_a_plane);

} // namespace upscaling
