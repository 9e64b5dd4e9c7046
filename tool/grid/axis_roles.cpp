#include "grid/axis_roles.hpp"

#include "support/input_error.hpp"
#include "support/text.hpp"

namespace upscaling {
namespace {

// A role is x, y or z; k for the entries of a tensor; t for times; c for channels; or this.
constexpr char no_role = '?';

struct RoleNames {
  char role;
  std::string_view words;
};
constexpr std::array<RoleNames, 6> role_names{{
    {'x', "x lon long longitude rlon easting east xc xx nx xdim col cols column columns ncol width west_east"},
    {'y', "y lat latitude rlat northing north yc yy ny ydim row rows nrow south_north"},
    {'z',
     "z zc zz nz zdim lay layer layers nlay lev level levels depth height elev elevation alt altitude slice slices "
     "plane bottom_top"},
    {'k', "component components"},
    {'t', "t time times frame frames date day month year"},
    {'c', "c s channel channels band bands sample samples rgb color colour"},
}};

char role_of_word(std::string_view word) {
  for (const RoleNames& names : role_names)
    if (!word.empty() && is_one_of(word, names.words)) return names.role;
  return no_role;
}

// Whole, or else by the one of its words that tells, as in x_utm or projection_y_coordinate.
char role_of_name(std::string text) {
  if (const char role = role_of_word(text); role != no_role) return role;
  std::ranges::replace_if(
      text, [](char letter) { return letter < 'a' || letter > 'z'; }, ' ');
  char found = no_role;
  for (const std::string_view word : words(text)) {
    const char role =
        is_one_of(word, "c s t") ? no_role : role_of_word(word); // as in x_c, these are marks of something else
    if (role != no_role && found != no_role && role != found) return no_role;
    if (role != no_role) found = role;
  }
  return found;
}

char role_of(const StoredAxis& axis) {
  const std::string units = text_attribute(axis.attributes, "units");
  for (const std::string& text : {text_attribute(axis.attributes, "axis"),
                                  text_attribute(axis.attributes, "standard_name"), lower_case(axis.name)})
    if (const char role = role_of_name(text); role != no_role) return role;
  if (units.starts_with("degree") && (units.ends_with("east") || units.ends_with('e'))) return 'x';
  if (units.starts_with("degree") && (units.ends_with("north") || units.ends_with('n'))) return 'y';
  if (units.find(" since ") != std::string::npos) return 't';
  return axis.attributes.texts.contains("positive") ? 'z' : no_role;
}

// As libraries call the axes that their users have not named.
bool has_no_name(const StoredAxis& axis) {
  const std::string name = lower_case(axis.name);
  return name.empty() || is_one_of(name, "q i") || name.starts_with("dim") || name.starts_with("phony_dim");
}

// `order` may leave out the axes that have one entry, and a first one for the tensor.
std::string roles_in_order(const std::string& name, const std::vector<std::size_t>& shape, std::string order) {
  const std::string given = order;
  const auto refusal = [&] {
    return InputError("{}: ⟦order {}⟧ needs a letter x, y or z, each once, for each axis of the array's shape ({})",
                      name, given, fmt::join(shape, ", "));
  };
  for (const char letter : order)
    if (std::string_view("xyzktc").find(letter) == std::string_view::npos || std::ranges::count(order, letter) > 1)
      throw refusal();
  if (order.size() == shape.size()) return order;
  const std::size_t long_axes = shape.size() - std::ranges::count(shape, 1);
  if (long_axes == 4 && order.size() == 3) order.insert(0, "k");
  if (order.size() != long_axes) throw refusal();
  for (std::size_t axis = 0; axis < shape.size(); ++axis)
    if (shape[axis] == 1) order.insert(axis, 1, no_role);
  return order;
}

// The axes without a role take those that are left, in the order k, z, y, x.
void guess_roles(const std::string& name, const LabelledArray& array, std::string& roles,
                 std::vector<std::string>& warnings) {
  const std::vector<std::size_t>& shape = array.values.shape;
  std::vector<std::size_t> open;
  for (std::size_t axis = 0; axis < shape.size(); ++axis)
    if (roles[axis] == no_role) open.push_back(axis);
  std::string left = "kzyx";
  std::erase_if(left, [&](char role) { return roles.find(role) != std::string::npos; });
  const std::size_t spatial = left.size() - std::ranges::count(left, 'k');
  while (open.size() > spatial && shape[open.front()] == 1) open.erase(open.begin());
  while (open.size() > spatial && shape[open.back()] == 1) open.pop_back();
  for (; !open.empty() && !left.empty(); open.pop_back(), left.pop_back()) {
    const StoredAxis& axis = array.axes[open.back()];
    const bool is_extra = left.back() == 'z' && roles.find('x') != std::string::npos && !has_no_name(axis) &&
                          !is_one_of(lower_case(axis.name), "k");
    if (is_extra && shape[open.back()] > 1 && role_of(array.axes[roles.find('x')]) == 'x')
      throw InputError("{}: its axis {} is not known to be vertical, and times and channels are no layers. Save one "
                       "step of it, or give ⟦order zyx⟧",
                       name, excerpt(axis.name));
    roles[open.back()] = left.back();
    if (!has_no_name(axis) && shape[open.back()] > 1 && left.back() != 'k')
      warnings.push_back(fmt::format("{}: its axis {} is taken for {}; ⟦order⟧ says otherwise", name,
                                     excerpt(axis.name), left.back()));
  }
}

void check_other_axis(const std::string& name, const LabelledArray& array, std::size_t axis, char role) {
  const std::vector<std::size_t>& shape = array.values.shape;
  if (shape[axis] == 1) return;
  if (role == 't' || role == 'c')
    throw InputError(
        "{}: it has {} {}, which are no layers. Save one of them; or, if they are layers after all, give ⟦order zyx⟧",
        name, shape[axis], role == 't' ? "frames in time" : "channels or bands");
  if (role != 'k' || array.is_picture || (shape[axis] != 3 && shape[axis] != 6))
    throw InputError("{}: the array has the shape ({}), but needs (NY, NX), (NZ, NY, NX), or (3, NZ, NY, NX) for kx, "
                     "ky and kz. Times and "
                     "channels are no layers; for other orders of the axes, give ⟦order⟧",
                     name, fmt::join(shape, ", "));
}

} // namespace

std::string text_attribute(const Attributes& attributes, const std::string& key) {
  const auto found = attributes.texts.find(key);
  return found == attributes.texts.end() ? "" : lower_case(trim(found->second));
}

bool is_in_degrees(const StoredAxis& axis) {
  const std::string units = text_attribute(axis.attributes, "units");
  return units.starts_with("deg") ||
         (units.empty() && is_one_of(lower_case(axis.name), "lon long longitude lat latitude"));
}

bool only_counts(const StoredAxis& axis) {
  const bool counts =
      is_one_of(lower_case(axis.name),
                "lay layer layers nlay lev level levels row rows col cols column columns slice slices i j k");
  return axis.step == 0 && counts && text_attribute(axis.attributes, "units").empty();
}

AxisRoles roles_of(const std::string& name, const LabelledArray& array, const std::string& order,
                   std::vector<std::string>& warnings) {
  const std::vector<std::size_t>& shape = array.values.shape;
  std::string roles(shape.size(), no_role);
  if (order.empty()) {
    std::ranges::transform(array.axes, roles.begin(), role_of);
    guess_roles(name, array, roles, warnings);
  } else {
    roles = roles_in_order(name, shape, lower_case(order));
  }
  AxisRoles found;
  for (int axis = 0; axis < std::ssize(shape); ++axis) {
    const char role = roles[axis];
    if (role < 'x' || role > 'z') {
      check_other_axis(name, array, axis, role);
      if (role == 'k' && shape[axis] > 1) found.components = axis;
      continue;
    }
    std::optional<int>& own = found.spatial[role - 'x'];
    if (own && shape[*own] > 1 && shape[axis] > 1)
      throw InputError("{}: its axes {} and {} both seem to be {}; say which is which with ⟦order⟧", name,
                       excerpt(array.axes[*own].name), excerpt(array.axes[axis].name), role);
    if (!own || shape[axis] > 1) own = axis;
  }
  if (std::ranges::count(found.spatial, std::optional<int>()) > 1)
    throw InputError("{}: the array has the shape ({}), but a grid needs two or three axes in space", name,
                     fmt::join(shape, ", "));
  return found;
}

} // namespace upscaling
