#include "report/pictures.hpp"

namespace upscaling {
namespace {

Polyline segment(const Point<2>& from, const Point<2>& to) { return {{from.x(), from.y()}, {to.x(), to.y()}}; }

int pixels_along(const Window& window, int axis, int pixels) {
  const double share = (window.high[axis] - window.low[axis]) / (window.high[1 - axis] - window.low[1 - axis]);
  return static_cast<int>(std::lround(pixels * std::clamp(share, 0.25, 1.0)));
}

} // namespace

Window window_of(const Mesh<2>& mesh) {
  const Box<2> box = bounding_box(mesh.nodes);
  return {{box.low.x(), box.low.y()}, {box.high.x(), box.high.y()}};
}

std::vector<Point<2>> pixel_centres(const Window& window, int width, int height) {
  std::vector<Point<2>> centres;
  for (int row = 0; row < height; ++row)
    for (int column = 0; column < width; ++column)
      centres.emplace_back(std::lerp(window.low[0], window.high[0], (column + 0.5) / width),
                           std::lerp(window.low[1], window.high[1], (row + 0.5) / height));
  return centres;
}

Canvas::Canvas(const Mesh<2>& mesh, const Window& window, int pixels)
    : mesh_(mesh), window_(window), width_(pixels_along(window, 0, pixels)), height_(pixels_along(window, 1, pixels)) {
  pixels_ = locate(mesh, pixel_centres(window, width_, height_));
}

Picture Canvas::paint(std::string title, const std::function<double(const Location<2>&)>& value,
                      Shading shading) const {
  Picture picture{std::move(title), window_, {width_, height_, {}}, shading};
  for (const auto& pixel : pixels_) picture.raster.values.push_back(pixel ? value(*pixel) : std::nan(""));
  return picture;
}

Picture Canvas::of_elements(std::string title, const std::function<double(int)>& value, Shading shading) const {
  return paint(
      std::move(title), [&](const Location<2>& at) { return value(at.element); }, shading);
}

Picture Canvas::of_nodes(std::string title, const Vector& values, Shading shading) const {
  const auto interpolate = [&](const Location<2>& at) { return at.weights.dot(values(mesh_.elements[at.element])); };
  return paint(std::move(title), interpolate, shading);
}

Picture Canvas::of_medium(const Coefficient<2>& a) const {
  return of_elements(
      "The medium a, in log scale", [&](int e) { return std::sqrt(a[e].determinant()); }, Shading::log);
}

Outline edges_of(const Mesh<2>& mesh, const char* colour) {
  Outline outline{"", colour};
  for (const auto& [from, to] : all_facets(mesh)) outline.lines.push_back(segment(mesh.nodes[from], mesh.nodes[to]));
  return outline;
}

Outline boundary_of(const Mesh<2>& mesh, const std::function<bool(int)>& chosen, std::string label,
                    const char* colour) {
  Mesh<2> part{mesh.nodes, {}, {}};
  for (int e = 0; e < mesh.element_count(); ++e)
    if (chosen(e)) part.elements.push_back(mesh.elements[e]);
  Outline outline{std::move(label), colour, 2};
  for (const auto& [from, to] : boundary_facets(part))
    outline.lines.push_back(segment(mesh.nodes[from], mesh.nodes[to]));
  return outline;
}

Outline contours_of(const Picture& picture, int count, const char* colour) {
  const auto& [width, height, values] = picture.raster;
  Coordinates range{HUGE_VAL, -HUGE_VAL};
  for (const double value : values) range = {std::fmin(range[0], value), std::fmax(range[1], value)};
  Outline outline{"", colour, 1};
  if (!(range[1] - range[0] > 1e-9 * std::abs(range[1]))) return outline;
  const std::vector<Point<2>> centres = pixel_centres(picture.window, width, height);
  const Mesh<2> between_pixels = box_mesh<2>({0, 0}, {1, 1}, {width - 1, height - 1});
  for (const Element<2>& triangle : between_pixels.elements)
    for (int k = 0; k < count; ++k) {
      const double level = std::lerp(range[0], range[1], (k + 0.5) / count);
      Polyline crossings;
      for (int corner = 0; corner < 3; ++corner) {
        const int from = triangle[corner];
        const int to = triangle[(corner + 1) % 3];
        if ((values[from] < level) == (values[to] < level)) continue;
        const Point<2> point =
            centres[from] + (level - values[from]) / (values[to] - values[from]) * (centres[to] - centres[from]);
        if (point.allFinite()) crossings.push_back({point.x(), point.y()});
      }
      if (crossings.size() == 2) outline.lines.push_back(crossings);
    }
  return outline;
}

std::vector<Panel> medium_panels(const CoarseLevel<2>& level, int pixels) {
  const Mesh<2>& fine = level.problem().mesh();
  const Window window = window_of(fine);
  const Mesh<2> deformed = level.deformed_mesh();
  const auto inverted = [&](int e) { return jacobian(level.mesh(), deformed.nodes, e).determinant() <= 0; };
  const Outline marks = boundary_of(deformed, inverted, "", colour::red);
  return {Canvas(fine, window, pixels).of_medium(level.problem().coefficient()),
          Picture{.title = "The coarse mesh", .window = window, .outlines = {edges_of(level.mesh())}},
          Picture{.title = marks.lines.empty() ? "Its image T^F" : "Its image T^F, inverted triangles in red",
                  .window = window,
                  .outlines = {edges_of(deformed), marks},
                  .axes = {"F_1", "F_2"}}};
}

} // namespace upscaling
