// Blocks as the cells of a deck. If the grid came from a deck, this one takes its place: it has that deck's axes and
// corners.
#include "io/write/writers.hpp"
#include "output/input_error.hpp"

#include <algorithm>

namespace upscaling {
namespace {

std::string keyword_text(std::string_view name, const std::vector<double>& values) {
  std::string text = fmt::format("{}\n", name);
  for (std::size_t k = 0; k < values.size(); ++k)
    text += fmt::format("{:.15g}{}", values[k], k % 5 == 4 ? '\n' : ' '); // Eclipse reads 132 columns
  return text + "/\n\n";
}

void for_each_cell(const CellBox& box, const std::function<void(const Cell3&)>& visit) {
  for (Cell3 cell = box.first; cell[2] < box.first[2] + box.count[2]; ++cell[2])
    for (cell[1] = box.first[1]; cell[1] < box.first[1] + box.count[1]; ++cell[1])
      for (cell[0] = box.first[0]; cell[0] < box.first[0] + box.count[0]; ++cell[0]) visit(cell);
}

double length_of(const Grid& grid, const CellBox& box, int axis) {
  return grid.lines(axis)[box.first[axis] + box.count[axis]] - grid.lines(axis)[box.first[axis]];
}
double area_of(const Grid& grid, const CellBox& box, int normal) {
  return length_of(grid, box, (normal + 1) % 3) * length_of(grid, box, (normal + 2) % 3);
}
CellBox single(const Cell3& cell) { return {cell, {1, 1, 1}}; }

struct CoarseCell {
  Point<3> permeability; // along the grid's axes
  double porosity = 0;
  bool active = false;
};

CoarseCell coarse_cell(const BlockTensors& tensors, std::size_t block, Bound bound, const Context& context) {
  const Grid& grid = tensors.grid;
  const Reservoir* const reservoir = grid.volume().reservoir.get();
  const CellBox box = tensors.cells_of(block);
  CoarseCell found{tensors.blocks[block][bound].diagonal()};
  if (grid.dimension() == 2) found.permeability[2] = 0;
  found.active = !found.permeability.isZero(0);
  if (reservoir == nullptr && grid.dimension() == 3) return found;

  Cell3 low = grid.cells();
  Cell3 high{};
  const auto bulk = [&](const CellBox& cells) { return area_of(grid, cells, 0) * length_of(grid, cells, 0); };
  for_each_cell(box, [&](const Cell3& cell) {
    const Point<3> own = grid.at(cell);
    if (own.hasNaN()) return;
    const double share = bulk(single(cell)) / bulk(box);
    if (grid.dimension() == 2)
      found.permeability[2] += share * own[2]; // across one layer, the cells conduct side by side
    if (reservoir == nullptr) return;
    found.active = true;
    if (!reservoir->porosity.empty()) found.porosity += share * reservoir->porosity[grid.stored_index(cell)];
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], cell[axis]);
      high[axis] = std::max(high[axis], cell[axis] + 1);
    }
  });
  // At the margin of a reservoir no path reaches a block's far side. Its active part must still conduct.
  const CellBox part{low, {high[0] - low[0], high[1] - low[1], high[2] - low[2]}};
  for (int axis = 0; axis < grid.dimension() && reservoir != nullptr && found.active; ++axis)
    if (found.permeability[axis] == 0 && part.count[axis] < box.count[axis])
      found.permeability[axis] =
          effective(grid, part,
                    {tensors.conditions, std::string(1, "xyz"[axis]), {1, 1, 1}, tensors.blocks[block].refine},
                    {context.solver})[bound](axis, axis) *
          area_of(grid, part, axis) / area_of(grid, box, axis);
  return found;
}

// Of the face between a block and the next: it adds the resistance that the fine multipliers add there, and is 0 if no
// two active cells meet.
double face_multiplier(const Grid& grid, const std::array<CellBox, 2>& boxes,
                       const std::array<double, 2>& permeabilities, int axis) {
  CellBox face = boxes[1];
  face.count[axis] = 1;
  double plain = 0;
  double multiplied = 0;
  for_each_cell(face, [&](const Cell3& next) {
    Cell3 cell = next;
    --cell[axis];
    const double conductance = 2 * area_of(grid, single(cell), axis) /
                               (length_of(grid, single(cell), axis) / grid.at(cell)[axis] +
                                length_of(grid, single(next), axis) / grid.at(next)[axis]);
    if (!(conductance > 0)) return;
    plain += conductance;
    multiplied += conductance * grid.multiplier(cell, axis);
  });
  const double resistance =
      (length_of(grid, boxes[0], axis) / permeabilities[0] + length_of(grid, boxes[1], axis) / permeabilities[1]) / 2 /
      area_of(grid, face, axis);
  if (std::isinf(resistance)) return 1;                        // nothing flows anyway
  if (plain == 0 && !grid.volume().left_out.empty()) return 1; // what was left out may join them
  if (multiplied == 0) return 0;
  return resistance /
         std::max(resistance + (1 / multiplied - 1 / plain), resistance * std::min(plain / multiplied, 1.0));
}

class CoarseDeck {
public:
  explicit CoarseDeck(const BlockTensors& tensors)
      : tensors_(tensors), grid_(tensors.grid), reservoir_(grid_.volume().reservoir.get()) {
    for (int axis = 0; axis < 3; ++axis) {
      const int own = reservoir_ != nullptr ? grid_.volume_axes()[axis] : axis;
      grid_axis_[own] = axis;
      counts_[own] = static_cast<int>(tensors.cuts[axis].size()) - 1;
      reversed_[own] = reservoir_ != nullptr &&
                       ((axis == 1 && grid_.is_flipped()) || (own == 1 && !grid_.volume().row_order.empty()));
    }
  }

  std::string geometry() const {
    const bool is_placed = reservoir_ != nullptr && reservoir_->pillar && grid_.options().spacing.empty();
    const std::array<std::vector<double>, 3> lines = block_lines(tensors_);
    const auto place = [&](int axis, int cut) {
      const std::vector<double>& at = reservoir_ != nullptr ? grid_.lines(grid_axis_[axis]) : lines[axis];
      const int index = reversed_[axis] ? counts_[axis] - cut : cut;
      return at[reservoir_ != nullptr ? tensors_.cuts[grid_axis_[axis]][index] : index];
    };
    std::vector<double> pillars;
    for (int j = 0; j <= counts_[1]; ++j)
      for (int i = 0; i <= counts_[0]; ++i)
        std::ranges::copy(is_placed ? reservoir_->pillar(fine_line(0, i), fine_line(1, j))
                                    : std::array{place(0, i), place(1, j), place(2, 0), place(0, i), place(1, j),
                                                 place(2, counts_[2])},
                          std::back_inserter(pillars));
    std::vector<double> depths;
    const auto fine_corner = [&](int axis, int corner) { return 2 * fine_line(axis, (corner + 1) / 2) - corner % 2; };
    for_each_cell({{}, {2 * counts_[0], 2 * counts_[1], 2 * counts_[2]}}, [&](const Cell3& corner) {
      depths.push_back(is_placed ? reservoir_->depth({fine_corner(0, corner[0]), fine_corner(1, corner[1]),
                                                      fine_corner(2, corner[2])})
                                 : place(2, (corner[2] + 1) / 2));
    });
    return fmt::format("{}SPECGRID\n{} 1 F /\n\n{}{}", is_placed ? reservoir_->placement : "", fmt::join(counts_, " "),
                       keyword_text("COORD", pillars), keyword_text("ZCORN", depths));
  }

  std::string rock(const std::vector<CoarseCell>& cells) const {
    const auto array = [&](const std::function<double(const Cell3&)>& value) {
      std::vector<double> values;
      for_each_cell({{}, counts_}, [&](const Cell3& index) { values.push_back(value(index)); });
      return values;
    };
    std::string text =
        keyword_text("ACTNUM", array([&](const Cell3& index) { return cells[block_of(index)].active ? 1 : 0; }));
    text += has_porosity()
                ? keyword_text("PORO", array([&](const Cell3& index) { return cells[block_of(index)].porosity; }))
                : fmt::format("PORO\n{}*1 /\n\n", cells.size());
    if (reservoir_ != nullptr && !reservoir_->net_to_gross.empty())
      text += fmt::format("-- Net-to-gross is in PORO, PERMX and PERMY.\nNTG\n{}*1 /\n\n", cells.size());
    for (int axis = 0; axis < 3; ++axis)
      text += keyword_text(std::string("PERM") + "XYZ"[axis], array([&](const Cell3& index) {
                             return cells[block_of(index)].permeability[grid_axis_[axis]];
                           }));
    for (int axis = 0; axis < 3 && reservoir_ != nullptr; ++axis) {
      const std::vector<double> factors = array([&](const Cell3& index) -> double {
        Cell3 next = index;
        if (++next[axis] == counts_[axis]) return 1;
        const auto [first, second] = std::minmax({block_of(index), block_of(next)});
        const int along = grid_axis_[axis];
        return face_multiplier(grid_, {tensors_.cells_of(first), tensors_.cells_of(second)},
                               {cells[first].permeability[along], cells[second].permeability[along]}, along);
      });
      if (std::ranges::count(factors, 1) < std::ssize(factors))
        text += keyword_text(std::string("MULT") + "XYZ"[axis], factors);
    }
    return text;
  }

  bool has_porosity() const { return reservoir_ != nullptr && !reservoir_->porosity.empty(); }

private:
  // The axes and indices are the deck's.
  std::size_t block_of(const Cell3& index) const {
    Extents own{};
    for (int axis = 0; axis < 3; ++axis)
      own[grid_axis_[axis]] = reversed_[axis] ? counts_[axis] - 1 - index[axis] : index[axis];
    return (own[2] * (tensors_.cuts[1].size() - 1) + own[1]) * (tensors_.cuts[0].size() - 1) + own[0];
  }

  std::size_t fine_line(int axis, int cut) const {
    const std::vector<int>& cuts = tensors_.cuts[grid_axis_[axis]];
    const std::optional<Slice>& slice = grid_.options().slice;
    if (slice && slice->axis == axis)
      return cut + (reversed_[axis] ? grid_.volume().cells[axis] - slice->index : slice->index - 1);
    return reversed_[axis] ? cuts.back() - cuts[counts_[axis] - cut] : cuts[cut];
  }

  const BlockTensors& tensors_;
  const Grid& grid_;
  const Reservoir* reservoir_;
  Cell3 grid_axis_{};
  Cell3 counts_{};
  std::array<bool, 3> reversed_{};
};

} // namespace

std::string to_coarse_deck(const BlockTensors& tensors, Bound bound, const Context& context) {
  std::vector<CoarseCell> cells(tensors.blocks.size());
  for (std::size_t block = 0; block < cells.size(); ++block) cells[block] = coarse_cell(tensors, block, bound, context);
  const CoarseDeck deck(tensors);
  return fmt::format("-- From upscale effective: the {} of each block.{}\n{}{}{}",
                     std::array{"lower bound", "estimate", "upper bound"}[static_cast<int>(bound)],
                     deck.has_porosity() ? "" : " PORO is a placeholder, which OPM's tools need.",
                     tensors.left_out.empty() ? "" : "-- It leaves out some of the input; upscale inspect says what.\n",
                     deck.geometry(), deck.rock(cells));
}

} // namespace upscaling
