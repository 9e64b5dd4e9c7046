// The one place where an array's axes, sizes and marks get their meaning.
#include "grid/axis_roles.hpp"
#include "grid/cell_box.hpp"
#include "grid/placing.hpp"
#include "grid/stored_numbers.hpp"
#include "support/input_error.hpp"
#include "support/text.hpp"

#include <numeric>
#include <utility>

namespace upscaling {
namespace {

// From our cells to the entries of the stored array, as C's order numbers them.
struct StoredOrder {
  std::ptrdiff_t first = 0;
  std::array<std::ptrdiff_t, 4> strides{}; // along x, y, z and the components
  std::array<std::size_t, 4> sizes{1, 1, 1, 1};

  std::size_t at(int component, std::size_t cell) const {
    std::ptrdiff_t index = first + component * strides[3];
    for (int axis = 0; axis < 3; ++axis) {
      index += static_cast<std::ptrdiff_t>(cell % sizes[axis]) * strides[axis];
      cell /= sizes[axis];
    }
    return index;
  }
};

std::vector<std::ptrdiff_t> strides_in_c_order(const std::vector<std::size_t>& shape, std::size_t item_size) {
  std::vector<std::ptrdiff_t> strides(shape.size());
  for (auto axis = std::ssize(shape) - 1; axis >= 0; --axis) {
    strides[axis] = static_cast<std::ptrdiff_t>(item_size);
    item_size *= shape[axis];
  }
  return strides;
}

bool has_places(const StoredAxis& axis) {
  return !only_counts(axis) && (!axis.centres.empty() || !axis.bounds.empty());
}

void check_axis(const std::string& name, const StoredAxis& axis, std::size_t count) {
  const auto is_finite = [](double place) { return std::abs(place) < 1e30; };
  const bool fits =
      (axis.centres.empty() || axis.centres.size() == count || (axis.centres.size() == 1 && axis.step != 0)) &&
      (axis.bounds.empty() || axis.bounds.size() == 2 * count);
  const bool rises = std::ranges::adjacent_find(axis.centres, std::greater_equal()) == axis.centres.end();
  const bool falls = std::ranges::adjacent_find(axis.centres, std::less_equal()) == axis.centres.end();
  if (!fits || !(rises || falls) || !is_finite(axis.step) || !std::ranges::all_of(axis.centres, is_finite) ||
      !std::ranges::all_of(axis.bounds, is_finite))
    throw InputError("{}: the coordinates of its axis {} must be finite, one for each cell, and all rise or all fall",
                     name, excerpt(axis.name));
}

class Interpreter {
public:
  Interpreter(const std::string& name, LabelledArray array, const std::string& order)
      : name_(name), array_(std::move(array)), volume_(std::move(array_.notes)) {
    const std::vector<std::size_t>& shape = array_.values.shape;
    if (array_.axes.empty()) array_.axes.resize(shape.size());
    if (array_.values.strides.empty()) array_.values.strides = strides_in_c_order(shape, array_.values.item_size);
    if (array_.axes.size() != shape.size() || array_.values.strides.size() != shape.size())
      throw InputError("{}: the array needs a label and a stride for each axis, or none", name);
    roles_ = roles_of(name, array_, order, volume_.warnings);
    if (order.empty()) warn_of_doubtful_shapes();
  }

  Volume run() {
    choose_directions();
    take_values();
    take_mask();
    apply_marks();
    apply_scale();
    for (int axis = 0; axis < 3; ++axis)
      if (roles_.spatial[axis]) place(axis);
    convert_units();
    guess_missing_sizes();
    return std::move(volume_);
  }

private:
  const StoredAxis& stored(int axis) const { return array_.axes[roles_.spatial[axis].value()]; }

  void warn_of_doubtful_shapes() {
    const std::vector<std::size_t>& shape = array_.values.shape;
    if (roles_.components && array_.axes[*roles_.components].name != "component")
      volume_.warnings.push_back(
          fmt::format("{}: the array's axis that is {} long is taken for {}", name_, shape[*roles_.components],
                      shape[*roles_.components] == 3 ? "kx, ky and kz" : "kxx, kyy, kzz, kxy, kxz and kyz"));
    constexpr std::size_t least_side_of_a_picture = 8;
    const bool may_be_colours = shape.size() == 3 && (shape[2] == 3 || shape[2] == 4) &&
                                std::min(shape[0], shape[1]) >= least_side_of_a_picture;
    if (may_be_colours && array_.axes[2].name.empty() && !array_.is_picture)
      volume_.warnings.push_back(fmt::format(
          "{}: the shape ({}) is that of an RGB picture, but the last axis is taken for x. If it holds colours, "
          "take one of them; if not, ⟦order zyx⟧ says so",
          name_, fmt::join(shape, ", ")));
  }

  void choose_directions() {
    for (int axis = 0; axis < 3; ++axis) {
      if (!roles_.spatial[axis]) continue;
      const StoredAxis& own = stored(axis);
      if (!only_counts(own)) check_axis(name_, own, array_.values.shape[*roles_.spatial[axis]]);
      if (!has_places(own)) {
        is_turned_[axis] = own.step < 0 || (axis == 1 && array_.is_picture);
        if (axis == 1 && is_turned_[1]) volume_.row_order = "the top row is the highest y";
        continue;
      }
      const std::vector<double>& places = own.bounds.empty() ? own.centres : own.bounds;
      is_turned_[axis] = own.step != 0 ? own.step < 0 : places.back() < places.front();
      if (axis == 1) volume_.row_order = is_turned_[1] ? "the first row is north" : "the first row is south";
    }
    if (roles_.spatial[1] && volume_.row_order.empty() && lower_case(stored(1).name).starts_with("row"))
      volume_.unless_flipped = name_ + ": the first row is taken as the lowest y. If it is north, ⟦flip⟧ puts it there";
  }

  // In any unit of the strides.
  StoredOrder order_with(const std::vector<std::ptrdiff_t>& strides) const {
    StoredOrder order;
    for (int axis = 0; axis < 4; ++axis) {
      const std::optional<int> own = axis < 3 ? roles_.spatial[axis] : roles_.components;
      if (!own) continue;
      order.sizes[axis] = array_.values.shape[*own];
      order.strides[axis] = strides[*own];
      if (axis == 3 || !is_turned_[axis]) continue;
      order.first += static_cast<std::ptrdiff_t>(order.sizes[axis] - 1) * strides[*own];
      order.strides[axis] = -strides[*own];
    }
    return order;
  }

  void take_values() {
    const StoredOrder bytes = order_with(array_.values.strides);
    cell_count(name_, {bytes.sizes[0], bytes.sizes[1], bytes.sizes[2]}, max_stored_cells);
    ArrayView view = array_.values;
    view.data = static_cast<const char*>(view.data) + bytes.first;
    view.shape.assign(bytes.sizes.rbegin(), bytes.sizes.rend());
    view.strides.assign(bytes.strides.rbegin(), bytes.strides.rend());
    if (is_one_of(text_attribute(array_.attributes, "_Unsigned"), "true") && view.kind == 'i') view.kind = 'u';
    const Volume plain = volume_of(view);
    volume_.cells = plain.cells;
    volume_.components = plain.components;
    volume_.is_image = volume_.is_image || plain.is_image;
    volume_.off_diagonal = plain.off_diagonal;
    volume_.row = plain.row;
    volume_.value = plain.value;
    if (volume_.format.empty()) volume_.format = plain.format;

    const std::vector<std::size_t>& shape = array_.values.shape;
    const StoredOrder entries = order_with(strides_in_c_order(shape, 1));
    const auto in_words =
        volume_.place ? volume_.place : [shape](int, std::size_t entry) { return array_place(shape, entry); };
    volume_.place = [entries, in_words](int component, std::size_t cell) {
      return in_words(0, entries.at(component, cell));
    };
  }

  // A cell is missing if any of its components is.
  void take_mask() {
    if (array_.mask.empty()) return;
    const StoredOrder entries = order_with(strides_in_c_order(array_.values.shape, 1));
    const std::size_t cells = entries.sizes[0] * entries.sizes[1] * entries.sizes[2];
    if (array_.mask.size() != cells * entries.sizes[3])
      throw InputError("{}: the mask has another shape than the array", name_);
    volume_.inactive.resize(cells);
    for (int component = 0; std::cmp_less(component, entries.sizes[3]); ++component)
      for (std::size_t cell = 0; cell < cells; ++cell)
        if (array_.mask[entries.at(component, cell)]) volume_.inactive[cell] = true;
  }

  // Also as text, and in any case of its letters.
  std::vector<double> numbers_of(std::string_view keys) const {
    std::vector<double> found;
    for (const auto& [key, numbers] : array_.attributes.numbers)
      if (is_one_of(lower_case(key), keys)) found.insert(found.end(), numbers.begin(), numbers.end());
    for (const auto& [key, text] : array_.attributes.texts)
      if (const std::optional<double> number = parse_number(trim(text)); number && is_one_of(lower_case(key), keys))
        found.push_back(*number);
    return found;
  }

  // As the array would hold it.
  double as_stored(double number) const {
    const ArrayView& view = array_.values;
    const bool is_unsigned = view.kind == 'i' && text_attribute(array_.attributes, "_Unsigned") == "true";
    if (is_unsigned && number < 0) return number + std::ldexp(1, static_cast<int>(8 * view.item_size));
    if (view.kind != 'f' || view.item_size > 4 || !std::isfinite(number)) return number;
    constexpr double largest = std::numeric_limits<float>::max();
    const auto single = static_cast<float>(std::clamp(number, -largest, largest));
    return view.item_size == 4 ? single : static_cast<float>(Eigen::half(single));
  }

  template <class Change> void change_values(const Change& change) {
    volume_.value = [change, value = std::move(volume_.value)](int component, std::size_t cell) {
      return change(value(component, cell));
    };
    volume_.row = [change, row = std::move(volume_.row)](int component, std::size_t cell, std::span<double> values) {
      row(component, cell, values);
      for (double& value : values) value = change(value);
    };
    if (!volume_.off_diagonal) return;
    volume_.off_diagonal = [change, entries = std::move(volume_.off_diagonal)](std::size_t cell) -> Point<3> {
      return entries(cell).unaryExpr(change);
    };
  }

  void apply_marks() {
    std::vector<double> marks =
        numbers_of("_fillvalue fill_value missing_value nodata no_data nodatavals nodata_value");
    std::array range{-HUGE_VAL, HUGE_VAL};
    if (const std::vector<double> given = numbers_of("valid_range"); given.size() == 2) range = {given[0], given[1]};
    for (const double least : numbers_of("valid_min")) range[0] = least;
    for (const double most : numbers_of("valid_max")) range[1] = most;
    if (marks.empty() && std::isinf(range[0]) && std::isinf(range[1])) return;
    for (double& mark : marks) mark = as_stored(mark);
    for (double& end : range) end = as_stored(end);
    volume_.nan_is_inactive = true;
    change_values([marks, range](double value) {
      const bool is_missing = value < range[0] || value > range[1] || std::ranges::find(marks, value) != marks.end();
      return is_missing ? std::nan("") : value;
    });
  }

  void apply_scale() {
    const std::vector<double> scales = numbers_of("scale_factor");
    const std::vector<double> offsets = numbers_of("add_offset");
    const double scale = scales.empty() ? 1 : scales[0];
    const double offset = offsets.empty() ? 0 : offsets[0];
    if (scale == 1 && offset == 0) return;
    if (!std::isfinite(scale + offset)) throw InputError("{}: its scale or its offset is no finite number", name_);
    volume_.format += fmt::format(", with its scale of {:.9g} and its offset of {:.9g} applied", scale, offset);
    change_values([scale, offset](double value) { return value * scale + offset; });
  }

  void set_origin(int axis, double lowest) {
    if (!volume_.origin) volume_.origin.emplace();
    (*volume_.origin)[axis] = lowest;
  }

  void place_by_bounds(int axis, std::vector<double> bounds) {
    constexpr double rounding = 1e-3; // as a share of a cell
    if (is_turned_[axis]) std::ranges::reverse(bounds);
    double reached = std::min(bounds[0], bounds[1]);
    set_origin(axis, reached);
    for (std::size_t k = 0; k < bounds.size(); k += 2) {
      const auto [low, high] = std::minmax(bounds[k], bounds[k + 1]);
      if (!(std::abs(low - reached) < rounding * (high - low)))
        throw InputError("{}: the bounds of its axis {} leave a gap, overlap or are empty at {}", name_,
                         excerpt(stored(axis).name), low);
      volume_.widths[axis].push_back(high - low);
      reached = high;
    }
  }

  void place(int axis) {
    const StoredAxis& own = stored(axis);
    if (only_counts(own)) return;
    if (!own.bounds.empty()) return place_by_bounds(axis, own.bounds);
    if (own.step != 0) {
      volume_.widths[axis].assign(volume_.cells[axis], std::abs(own.step));
      const double to_the_lowest = own.step < 0 ? static_cast<double>(volume_.cells[axis]) - 0.5 : -0.5;
      if (!own.centres.empty()) set_origin(axis, own.centres[0] + to_the_lowest * own.step);
      return;
    }
    std::vector<double> centres = own.centres;
    if (is_turned_[axis]) std::ranges::reverse(centres);
    place_by_centres(name_, volume_, axis, centres);
  }

  // Into the unit of the first axis that has one. Without any, an axis is taken to have that too.
  void convert_units() {
    const auto has_sizes = [&](int axis) { return !volume_.widths[axis].empty(); };
    const bool in_degrees =
        has_sizes(0) && has_sizes(1) && is_in_degrees(stored(0)) && is_in_degrees(stored(1)) && volume_.origin;
    if (in_degrees) to_metres(name_, volume_);
    for (int axis = in_degrees ? 2 : 0; axis < 3; ++axis) {
      const std::string unit = has_sizes(axis) ? text_attribute(stored(axis).attributes, "units") : "";
      if (volume_.length_unit.empty()) volume_.length_unit = unit;
      if (unit.empty() || unit == volume_.length_unit) continue;
      const std::optional<double> own = metres_in_unit(unit);
      const std::optional<double> common = metres_in_unit(volume_.length_unit);
      if (!own || !common) {
        volume_.widths[axis].clear();
        volume_.unless_sized = fmt::format("{}: the unit {} along {} cannot be turned into {}. ", name_, excerpt(unit),
                                           "xyz"[axis], excerpt(volume_.length_unit));
        continue;
      }
      for (double& width : volume_.widths[axis]) width *= *own / *common;
      if (volume_.origin) (*volume_.origin)[axis] *= *own / *common;
    }
  }

  void guess_missing_sizes() {
    const auto first = std::ranges::find_if_not(volume_.widths, &std::vector<double>::empty) - volume_.widths.begin();
    if (first == 3) return;
    const std::vector<double>& known = volume_.widths[first];
    const double size = std::accumulate(known.begin(), known.end(), 0.0) / static_cast<double>(known.size());
    const char letter = "xyz"[first];
    for (int axis = 0; axis < 3; ++axis) {
      if (!volume_.widths[axis].empty() || volume_.cells[axis] == 1) continue;
      volume_.widths[axis].assign(volume_.cells[axis], size);
      volume_.unless_sized += fmt::format(
          "{}: it gives no size along {}, so that is taken to be the one along {}, {:.6g}; ⟦spacing⟧ gives all. ",
          name_, "xyz"[axis], letter, size);
    }
    volume_.unless_sized = std::string(trim(volume_.unless_sized));
  }

  const std::string& name_;
  LabelledArray array_;
  Volume volume_;
  AxisRoles roles_;
  std::array<bool, 3> is_turned_{};
};

} // namespace

Volume interpret(const std::string& name, LabelledArray array, const std::string& order) {
  return Interpreter(name, std::move(array), order).run();
}

} // namespace upscaling
