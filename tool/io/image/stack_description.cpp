#include "io/image/stack_description.hpp"

#include "grid/placing.hpp"
#include "support/input_error.hpp"
#include "support/text.hpp"

namespace upscaling {
namespace {

// What stands between `opening` and the next of `closing`; empty if `opening` is not there.
std::string_view between(std::string_view text, std::string_view opening, std::string_view closing) {
  const std::size_t start = text.find(opening);
  if (start == std::string_view::npos) return {};
  text.remove_prefix(start + opening.size());
  return text.substr(0, text.find_first_of(closing));
}

double number_or(std::string_view text, double otherwise) { return parse_number(trim(text)).value_or(otherwise); }

using PageShape = std::array<std::size_t, 2>;

std::size_t length_in(std::string_view text) {
  constexpr std::size_t longest = 1'000'000'000;
  return std::clamp<std::size_t>(parse_count(trim(text)).value_or(1), 1, longest);
}

void add_axis(StackDescription& stack, const std::string& name, std::size_t length, double step = 0,
              std::string_view unit = "") {
  const bool has_size = step > 0 && std::isfinite(step);
  stack.axes.push_back(
      {.name = name, .attributes = {.texts = {{"units", std::string(unit)}}}, .step = has_size ? step : 0});
  stack.shape.push_back(length);
}

void take_calibration(const std::string& name, std::string_view function, double offset, double scale,
                      StackDescription& stack) {
  if (function == "0")
    stack.attributes.numbers = {{"add_offset", {offset}}, {"scale_factor", {scale}}};
  else if (!function.empty())
    throw InputError("{}: its calibration is not a straight line; convert it to 32 bits in ImageJ, which applies it",
                     name);
}

StackDescription from_imagej(const std::string& name, std::string_view text, const Resolution& resolution,
                             const PageShape& page) {
  const auto entry = [&](std::string_view key) { return between(text, fmt::format("\n{}=", key), "\r\n"); };
  StackDescription stack;
  take_calibration(name, entry("cf"), number_or(entry("c0"), 0), number_or(entry("c1"), 1), stack);
  const std::size_t frames = length_in(entry("frames"));
  const std::size_t channels = length_in(entry("channels"));
  const std::size_t slices = std::max(length_in(entry("slices")), length_in(entry("images")) / frames / channels);
  const std::string_view unit = entry("unit");
  const bool has_spacing = !entry("spacing").empty();
  const bool is_for_print = is_one_of(unit, "inch inches") && !has_spacing;
  const bool has_sizes = has_spacing || (!unit.empty() && !unit.starts_with("pixel") && !is_for_print);
  const auto unit_of = [&](std::string_view key) { return entry(key).empty() ? unit : entry(key); };
  // ImageJ counts its resolution in its own unit. Other programs copy its text, but say that theirs is in centimetres.
  const auto pixel_size = [&](int axis, std::string_view own_unit) {
    const double centimetres = resolution.is_per_centimetre ? 0.01 / metres_in_unit(own_unit).value_or(0.01) : 1;
    return has_sizes ? centimetres / resolution.pixels[axis] : 0;
  };
  const double spacing = has_sizes ? std::abs(number_or(entry("spacing"), 1)) : 0;
  add_axis(stack, "time", frames, slices * channels == 1 ? spacing : 0,
           unit_of("zunit")); // they may be layers after all
  add_axis(stack, "z", slices, slices > 1 || has_spacing ? spacing : 0, unit_of("zunit"));
  add_axis(stack, "channel", channels, slices * frames == 1 ? spacing : 0, unit_of("zunit"));
  add_axis(stack, "y", page[0], pixel_size(1, unit_of("yunit")), unit_of("yunit"));
  add_axis(stack, "x", page[1], pixel_size(0, unit), unit);
  if (has_sizes && !has_spacing && slices * frames * channels > 1 && pixel_size(0, unit) != 1)
    stack.unless_sized = fmt::format(
        "{}: it gives no size along z. ImageJ leaves out a spacing of 1, so that is taken, beside {:.6g} along x; "
        "⟦spacing⟧ gives all",
        name, pixel_size(0, unit));
  if (is_for_print)
    stack.unless_sized =
        name + ": its pixels per inch are a print resolution, and no size of its voxels, which are taken as cubes";
  return stack;
}

StackDescription from_ome(const std::string& name, std::string_view text, const PageShape& page, bool coloured) {
  const std::string_view mark_of_image = "DimensionOrder=";
  const std::size_t tag = text.rfind('<', text.find(mark_of_image)); // a title may have the word Pixels too
  const std::string_view pixels = tag == std::string_view::npos ? "" : between(text.substr(tag), "<", ">");
  const auto entry = [&](const std::string& key) { return between(pixels, ' ' + key + "=\"", "\""); };
  if (text.find(mark_of_image) != text.rfind(mark_of_image))
    throw InputError("{}: it has several separate images, which are no layers; save one of them, as a plain stack",
                     name);
  StackDescription stack;
  const auto add = [&](char letter, std::size_t length) {
    const std::string key = std::string("PhysicalSize") + letter;
    add_axis(stack, std::string(1, letter), length, number_or(entry(key), 0),
             entry(key + "Unit").empty() ? "um" : entry(key + "Unit"));
  };
  const std::string_view given = entry("DimensionOrder");
  const std::string_view order = given.size() == 5 && given.starts_with("XY") ? given : "XYCZT"; // fastest first
  for (const char letter : {order[4], order[3], order[2]})
    add(letter, coloured && letter == 'C' ? 1 : length_in(entry(std::string("Size") + letter)));
  add('Y', page[0]);
  add('X', page[1]);
  return stack;
}

StackDescription from_tifffile(std::string_view text, bool coloured) {
  const std::vector<std::string_view> shape = split(between(text.substr(text.find("\"shape\"")), "[", "]"), ',');
  const std::string_view letters = between(text, R"("axes": ")", "\"");
  StackDescription stack;
  for (std::size_t axis = 0; axis + (coloured ? 1 : 0) < shape.size(); ++axis)
    add_axis(stack, letters.size() == shape.size() ? std::string(1, letters[axis]) : "", length_in(shape[axis]));
  return stack;
}

} // namespace

StackDescription read_stack_description(const std::string& name, std::string_view text, const Resolution& resolution,
                                        const PageShape& page, bool coloured) {
  if (text.starts_with("ImageJ")) return from_imagej(name, text, resolution, page);
  if (text.find("DimensionOrder=") != std::string_view::npos) return from_ome(name, text, page, coloured);
  if (text.starts_with('{') && text.find("\"shape\"") != std::string_view::npos) return from_tifffile(text, coloured);
  return {};
}

} // namespace upscaling
