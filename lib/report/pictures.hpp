// Pictures of meshes and of fields on them.
#pragma once

#include "report/figure.hpp"
#include "upscaling/geometry.hpp"
#include "upscaling/methods.hpp"

namespace upscaling {

Window window_of(const Mesh<2>& mesh);

// The centre of each pixel of a window, in the order of a Raster.
std::vector<Point<2>> pixel_centres(const Window& window, int width, int height);

// Samples fields on a mesh, which must outlive it, at the pixels of a window.
class Canvas {
public:
  // `pixels` is along the longer side.
  Canvas(const Mesh<2>& mesh, const Window& window, int pixels = 256);

  Picture of_elements(std::string title, const std::function<double(int)>& value,
                      Shading shading = Shading::linear) const;
  Picture of_nodes(std::string title, const Vector& values, Shading shading = Shading::linear) const;
  // For a tensor, the geometric mean of its eigenvalues.
  Picture of_medium(const Coefficient<2>& a) const;

private:
  Picture paint(std::string title, const std::function<double(const Location<2>&)>& value, Shading shading) const;

  const Mesh<2>& mesh_;
  Window window_;
  int width_;
  int height_;
  std::vector<std::optional<Location<2>>> pixels_;
};

// All edges of a mesh.
Outline edges_of(const Mesh<2>& mesh, const char* colour = colour::black);

// The boundary of the union of the chosen elements.
Outline boundary_of(const Mesh<2>& mesh, const std::function<bool(int)>& chosen, std::string label, const char* colour);

// The lines on which a picture's field has `count` equally spaced values.
Outline contours_of(const Picture& picture, int count, const char* colour);

// a in log scale, the coarse mesh, and T^F with its inverted triangles marked.
std::vector<Panel> medium_panels(const CoarseLevel<2>& level, int pixels);

} // namespace upscaling
