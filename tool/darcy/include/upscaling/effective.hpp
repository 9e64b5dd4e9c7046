// The effective tensor ⟨a∇F⟩ of a grid, or of each of its blocks. docs/effective.md says why the bounds hold.
#pragma once

#include "upscaling/grid.hpp"

namespace upscaling {

// What drives the flow through a block.
enum class CellProblem {
  fixed,    // u is held on two opposite sides, and the others are closed; this gives the diagonal only
  linear,   // F = x on all sides
  periodic, // F − x is periodic
};

enum class Bound { lower, estimate, upper };

// Why a block has no bounds. Its `lower`, `upper` and `estimate` are then all a simulator's two-point value.
enum class Obstacle {
  none,
  faults,       // its cells do not share their corners
  no_box,       // its sides are not plane and square to each other
  connections,  // the deck multiplies, sets or adds some, and the grid is no lattice
  closed_cells, // some conduct along one axis, but not along another
  too_large,    // its tetrahedra would not fit the memory
};

struct EffectiveOptions {
  CellProblem conditions = CellProblem::fixed;
  std::string axes{}; // such as "x" or "xz"; by default all
  Cell3 blocks{1, 1, 1};
  int refine = 0;       // halvings of the cells
  double tolerance = 0; // if positive, refines further until every bracket is narrower than this
  bool keep_fields = false;
};

// Entries along an axis that was not asked for are NaN. Under `fixed`, the others off the diagonal are 0.
struct BlockTensor {
  // For every direction v, the exact v · Kv lies between v · lower v and v · upper v.
  Tensor<3> lower;
  Tensor<3> upper;
  Tensor<3> estimate; // their geometric mean, which is no bound; with multipliers in the grid, the two-point value
  Point<3> mean_coefficient;   // by volume
  Point<3> connected_fraction; // of the volume: the clusters that carry the flow along each axis
  Point<3> tortuosity;         // the mean coefficient over the estimate; infinite if nothing flows
  Point<3> formation_factor;   // the largest coefficient over the estimate
  double conducting_fraction = 0;
  std::map<double, double> label_shares{}; // of the cells, if the grid holds a few whole numbers
  int refine = 0;
  Obstacle obstacle = Obstacle::none;

  const Tensor<3>& operator[](Bound bound) const {
    if (bound == Bound::lower) return lower;
    return bound == Bound::upper ? upper : estimate;
  }
  // Of the bracket of a diagonal entry, relative to its middle. It is 2, the most, if there are no bounds.
  double width(int axis) const;
  // Its bracket follows from that of the tensor. Under `fixed` and unrefined, the upper end is what TauFactor reports.
  double tortuosity_at(Bound bound, int axis) const;
};

// The two-point solution for a mean gradient of 1 along one axis, at the centres of the refined cells.
struct VoxelField {
  int axis;
  Cell3 cells;
  std::vector<float> potential;           // NaN where a cell has no part in the flow
  std::array<std::vector<float>, 3> flux; // −a∇u
};

struct BlockTensors {
  Grid grid;
  CellProblem conditions;
  std::vector<int> axes;
  std::array<std::vector<int>, 3> cuts; // the first cell of each block along each axis, and then the number of cells
  std::vector<BlockTensor> blocks;      // x runs fastest
  std::vector<VoxelField> fields{};     // one for each axis, if they were kept
  std::vector<std::string> left_out{};  // what bears on the answer and was not applied
  bool has_multipliers = false;         // which only the lower bound applies
  bool meets_tolerance = true;

  CellBox cells_of(std::size_t block) const;
};

// Which blocks have no bounds, and what their value means. Empty if all have them.
std::string why_no_bounds(const BlockTensors& tensors);

// What a deck of these blocks would leave out, beyond their `left_out`: above all, seals that cut through them.
std::vector<std::string> left_out_of_deck(const BlockTensors& tensors);

// Cells of the coefficient 0 insulate.
BlockTensors effective(const Grid& grid, const EffectiveOptions& options = {}, const Context& context = {});
// The same for some of its cells, as one block.
BlockTensor effective(const Grid& grid, const CellBox& cells, const EffectiveOptions& options,
                      const Context& context = {});

} // namespace upscaling
