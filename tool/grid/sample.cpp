#include "grid/sample.hpp"

#include "grid/cell_box.hpp"
#include "support/input_error.hpp"

#include <numeric>

namespace upscaling {
namespace {

Cell3 counts_of(const std::string& name, const Volume& volume, std::string_view option) {
  if (volume.reservoir) throw InputError("{}: ⟦{}⟧ is for images and arrays, and not for a deck", name, option);
  return {static_cast<int>(volume.cells[0]), static_cast<int>(volume.cells[1]), static_cast<int>(volume.cells[2])};
}

} // namespace

Volume cropped(const std::string& name, Volume whole, CellBox box) {
  const Cell3 counts = counts_of(name, whole, "crop");
  for (int axis = 0; axis < 3; ++axis) {
    if (box.first[axis] >= 0 && box.count[axis] == 0) box.count[axis] = counts[axis] - box.first[axis];
    if (box.first[axis] < 0 || box.count[axis] < 1 || box.count[axis] > counts[axis] - box.first[axis])
      throw InputError("{}: along {}, ⟦crop⟧ must lie within the cells 1 to {}", name, "xyz"[axis], counts[axis]);
  }
  const auto in_whole = [box, counts](std::size_t cell) {
    return index_of_cell(shifted(cell_of_index(cell, box.count), box.first), counts);
  };
  Volume part = whole;
  part.value = [in_whole, value = whole.value](int component, std::size_t cell) {
    return value(component, in_whole(cell));
  };
  part.place = [in_whole, place = whole.place](int component, std::size_t cell) {
    return place(component, in_whole(cell));
  };
  if (whole.row)
    part.row = [in_whole, row = whole.row](int component, std::size_t cell, std::span<double> values) {
      row(component, in_whole(cell), values);
    };
  if (whole.off_diagonal)
    part.off_diagonal = [in_whole, entries = whole.off_diagonal](std::size_t cell) { return entries(in_whole(cell)); };
  if (!whole.inactive.empty()) part.inactive.resize(count_of(box.count));
  for (std::size_t cell = 0; cell < part.inactive.size(); ++cell) part.inactive[cell] = whole.inactive[in_whole(cell)];
  for (int axis = 0; axis < 3; ++axis) {
    part.cells[axis] = box.count[axis];
    if (whole.widths[axis].empty()) continue;
    const auto first = whole.widths[axis].begin() + box.first[axis];
    part.widths[axis].assign(first, first + box.count[axis]);
    if (part.origin) (*part.origin)[axis] += std::accumulate(whole.widths[axis].begin(), first, 0.0);
  }
  return part;
}

// A cell belongs to the core if its centre does.
Volume cored(const std::string& name, Volume whole, const Core& core, const std::vector<double>& spacing) {
  const Cell3 counts = counts_of(name, whole, "core");
  if (core.axis < 0 || core.axis > 2 || std::ranges::min(counts) < 2)
    throw InputError("{}: ⟦core⟧ needs a grid in space, and one of its axes", name);
  const std::array across{core.axis == 0 ? 1 : 0, core.axis == 2 ? 1 : 2};
  const auto size_along = [&](int axis) {
    if (!spacing.empty()) return spacing[std::min<std::size_t>(axis, spacing.size() - 1)];
    const std::vector<double>& widths = whole.widths[axis];
    if (!widths.empty() && std::ranges::min(widths) != std::ranges::max(widths))
      throw InputError("{}: ⟦core⟧ needs cells of one size", name);
    return widths.empty() ? 1 : widths[0];
  };
  const double stretch = size_along(across[1]) / size_along(across[0]);
  const std::array centre = core.centre.value_or(std::array{counts[across[0]] / 2.0, counts[across[1]] / 2.0});
  const auto room = [&](int k) { return std::min(centre[k], counts[across[k]] - centre[k]); };
  const double radius = core.diameter == 0 ? std::min(room(0), stretch * room(1)) : core.diameter / 2;
  whole.inactive.resize(count_of(counts));
  std::size_t inside = 0;
  for_each_cell({.first = {}, .count = counts}, [&](const Cell3& cell) {
    const double first = cell[across[0]] + 0.5 - centre[0];
    const double second = stretch * (cell[across[1]] + 0.5 - centre[1]);
    if (radius > 0 && first * first + second * second <= radius * radius)
      ++inside;
    else
      whole.inactive[index_of_cell(cell, counts)] = true;
  });
  if (inside == 0) throw InputError("{}: no cell lies in this ⟦core⟧", name);
  whole.sample = {.axis = core.axis, .share = static_cast<double>(inside) / static_cast<double>(count_of(counts))};
  return whole;
}

} // namespace upscaling
