#include "io/image/stack_description.hpp"

#include "support/input_error.hpp"
#include "support/text.hpp"

#include <map>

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

void refuse_several(const std::string& name, double count, std::string_view what) {
  if (count > 1)
    throw InputError("{}: it has {} {}, which are no layers; save one of them, as a plain stack", name, count, what);
}

// In micrometres; 1 for a unit that we do not know.
double size_of(std::string_view unit) {
  const std::map<std::string_view, double> sizes{{"nm", 1e-3},   {"mm", 1e3},     {"cm", 1e4}, {"m", 1e6},
                                                 {"meter", 1e6}, {"inch", 25400}, {"Å", 1e-4}, {"pm", 1e-6}};
  return sizes.contains(unit) ? sizes.at(unit) : 1;
}

StackDescription from_imagej(const std::string& name, std::string_view text, const std::array<double, 2>& resolution) {
  const auto entry = [&](std::string_view key) { return between(text, fmt::format("\n{}=", key), "\r\n"); };
  refuse_several(name, number_or(entry("channels"), 1), "channels");
  refuse_several(name, number_or(entry("frames"), 1), "frames in time");
  StackDescription stack{parse_count(entry("images")).value_or(0)};
  if (const std::string_view unit = entry("unit");
      (!unit.empty() && !unit.starts_with("pixel")) || !entry("spacing").empty()) {
    const auto in_first_unit = [&](std::string_view key) {
      return entry(key).empty() ? 1 : size_of(entry(key)) / size_of(unit);
    };
    stack.spacing = {1 / resolution[0], in_first_unit("yunit") / resolution[1],
                     in_first_unit("zunit") * std::abs(number_or(entry("spacing"), 1))};
  }
  if (const std::string_view function = entry("cf"); function == "0") {
    stack.offset = number_or(entry("c0"), 0);
    stack.scale = number_or(entry("c1"), 1);
  } else if (!function.empty()) {
    throw InputError("{}: its calibration is not a straight line; convert it to 32 bits in ImageJ, which applies it",
                     name);
  }
  return stack;
}

StackDescription from_ome(const std::string& name, std::string_view text, bool coloured) {
  const std::string_view pixels = between(text, "Pixels ", ">");
  const std::string spaced = ' ' + std::string(pixels);
  const auto entry = [&](const std::string& key) { return between(spaced, ' ' + key + "=\"", "\""); };
  double images = 0;
  const std::string_view mark_of_image = "DimensionOrder=";
  for (std::size_t at = text.find(mark_of_image); at != std::string_view::npos; at = text.find(mark_of_image, at + 1))
    ++images;
  refuse_several(name, images, "separate images");
  refuse_several(name, coloured ? 1 : number_or(entry("SizeC"), 1), "channels");
  refuse_several(name, number_or(entry("SizeT"), 1), "frames in time");
  StackDescription stack{parse_count(entry("SizeZ")).value_or(0)};
  for (int axis = 0; axis < 3; ++axis) {
    const std::string key = std::string("PhysicalSize") + "XYZ"[axis];
    stack.spacing[axis] = number_or(entry(key), 0) * size_of(entry(key + "Unit")) / size_of(entry("PhysicalSizeXUnit"));
  }
  return stack;
}

StackDescription from_tifffile(const std::string& name, std::string_view text, bool coloured) {
  std::vector<std::string_view> shape = split(between(text.substr(text.find("\"shape\"")), "[", "]"), ',');
  const std::string axes = lower_case(between(text, R"("axes": ")", "\""));
  if (shape.size() > 2 && (coloured || (trim(shape.back()) == "1" && axes.ends_with('s')))) shape.pop_back();
  StackDescription stack{1};
  for (std::size_t axis = 0; axis + 2 < shape.size(); ++axis) {
    const double count = number_or(shape[axis], 1);
    const char letter = axis < axes.size() ? axes[axis] : 'z';
    if (letter == 't' || letter == 'c') refuse_several(name, count, letter == 't' ? "frames in time" : "channels");
    if (stack.layers > 1) refuse_several(name, count > 1 ? static_cast<double>(stack.layers) : 1, "times or channels");
    if (count > 1 && count < 1e9) stack.layers = static_cast<std::size_t>(count);
  }
  if (stack.layers == 1) stack.layers = 0; // it describes each page of a stack that was written page by page
  return stack;
}

} // namespace

StackDescription read_stack_description(const std::string& name, std::string_view text,
                                        const std::array<double, 2>& resolution, bool coloured) {
  if (text.starts_with("ImageJ")) return from_imagej(name, text, resolution);
  if (text.find("DimensionOrder=") != std::string_view::npos) return from_ome(name, text, coloured);
  if (text.starts_with('{') && text.find("\"shape\"") != std::string_view::npos)
    return from_tifffile(name, text, coloured);
  return {};
}

} // namespace upscaling
