// Blocks as the cells of a deck. If the grid came from a deck, this one takes its place: it has that deck's axes and
// corners.
#include "darcy/handover/coarse_rock.hpp"
#include "grid/deck_details.hpp"
#include "grid/deck_layout.hpp"
#include "io/write/writers.hpp"
#include "support/input_error.hpp"

#include <algorithm>

namespace upscaling {
namespace {

std::string rock_text(const std::vector<CoarseCell>& cells, const Grid& grid) {
  const auto array = [&](const std::function<double(const CoarseCell&)>& value) {
    std::vector<double> values(cells.size());
    std::ranges::transform(cells, values.begin(), value);
    return values;
  };
  const Reservoir* const reservoir = grid.volume().reservoir.get();
  std::string text = keyword_text("ACTNUM", array([](const CoarseCell& cell) { return cell.active ? 1 : 0; }));
  text += reservoir != nullptr && !reservoir->porosity.empty()
              ? keyword_text("PORO", array(&CoarseCell::porosity))
              : fmt::format("-- PORO is a placeholder, which OPM's tools need.\nPORO\n{}*1 /\n\n", cells.size());
  if (reservoir != nullptr && !reservoir->net_to_gross.empty())
    text += fmt::format("-- Net-to-gross is in PORO, PERMX and PERMY.\nNTG\n{}*1 /\n\n", cells.size());
  for (int axis = 0; axis < 3; ++axis)
    text += keyword_text(std::string("PERM") + "XYZ"[axis],
                         array([&](const CoarseCell& cell) { return cell.permeability[axis]; }));
  for (int axis = 0; axis < 3; ++axis) {
    const std::vector<double> factors = array([&](const CoarseCell& cell) { return cell.multipliers[axis]; });
    if (std::ranges::count(factors, 1) < std::ssize(factors))
      text += keyword_text(std::string("MULT") + "XYZ"[axis], factors);
  }
  return details_of(grid).pinch ? text + "PINCH\n/\n" : text;
}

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

std::string to_coarse_deck(const BlockTensors& tensors, Bound bound) {
  const Grid& grid = tensors.grid;
  const DeckLayout layout(grid);
  const char* const value = std::array{"lower bound", "estimate", "upper bound"}[static_cast<int>(bound)];
  return fmt::format(
      "-- From upscale effective: the {} of each block{}.\n"
      "-- This is local up-scaling, and its flows are not checked. upscale coarsen fits and checks them.\n{}{}{}{}",
      value, why_no_bounds(tensors).empty() ? "" : ", or its two-point value",
      tensors.left_out.empty() ? "" : "-- It leaves out some of the input; upscale inspect says what.\n",
      layout.is_placed ? grid.volume().reservoir->placement : "",
      geometry_text(layout.points.of_blocks(layout.from_grid(tensors.cuts))),
      rock_text(coarse_rock(tensors, bound), grid));
}

} // namespace upscaling
