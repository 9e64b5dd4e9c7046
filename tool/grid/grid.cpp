#include "upscaling/grid.hpp"

#include "grid/sample.hpp"
#include "grid/stored_numbers.hpp"
#include "grid/value_rule.hpp"
#include "support/input_error.hpp"

#include <algorithm>
#include <utility>

namespace upscaling {
namespace {

bool is_a_size(double size) { return size > 0 && std::isfinite(size); }

// Equal widths are multiplied and not summed, so that their rounding does not add up.
std::vector<double> lines_of(const std::vector<double>& widths, double origin) {
  const bool are_equal = std::ranges::min(widths) == std::ranges::max(widths);
  std::vector<double> lines{0};
  for (std::size_t k = 0; k < widths.size(); ++k)
    lines.push_back(are_equal ? static_cast<double>(k + 1) * widths[0] : lines.back() + widths[k]);
  for (double& line : lines) line += origin;
  return lines;
}

// Of cells whose positive coefficients run from `least` to `most`.
void add_cells(double least, double most, std::size_t count, Survey& survey) {
  survey.cells += count;
  if (!(most > 0)) {
    survey.inactive += count;
    return;
  }
  survey.least = std::min(survey.least, least);
  survey.most = std::max(survey.most, most);
}

} // namespace

struct Grid::State {
  std::string name;
  Volume volume;
  GridOptions options;
  Converter convert;
  int dimension = 3;
  Cell3 axes{0, 1, 2};
  Extents first{}; // the volume's cell at our origin
  Cell3 cells{};
  bool flipped = false;
  bool placed = false;
  bool has_sizes = true;
  std::array<std::vector<double>, 3> lines{};
  mutable std::once_flag surveyed{};
  mutable Survey survey{};

  State(std::string own_name, Volume own_volume, GridOptions own_options, bool may_be_plane)
      : name(std::move(own_name)), volume(std::move(own_volume)), options(std::move(own_options)),
        convert(options.values) {
    if (volume.off_diagonal && convert.changes_values())
      throw InputError("{}: ⟦map⟧ and ⟦transform⟧ do not apply to a full tensor", name);
    if (volume.holds_labels && !convert.changes_values())
      throw InputError("{}: its pixels are colours, not numbers. Give each its coefficient with ⟦map⟧: by #RRGGBB, or "
                       "in an image with a palette by its place there",
                       name);
    if (options.spacing.size() > 3 || !std::ranges::all_of(options.spacing, is_a_size))
      throw InputError("⟦spacing⟧ needs one, two or three positive sizes");
    choose_plane(may_be_plane);
    flipped = options.flip && (axes[1] != 1 || volume.row_order.empty()); // a format that tells has seen to it
    choose_lines();
  }

  // The one that was asked for; or else across the last axis that is one cell thick, unless three sizes are given.
  std::optional<Slice> chosen_slice() const {
    if (options.slice || options.spacing.size() == 3) return options.slice;
    for (int axis = 2; axis >= 0; --axis)
      if (volume.cells[axis] == 1) return Slice{.axis = axis, .index = 1};
    return std::nullopt;
  }

  void choose_plane(bool may_be_plane) {
    Extents counts = volume.cells;
    if (const std::optional<Slice> slice = chosen_slice()) {
      const int normal = slice->axis;
      if (normal < 0 || normal > 2) throw InputError("a slice lies across the axis 0, 1 or 2");
      if (slice->index < 1 || std::cmp_greater(slice->index, counts[normal]))
        throw InputError("{}: there is no such {}: they count from 1 to {}", name, normal == 2 ? "layer" : "section",
                         counts[normal]);
      first[normal] = slice->index - 1;
      counts[normal] = 1;
      if (may_be_plane) {
        dimension = 2;
        std::rotate(axes.begin() + normal, axes.begin() + normal + 1, axes.end()); // the normal goes last
      }
    }
    for (int axis = 0; axis < 3; ++axis) cells[axis] = static_cast<int>(counts[axes[axis]]);
  }

  // Three sizes are along the volume's axes, and two along those of the plane.
  std::optional<std::size_t> entry_of_spacing(int axis) const {
    const std::size_t count = options.spacing.size();
    if (count == 1) return 0;
    if (count == 2 && axis < 2) return axis;
    if (count == 3) return axes[axis];
    return std::nullopt;
  }

  std::optional<double> given_width(int axis) const {
    const std::optional<std::size_t> entry = entry_of_spacing(axis);
    return entry ? std::optional(options.spacing[*entry]) : std::nullopt;
  }

  // Of all the volume's cells along that axis. Empty if the options give one size, or none.
  std::vector<double> given_widths(int axis) const {
    const std::optional<std::size_t> entry = entry_of_spacing(axis);
    if (!entry || options.widths[*entry].empty()) return {};
    const std::vector<double>& widths = options.widths[*entry];
    if (widths.size() != volume.cells[axes[axis]] || !std::ranges::all_of(widths, is_a_size))
      throw InputError("{}: ⟦spacing⟧ has {} widths along {}, but needs {} that are positive", name, widths.size(),
                       "xyz"[axes[axis]], volume.cells[axes[axis]]);
    return widths;
  }

  // Empty if neither the options nor the volume tell.
  std::vector<double> widths_along(int axis) const {
    std::vector<double> widths;
    const std::vector<double> uneven = given_widths(axis);
    const std::vector<double>& stored = uneven.empty() ? volume.widths[axes[axis]] : uneven;
    if (const std::optional<double> given = given_width(axis); given && uneven.empty())
      widths.assign(cells[axis], *given);
    else if (!stored.empty())
      std::copy_n(&stored.at(first[axes[axis]]), cells[axis], std::back_inserter(widths));
    if (axis == 1 && flipped) std::ranges::reverse(widths);
    return widths;
  }

  // Sizes in another unit of length make nonsense of it.
  bool keeps_origin() const {
    constexpr double rounding = 1e-6;
    for (int axis = 0; axis < 3; ++axis) {
      if (axis == 2 && cells[2] == 1) continue;
      const std::vector<double>& stored = volume.widths[axes[axis]];
      if (stored.empty()) return false;
      const std::optional<double> given = given_width(axis);
      if (given && std::abs(*given / stored[0] - 1) >= rounding) return false;
    }
    return volume.origin.has_value();
  }

  void choose_lines() {
    if (options.spacing.size() == 2 && std::ranges::min(cells) > 1)
      throw InputError("{}: the grid has {} cells. Give ⟦spacing DX,DY,DZ⟧, or choose a plane with ⟦layer K⟧, ⟦section "
                       "x=I⟧ or ⟦section y=J⟧",
                       name, fmt::join(cells, " x "));
    placed = keeps_origin();
    for (int axis = 0; axis < 3; ++axis) {
      std::vector<double> widths = widths_along(axis);
      if (widths.empty() && axis < dimension) has_sizes = false;
      if (widths.empty()) widths.assign(cells[axis], 1);
      lines[axis] = lines_of(widths, placed ? (*volume.origin)[axes[axis]] : 0);
    }
  }

  std::size_t index_of(const Cell3& cell) const {
    Extents index = first;
    for (int axis = 0; axis < 3; ++axis)
      index[axes[axis]] += axis == 1 && flipped ? cells[1] - 1 - cell[1] : cell[axis];
    return (index[2] * volume.cells[1] + index[1]) * volume.cells[0] + index[0];
  }

  // Calls use(k, count, stored value, coefficient) for each run of equal values, which starts k cells into the row.
  template <class Use>
  void for_runs(const Cell3& start, int count, int component, Survey* tally, const Use& use) const {
    const std::size_t base = index_of(start);
    const std::size_t step = axes[0] == 0 ? 1 : volume.cells[0];
    thread_local std::vector<double> buffer;
    std::vector<double>& stored = buffer;
    stored.resize(count);
    if (volume.row && step == 1)
      volume.row(component, base, stored);
    else
      for (int k = 0; k < count; ++k) stored[k] = volume.value(component, base + k * step);
    const auto is_marked = [&](int k) { return !volume.inactive.empty() && volume.inactive[base + k * step]; };
    int k = 0;
    const Place place = [&] { return name + ": " + volume.place(component, base + k * step); };
    while (k < count) {
      const bool marked = is_marked(k);
      int end = k + 1;
      while (end < count && stored[end] == stored[k] && is_marked(end) == marked) ++end;
      const bool absent = marked || (volume.nan_is_inactive && std::isnan(stored[k]));
      if (absent)
        use(k, end - k, std::nan(""), std::nan(""));
      else
        use(k, end - k, stored[k], convert(stored[k], place, tally, end - k));
      k = end;
    }
  }

  void read_row(const Cell3& start, std::span<Point<3>> values, Survey* tally) const {
    const int count = static_cast<int>(values.size());
    if (volume.components == 1)
      return for_runs(start, count, 0, nullptr, [&](int k, int length, double, double value) {
        std::fill_n(&values[k], length, Point<3>::Constant(value));
      });
    for (int axis = 0; axis < 3; ++axis) {
      const auto store = [&](int k, int length, double, double value) {
        for (Point<3>& diagonal : values.subspan(k, length)) diagonal[axis] = value;
      };
      for_runs(start, count, axes[axis], axis < dimension ? tally : nullptr, store);
    }
    for (int k = 0; k < count; ++k) finish_diagonal({start[0] + k, start[1], start[2]}, values[k]);
  }

  void finish_diagonal(const Cell3& cell, Point<3>& diagonal) const {
    if (volume.reservoir && !volume.reservoir->net_to_gross.empty())
      for (int axis = 0; axis < 3; ++axis)
        if (axes[axis] < 2) diagonal[axis] *= volume.reservoir->net_to_gross[index_of(cell)];
    if (!diagonal.hasNaN()) return;
    // A cell that is inactive along some axes only is closed along those.
    const bool is_inactive = diagonal.head(dimension).array().isNaN().all();
    for (double& entry : diagonal) entry = is_inactive ? std::nan("") : std::fmax(entry, 0);
  }
};

Grid::Grid(std::string name, Volume volume, GridOptions options) {
  upscaling::cell_count(name, volume.cells, max_stored_cells);
  if (options.crop) volume = cropped(name, std::move(volume), *options.crop);
  if (options.core && (options.slice || !std::ranges::all_of(options.widths, &std::vector<double>::empty)))
    throw InputError("{}: ⟦core⟧ needs a grid in space, with cells of one size", name);
  if (options.core) volume = cored(name, std::move(volume), *options.core, options.spacing);
  options.crop.reset(); // the volume and the options that a Grid shows make the same Grid again
  options.core.reset();
  if (!options.values.tensors.empty()) {
    volume = with_phase_tensors(name, std::move(volume), options.values);
    options.values = {};
  }
  state_ = std::make_shared<State>(std::move(name), std::move(volume), std::move(options), true);
}

Grid::Grid(std::vector<double> values, const Extents& cells, GridOptions options) {
  const std::size_t count = upscaling::cell_count("the values", cells, max_stored_cells);
  if (values.size() != count && values.size() != 3 * count)
    throw InputError("there are {} values, but a grid of {} needs {}, or three times as many for kx, ky and kz",
                     values.size(), fmt::join(cells, " x "), count);
  const auto kept = std::make_shared<const std::vector<double>>(std::move(values));
  *this = Grid(
      "the values",
      volume_of({.data = kept->data(), .shape = {kept->size() / count, cells[2], cells[1], cells[0]}, .owner = kept}),
      std::move(options));
}

Grid Grid::solid() const {
  return dimension() == 3 ? *this : Grid(std::make_shared<State>(name(), volume(), options(), false));
}

const std::string& Grid::name() const { return state_->name; }
const Volume& Grid::volume() const { return state_->volume; }
const GridOptions& Grid::options() const { return state_->options; }
int Grid::dimension() const { return state_->dimension; }
const Cell3& Grid::cells() const { return state_->cells; }
std::size_t Grid::cell_count() const { return std::size_t{1} * cells()[0] * cells()[1] * cells()[2]; }
const Cell3& Grid::volume_axes() const { return state_->axes; }
bool Grid::has_sizes() const { return state_->has_sizes; }
bool Grid::is_placed() const { return state_->placed; }
bool Grid::is_flipped() const { return state_->flipped; }
const std::vector<double>& Grid::lines(int axis) const { return state_->lines.at(axis); }
std::size_t Grid::stored_index(const Cell3& cell) const { return state_->index_of(cell); }

void Grid::read_row(const Cell3& first, std::span<Point<3>> values) const {
  if (std::ranges::min(first) < 0 || first[0] + std::ssize(values) > cells()[0] || first[1] >= cells()[1] ||
      first[2] >= cells()[2])
    throw InputError("{}: the cell ({}) is not in the grid", name(), fmt::join(first, ", "));
  state_->read_row(first, values, nullptr);
}

Point<3> Grid::at(const Cell3& cell) const {
  Point<3> diagonal;
  read_row(cell, {&diagonal, 1});
  return diagonal;
}

Tensor<3> Grid::tensor_at(const Cell3& cell) const {
  const Point<3> diagonal = at(cell);
  Tensor<3> tensor = diagonal.asDiagonal();
  if (!volume().off_diagonal || diagonal.hasNaN()) return tensor;
  const std::size_t index = stored_index(cell);
  Point<3> entries = volume().off_diagonal(index);
  if (volume().reservoir && !volume().reservoir->net_to_gross.empty()) {
    const double share = volume().reservoir->net_to_gross[index];
    entries.array() *= Eigen::Array3d(share, std::sqrt(share), std::sqrt(share));
  }
  for (int row = 0; row < dimension(); ++row)
    for (int column = 0; column < dimension(); ++column)
      if (row != column) tensor(row, column) = entries[volume_axes()[row] + volume_axes()[column] - 1];
  Tensor<3> used = tensor;
  if (dimension() == 2) used(2, 2) = 1;
  if (!tensor.isDiagonal(0) && !is_positive_definite(used))
    throw InputError("{}: {}: the tensor of this cell is not positive definite", name(), volume().place(0, index));
  return tensor;
}

std::vector<Point<3>> Grid::all() const {
  std::vector<Point<3>> values(upscaling::cell_count(
      name(), {std::size_t{1} * cells()[0], std::size_t{1} * cells()[1], std::size_t{1} * cells()[2]}));
  for (int row = 0; row < cells()[1] * cells()[2]; ++row)
    read_row({0, row % cells()[1], row / cells()[1]},
             std::span(values).subspan(std::size_t{1} * row * cells()[0], cells()[0]));
  return values;
}

double Grid::multiplier(const Cell3& cell, int axis) const {
  Cell3 next = cell;
  ++next[axis];
  if (!volume().reservoir || next[axis] >= cells()[axis]) return 1;
  const std::vector<double>& factors = volume().reservoir->multipliers[volume_axes()[axis]];
  return factors.empty() ? 1 : factors[std::min(stored_index(cell), stored_index(next))];
}

const Survey& Grid::survey() const {
  std::call_once(state_->surveyed, [this] { state_->survey = survey({{}, cells()}); });
  return state_->survey;
}

Survey Grid::survey(const CellBox& box) const {
  Survey found;
  bool has_labels = volume().components == 1;
  std::vector<Point<3>> diagonals(volume().components == 1 ? 0 : box.count[0]);
  for (int row = 0; row < box.count[1] * box.count[2]; ++row) {
    const Cell3 start{box.first[0], box.first[1] + row % box.count[1], box.first[2] + row / box.count[1]};
    if (volume().components == 1)
      state_->for_runs(start, box.count[0], 0, &found, [&](int, int length, double stored, double value) {
        add_cells(value, value, length, found);
        if (!has_labels || std::isnan(stored)) return;
        found.labels[stored] += length;
        has_labels = stored == std::floor(stored) && found.labels.size() <= most_labels;
      });
    else
      state_->read_row(start, diagonals, &found);
    for (const Point<3>& diagonal : diagonals) {
      const auto used = diagonal.head(dimension()).array();
      add_cells((used > 0).select(used, HUGE_VAL).minCoeff(), used.maxCoeff(), 1, found);
    }
  }
  if (!has_labels) found.labels.clear();
  return found;
}

} // namespace upscaling
