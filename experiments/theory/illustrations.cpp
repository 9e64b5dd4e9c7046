#include "theory/illustrations.hpp"

#include "cells.hpp"
#include "report/pictures.hpp"

namespace upscaling {
namespace {

int most_displaced_node(const CoarseLevel<2>& level) {
  return std::ranges::max(level.cells().interior(), {}, [&](int node) {
    return (level.problem().harmonic_coordinates()[node] - level.mesh().nodes[node]).norm();
  });
}

Window around(const Point<2>& centre, double radius) {
  return {{centre.x() - radius, centre.y() - radius}, {centre.x() + radius, centre.y() + radius}};
}

double mesh_size(const Mesh<2>& mesh) { return std::sqrt(8.0 / mesh.element_count()); } // of the disk, along a radius

} // namespace

void draw_basis_functions(Output& output, const CoarseLevel<2>& level) {
  const Mesh<2>& fine = level.problem().mesh();
  const std::vector<Point<2>>& images = level.problem().harmonic_coordinates();
  const int node = most_displaced_node(level);
  const Vector unit = Vector::Unit(std::ssize(level.cells().interior()), level.cells().unknown(node));
  const Vector phi = upscale(level, Method::p1).reconstruct(unit);
  const Vector psi = upscale(level, Method::fem_psi).reconstruct(unit);
  // ξ_i jumps between cells, so it is drawn element by element.
  const auto xi = [&](int e) {
    const Element<2>& corners = level.mesh().elements[e / level.cells().reference().element_count()];
    const auto corner = std::ranges::find(corners, node) - corners.begin();
    return corner == 3 ? 0 : Simplex<2>(images, corners).barycentric(centroid(images, fine.elements[e]))[corner];
  };
  const auto support = [&](const Vector& values, const std::string& label, const char* colour) {
    return boundary_of(
        fine, [&](int e) { return values(fine.elements[e]).maxCoeff() > 0; }, label, colour);
  };
  const Window window = around(level.mesh().nodes[node], 2 * mesh_size(level.mesh()));
  const Canvas canvas(fine, window, 192);
  const Picture supports{.title = "Supports",
                         .window = window,
                         .outlines = {edges_of(level.mesh(), colour::grey), support(phi, "φ_i and ξ_i", colour::orange),
                                      support(psi, "ψ_i", colour::blue)}};
  output.add(Figure{
      "basis",
      "The three basis functions of one coarse node, in the random fractal (after Figures 3 to 5).",
      {canvas.of_nodes("φ_i", phi), canvas.of_nodes("ψ_i = φ_i∘F", psi), canvas.of_elements("ξ_i", xi), supports},
      2});
}

void draw_reconstruction(Output& output, const CoarseLevel<2>& level, const Vector& load, const Vector& u) {
  const Mesh<2>& fine = level.problem().mesh();
  const UpscaledOperator mbfem = upscale(level, Method::mbfem);
  const Vector coefficients = mbfem.solve_coarse(mbfem.restrict_load(load));
  const Vector linear = upscale(level, Method::p1).reconstruct(coefficients);
  const Vector lifted = mbfem.reconstruct(coefficients);
  const Canvas canvas(fine, {}, 192);

  const int cell = level.cells().first_cell(most_displaced_node(level));
  const Canvas close_up(
      fine, around(centroid(level.mesh().nodes, level.mesh().elements[cell]), mesh_size(level.mesh())), 192);
  Picture triangle = close_up.of_nodes("u − u^m around one coarse triangle", u - linear, Shading::diverging);
  triangle.outlines = {boundary_of(
      level.mesh(), [&](int e) { return e == cell; }, "", colour::black)};
  output.add(
      Figure{"coarse_solution",
             "In the random fractal: the fine solution, MBFEM's coarse one, and what that misses (after Figure 7).",
             {canvas.of_nodes("u", u), canvas.of_nodes("u^m, linear on each coarse triangle", linear), triangle}});

  const auto displacement = [&](int axis, const std::string& title) {
    Vector values(fine.node_count());
    for (int node = 0; node < fine.node_count(); ++node)
      values[node] = level.problem().harmonic_coordinates()[node][axis] - fine.nodes[node][axis];
    return canvas.of_nodes(title, values, Shading::diverging);
  };
  Picture before = canvas.of_nodes("The error without F: u − u^m", u - linear, Shading::diverging);
  Picture after = canvas.of_nodes("The error with F: u − J_h u^m", u - lifted, Shading::diverging);
  const double largest = (u - linear).lpNorm<Eigen::Infinity>();
  before.range = after.range = {-largest, largest};
  output.add(Figure{
      "reconstruction",
      "In the random fractal, F on the fine mesh gives the detail back (after Figure 8). Both errors have the same "
      "colours.",
      {displacement(0, "F_1 − x"), displacement(1, "F_2 − y"), canvas.of_nodes("J_h u^m", lifted), before, after},
      3});
}

} // namespace upscaling
