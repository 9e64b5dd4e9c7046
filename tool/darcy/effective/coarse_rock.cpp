#include "darcy/handover/coarse_rock.hpp"

#include "grid/cell_box.hpp"

namespace upscaling {
namespace {

// The active cells of a block.
struct ActivePart {
  std::optional<CellBox> hull{}; // none if there are none
  double porosity = 0;           // as a share of the whole block
  double mean_across = 0;        // of the third entry of the tensor, likewise
};

ActivePart active_part(const Grid& grid, const CellBox& box) {
  const Reservoir* const reservoir = grid.volume().reservoir.get();
  const bool has_porosity = reservoir != nullptr && !reservoir->porosity.empty();
  ActivePart part;
  Cell3 low = grid.cells();
  Cell3 end{};
  for_each_cell(box, [&](const Cell3& cell) {
    const Point<3> diagonal = grid.at(cell);
    if (diagonal.hasNaN()) return;
    const double share = bulk_of(grid, one_cell(cell)) / bulk_of(grid, box);
    part.mean_across += share * diagonal[2];
    if (has_porosity) part.porosity += share * reservoir->porosity[grid.stored_index(cell)];
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], cell[axis]);
      end[axis] = std::max(end[axis], cell[axis] + 1);
    }
  });
  if (end[0] > 0) part.hull = {.first = low, .count = {end[0] - low[0], end[1] - low[1], end[2] - low[2]}};
  return part;
}

CoarseCell coarse_cell(const BlockTensors& tensors, std::size_t block, Bound bound, Solver solver) {
  const Grid& grid = tensors.grid;
  const bool is_deck = grid.volume().reservoir != nullptr;
  const bool is_plane = grid.dimension() == 2;
  CoarseCell cell{.permeability = tensors.blocks[block][bound].diagonal()};
  cell.active = !cell.permeability.head(grid.dimension()).isZero(0);
  if (!is_deck && !is_plane) return cell;

  const CellBox box = tensors.cells_of(block);
  const ActivePart part = active_part(grid, box);
  if (is_plane) cell.permeability[2] = part.mean_across; // across one layer, the cells conduct side by side
  if (!is_deck || !part.hull) return cell;
  cell.active = true;
  cell.porosity = part.porosity;
  // At the margin of a reservoir no path reaches a block's far side. Its active part must still conduct.
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    if (cell.permeability[axis] != 0 || part.hull->count[axis] == box.count[axis]) continue;
    const EffectiveOptions options{
        .conditions = tensors.conditions, .axes = std::string(1, "xyz"[axis]), .refine = tensors.blocks[block].refine};
    const BlockTensor of_hull = effective(grid, *part.hull, options, {.solver = solver});
    cell.permeability[axis] = of_hull[bound](axis, axis) * area_of(grid, *part.hull, axis) / area_of(grid, box, axis);
  }
  return cell;
}

// Of the fine links through a face between blocks.
struct FaceConductance {
  double plain = 0;
  double multiplied = 0;
};

// Of the low face of a box.
FaceConductance conductance_below(const Grid& grid, CellBox box, int axis) {
  box.count[axis] = 1;
  FaceConductance sums;
  for_each_cell(box, [&](const Cell3& cell) {
    Cell3 below = cell;
    --below[axis];
    const auto resistance = [&](const Cell3& own) { return length_of(grid, one_cell(own), axis) / grid.at(own)[axis]; };
    const double conductance = 2 * area_of(grid, one_cell(cell), axis) / (resistance(below) + resistance(cell));
    if (!(conductance > 0)) return;
    sums.plain += conductance;
    sums.multiplied += conductance * grid.multiplier(below, axis);
  });
  return sums;
}

// It adds to the `resistance` between two blocks what the fine multipliers add at their face, and is 0 if no two active
// cells meet there. Multipliers above 1 cannot lower it by more than their own factor.
double face_multiplier(double resistance, const FaceConductance& face) {
  if (std::isinf(resistance)) return 1; // nothing flows anyway
  if (face.multiplied == 0) return 0;
  const double with_added = resistance + (1 / face.multiplied - 1 / face.plain);
  const double least = resistance * std::min(face.plain / face.multiplied, 1.0);
  return resistance / std::max(with_added, least);
}

} // namespace

std::vector<CoarseCell> coarse_rock(const BlockTensors& tensors, Bound bound, Solver solver) {
  const Grid& grid = tensors.grid;
  std::vector<CoarseCell> cells(tensors.blocks.size());
  for (std::size_t block = 0; block < cells.size(); ++block) cells[block] = coarse_cell(tensors, block, bound, solver);
  if (!grid.volume().reservoir) return cells;

  std::size_t stride = 1;
  for (int axis = 0; axis < 3; ++axis) {
    const auto half_resistance = [&](std::size_t block) {
      const CellBox box = tensors.cells_of(block);
      return length_of(grid, box, axis) / cells[block].permeability[axis] / 2 / area_of(grid, box, axis);
    };
    for (std::size_t block = 0; block < cells.size(); ++block) {
      const CellBox box = tensors.cells_of(block);
      if (box.first[axis] == 0) continue;
      const std::size_t below = block - stride;
      const double resistance = half_resistance(below) + half_resistance(block);
      cells[below].multipliers[axis] = face_multiplier(resistance, conductance_below(grid, box, axis));
    }
    stride *= tensors.cuts[axis].size() - 1;
  }
  return cells;
}

} // namespace upscaling
