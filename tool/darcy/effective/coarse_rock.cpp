#include "darcy/handover/coarse_rock.hpp"

#include "darcy/coarsen/block_rock.hpp"
#include "darcy/coarsen/local_model.hpp"
#include "darcy/effective/two_point_block.hpp"
#include "support/text.hpp"

namespace upscaling {
namespace {

// Beyond so many cells, the search for seals in an image would take more memory than its tensors did.
constexpr std::size_t most_cells_to_search = 20'000'000;

// The blocks of some tensors, in the deck's order and axes.
struct DeckBlocks {
  DeckLayout layout;
  Cuts cuts;
  SimulatorGrid fine;
  std::vector<Point<3>> permeabilities{};

  DeckBlocks(const BlockTensors& tensors, Bound bound)
      : layout(tensors.grid, true), cuts(layout.from_grid(tensors.cuts)),
        fine(simulator_grid(tensors.grid, layout, details_of(tensors.grid).units)) {
    const Cell3 counts = block_counts(cuts);
    for_each_cell({.first = {}, .count = counts}, [&](const Cell3& place) {
      const std::size_t number = index_of_cell(layout.to_grid(place, counts), block_counts(tensors.cuts));
      const Point<3> diagonal = tensors.blocks[number][bound].diagonal();
      permeabilities.emplace_back(diagonal(layout.grid_axis));
    });
  }

  // At the margin of a reservoir no path reaches a block's far side, but its active part must still conduct. Across a
  // plane there is no entry yet.
  void fill_missing_entries() {
    for (std::size_t block = 0; block < permeabilities.size(); ++block) {
      Point<3>& own = permeabilities[block];
      if ((own.array() > 0).all()) continue;
      const Point<3> local = local_permeability(fine, cells_of_block(cuts, block));
      own = local.hasNaN() ? local : Point<3>((own.array() > 0).select(own, local));
    }
  }
};

// Of a grid that is no deck. Across one layer, the cells conduct side by side.
CoarseCell plain_cell(const BlockTensors& tensors, std::size_t block, Bound bound) {
  const Grid& grid = tensors.grid;
  CoarseCell cell{.permeability = tensors.blocks[block][bound].diagonal()};
  cell.active = !cell.permeability.head(grid.dimension()).isZero(0);
  if (grid.dimension() == 3) return cell;
  const CellBox box = tensors.cells_of(block);
  cell.permeability[2] = 0;
  for_each_cell(box, [&](const Cell3& own) {
    if (const double across = grid.at(own).z(); across > 0)
      cell.permeability[2] += bulk_of(grid, one_cell(own)) / bulk_of(grid, box) * across;
  });
  return cell;
}

} // namespace

std::vector<CoarseCell> coarse_rock(const BlockTensors& tensors, Bound bound) {
  std::vector<CoarseCell> cells(tensors.blocks.size());
  if (!tensors.grid.volume().reservoir) {
    for (std::size_t block = 0; block < cells.size(); ++block) cells[block] = plain_cell(tensors, block, bound);
    return cells;
  }
  DeckBlocks deck(tensors, bound);
  deck.fill_missing_entries();
  const SimulatorGrid blocks = plain_simulator_grid(deck.layout.points.of_blocks(deck.cuts), deck.permeabilities);
  const std::vector<Point<3>> multipliers = face_multipliers(deck.fine, deck.cuts, blocks);
  const std::vector<double> pores = pore_volumes_of_cells(tensors.grid, deck.fine);
  for (int block = 0; block < blocks.size(); ++block) {
    cells[block] = {.permeability = Point<3>::Zero()};
    if (!blocks.is_active(block)) continue;
    double pore_volume = 0;
    for_each_cell(cells_of_block(deck.cuts, block),
                  [&](const Cell3& cell) { pore_volume += pores[deck.fine.number_of(cell)]; });
    cells[block] = {.permeability = blocks.permeability[block],
                    .porosity = pore_volume / blocks.bulk[block],
                    .active = true,
                    .multipliers = multipliers[block]};
  }
  return cells;
}

std::vector<std::string> left_out_of_deck(const BlockTensors& tensors) {
  const Grid& grid = tensors.grid;
  std::vector<std::string> items;
  if (tensors.blocks.size() == 1) return items;
  if (!details_of(grid).added.empty()) items.emplace_back("in the deck of blocks, the connections of NNC between them");
  if (grid.cell_count() > most_cells_to_search || (!grid.volume().reservoir && grid.survey().inactive == 0))
    return items;
  const DeckBlocks deck(tensors, Bound::lower);
  if (const int count = blocks_that_leak(deck.fine, deck.cuts, deck.permeabilities); count > 0)
    items.push_back(fmt::format(
        "in the deck of blocks, the seals that cut through {} of them: each is one cell there, and so joins "
        "what the seal parts. coarsen keeps such seals",
        count));
  return items;
}

} // namespace upscaling
