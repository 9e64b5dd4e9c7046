// Blocks as the cells of a deck. If the grid came from a deck, this one takes its place: it has that deck's axes and
// corners.
#include "darcy/handover/coarse_rock.hpp"
#include "grid/cell_box.hpp"
#include "io/write/writers.hpp"
#include "support/input_error.hpp"

#include <algorithm>

namespace upscaling {
namespace {

std::string keyword_text(std::string_view name, const std::vector<double>& values) {
  std::string text = fmt::format("{}\n", name);
  for (std::size_t k = 0; k < values.size(); ++k)
    text += fmt::format("{:.15g}{}", values[k], k % 5 == 4 ? '\n' : ' '); // Eclipse reads 132 columns
  return text + "/\n\n";
}

class CoarseDeck {
public:
  explicit CoarseDeck(const BlockTensors& tensors)
      : tensors_(tensors), grid_(tensors.grid), reservoir_(grid_.volume().reservoir.get()),
        lines_(block_lines(tensors)) {
    for (int axis = 0; axis < 3; ++axis) {
      const int own = reservoir_ != nullptr ? grid_.volume_axes()[axis] : axis;
      grid_axis_[own] = axis;
      counts_[own] = static_cast<int>(tensors.cuts[axis].size()) - 1;
      const bool was_flipped = axis == 1 && grid_.is_flipped();
      const bool was_turned_on_reading = own == 1 && !grid_.volume().row_order.empty();
      reversed_[own] = reservoir_ != nullptr && (was_flipped || was_turned_on_reading);
    }
  }

  std::string geometry() const {
    std::vector<double> pillars;
    for (int j = 0; j <= counts_[1]; ++j)
      for (int i = 0; i <= counts_[0]; ++i) std::ranges::copy(pillar(i, j), std::back_inserter(pillars));
    std::vector<double> depths;
    const CellBox corners{.first = {}, .count = {2 * counts_[0], 2 * counts_[1], 2 * counts_[2]}};
    for_each_cell(corners, [&](const Cell3& corner) { depths.push_back(depth(corner)); });
    return fmt::format("{}SPECGRID\n{} 1 F /\n\n{}{}", is_placed() ? reservoir_->placement : "",
                       fmt::join(counts_, " "), keyword_text("COORD", pillars), keyword_text("ZCORN", depths));
  }

  std::string rock(const std::vector<CoarseCell>& cells) const {
    const auto array = [&](const std::function<double(const Cell3&)>& value) {
      std::vector<double> values;
      for_each_cell({.first = {}, .count = counts_}, [&](const Cell3& index) { values.push_back(value(index)); });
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
    for (int axis = 0; axis < 3; ++axis) {
      const std::vector<double> factors = array([&](const Cell3& index) -> double {
        Cell3 next = index;
        ++next[axis];
        if (next[axis] == counts_[axis]) return 1;
        return cells[std::min(block_of(index), block_of(next))].multipliers[grid_axis_[axis]];
      });
      if (std::ranges::count(factors, 1) < std::ssize(factors))
        text += keyword_text(std::string("MULT") + "XYZ"[axis], factors);
    }
    return text;
  }

  bool has_porosity() const { return reservoir_ != nullptr && !reservoir_->porosity.empty(); }

private:
  // Whether the fine deck's own corners serve.
  bool is_placed() const { return reservoir_ != nullptr && reservoir_->pillar && grid_.options().spacing.empty(); }

  // From here on, the axes and indices are the deck's.

  double place_of_face(int axis, int cut) const {
    if (reservoir_ == nullptr) return lines_[axis][cut];
    const int own_axis = grid_axis_[axis];
    const int own_cut = reversed_[axis] ? counts_[axis] - cut : cut;
    return grid_.lines(own_axis)[tensors_.cuts[own_axis][own_cut]];
  }

  std::array<double, 6> pillar(int i, int j) const {
    if (is_placed()) return reservoir_->pillar(fine_line(0, i), fine_line(1, j));
    const double x = place_of_face(0, i);
    const double y = place_of_face(1, j);
    return {x, y, place_of_face(2, 0), x, y, place_of_face(2, counts_[2])};
  }

  // Along each axis, the corner 2n is the low one of the cell n, and 2n + 1 its high one.
  double depth(const Cell3& corner) const {
    if (!is_placed()) return place_of_face(2, (corner[2] + 1) / 2);
    Extents fine{};
    for (int axis = 0; axis < 3; ++axis) fine[axis] = 2 * fine_line(axis, (corner[axis] + 1) / 2) - corner[axis] % 2;
    return reservoir_->depth(fine);
  }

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
  std::array<std::vector<double>, 3> lines_;
  Cell3 grid_axis_{}; // for each of the deck's
  Cell3 counts_{};
  std::array<bool, 3> reversed_{};
};

} // namespace

std::string to_coarse_deck(const BlockTensors& tensors, Bound bound, const Context& context) {
  const std::vector<CoarseCell> cells = coarse_rock(tensors, bound, context.solver);
  const CoarseDeck deck(tensors);
  return fmt::format("-- From upscale effective: the {} of each block.{}\n{}{}{}",
                     std::array{"lower bound", "estimate", "upper bound"}[static_cast<int>(bound)],
                     deck.has_porosity() ? "" : " PORO is a placeholder, which OPM's tools need.",
                     tensors.left_out.empty() ? "" : "-- It leaves out some of the input; upscale inspect says what.\n",
                     deck.geometry(), deck.rock(cells));
}

} // namespace upscaling
