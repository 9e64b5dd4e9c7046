// Blocks as the cells of a deck. If the grid came from a deck, this one takes its place: it has that deck's axes and
// corners.
#include "darcy/handover/coarse_rock.hpp"
#include "grid/deck_layout.hpp"
#include "io/write/writers.hpp"
#include "support/input_error.hpp"

#include <algorithm>

namespace upscaling {
namespace {

class CoarseDeck {
public:
  explicit CoarseDeck(const BlockTensors& tensors)
      : reservoir_(tensors.grid.volume().reservoir.get()), layout_(tensors.grid),
        grid_counts_(block_counts(tensors.cuts)), points_(layout_.points.of_blocks(layout_.from_grid(tensors.cuts))) {}

  std::string geometry() const { return (layout_.is_placed ? reservoir_->placement : "") + geometry_text(points_); }

  std::string rock(const std::vector<CoarseCell>& cells) const {
    const auto array = [&](const std::function<double(const Cell3&)>& value) {
      std::vector<double> values;
      for_each_cell({.first = {}, .count = points_.cells}, [&](const Cell3& index) { values.push_back(value(index)); });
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
                             return cells[block_of(index)].permeability[layout_.grid_axis[axis]];
                           }));
    for (int axis = 0; axis < 3; ++axis) {
      const std::vector<double> factors = array([&](const Cell3& index) -> double {
        Cell3 next = index;
        ++next[axis];
        if (next[axis] == points_.cells[axis]) return 1;
        return cells[std::min(block_of(index), block_of(next))].multipliers[layout_.grid_axis[axis]];
      });
      if (std::ranges::count(factors, 1) < std::ssize(factors))
        text += keyword_text(std::string("MULT") + "XYZ"[axis], factors);
    }
    return text;
  }

  bool has_porosity() const { return reservoir_ != nullptr && !reservoir_->porosity.empty(); }

private:
  // From the deck's indices.
  std::size_t block_of(const Cell3& index) const {
    return index_of_cell(layout_.to_grid(index, points_.cells), grid_counts_);
  }

  const Reservoir* reservoir_;
  DeckLayout layout_;
  Cell3 grid_counts_;
  CornerPoints points_;
};

} // namespace

std::string keyword_text(std::string_view name, const std::vector<double>& values) {
  std::string text = fmt::format("{}\n", name);
  for (std::size_t k = 0; k < values.size(); ++k)
    text += fmt::format("{:.15g}{}", values[k], k % 5 == 4 ? '\n' : ' '); // Eclipse reads 132 columns
  return text + "/\n\n";
}

std::string geometry_text(const CornerPoints& points) {
  const auto [nx, ny, nz] = points.cells;
  std::vector<double> pillars;
  for (int j = 0; j <= ny; ++j)
    for (int i = 0; i <= nx; ++i) std::ranges::copy(points.pillar(i, j), std::back_inserter(pillars));
  std::vector<double> depths;
  for_each_cell({.first = {}, .count = {2 * nx, 2 * ny, 2 * nz}}, [&](const Cell3& corner) {
    depths.push_back(
        points.depth({std::size_t{1} * corner[0], std::size_t{1} * corner[1], std::size_t{1} * corner[2]}));
  });
  return fmt::format("SPECGRID\n{} 1 F /\n\n{}{}", fmt::join(points.cells, " "), keyword_text("COORD", pillars),
                     keyword_text("ZCORN", depths));
}

std::string to_coarse_deck(const BlockTensors& tensors, Bound bound, const Context& context) {
  const std::vector<CoarseCell> cells = coarse_rock(tensors, bound, context.solver);
  const CoarseDeck deck(tensors);
  const char* const value = std::array{"lower bound", "estimate", "upper bound"}[static_cast<int>(bound)];
  return fmt::format(
      "-- From upscale effective: the {} of each block{}.{}\n"
      "-- This is local up-scaling, and its flows are not checked. upscale coarsen fits and checks them.\n{}{}{}",
      value, why_no_bounds(tensors).empty() ? "" : ", or its two-point value",
      deck.has_porosity() ? "" : " PORO is a placeholder, which OPM's tools need.",
      tensors.left_out.empty() ? "" : "-- It leaves out some of the input; upscale inspect says what.\n",
      deck.geometry(), deck.rock(cells));
}

} // namespace upscaling
