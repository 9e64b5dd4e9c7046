#include "darcy/flow/grid_meshes.hpp"

#include "support/input_error.hpp"
#include "support/text.hpp"

#include <algorithm>

namespace upscaling {
namespace {

// The positions of the fine mesh lines along one axis, in grid cells.
std::vector<double> mesh_lines(int cells, int ratio) {
  const int left_over = cells % ratio;
  std::vector<double> lines{0};
  for (int cell = 0; cell < cells; ++cell) {
    const int k = cell - (cells - left_over); // its place in a last, narrower coarse cell, which needs `ratio` strips
    int strips = 1;
    if (k >= 0) strips = (k + 1) * ratio / left_over - k * ratio / left_over;
    for (int strip = 1; strip <= strips; ++strip) lines.push_back(cell + 1.0 * strip / strips);
  }
  return lines;
}

std::vector<int> prime_factors(int number) {
  std::vector<int> factors;
  for (int factor = 2; number > 1; ++factor)
    for (; number % factor == 0; number /= factor) factors.push_back(factor);
  return factors;
}

// From a position in grid cells to a coordinate.
double place_at(const std::vector<double>& lines, double position) {
  const std::size_t cell = std::min(static_cast<std::size_t>(position), lines.size() - 2);
  return std::lerp(lines[cell], lines[cell + 1], position - static_cast<double>(cell));
}

} // namespace

template <int Dim> Mesh<Dim> grid_mesh(const Grid& grid, int halvings) {
  std::array<int, Dim> bricks{};
  Point<Dim> high;
  for (int axis = 0; axis < Dim; ++axis) {
    bricks[axis] = grid.cells()[axis] << halvings;
    high[axis] = grid.cells()[axis];
  }
  Mesh<Dim> mesh = box_mesh<Dim>(Point<Dim>::Zero(), high, bricks);
  for (int axis = 0; axis < Dim; ++axis) {
    const std::vector<double>& lines = grid.lines(axis);
    for (Point<Dim>& node : mesh.nodes) node[axis] = place_at(lines, node[axis]);
  }
  return mesh;
}

Hierarchy<2> grid_hierarchy(const Grid& grid, int ratio) {
  const std::array<std::vector<double>, 2> positions{mesh_lines(grid.cells()[0], ratio),
                                                     mesh_lines(grid.cells()[1], ratio)};
  const auto last = [&](int axis) { return static_cast<int>(positions[axis].size()) - 1; };
  // The nodes first hold the numbers of their mesh lines.
  Hierarchy<2> hierarchy = refine(box_mesh<2>({0, 0}, {last(0), last(1)}, {last(0) / ratio, last(1) / ratio}), 0);
  for (const int factor : prime_factors(ratio)) add_level(hierarchy, factor);
  for (Mesh<2>& mesh : hierarchy.levels)
    for (Point<2>& node : mesh.nodes)
      for (const int axis : {0, 1}) node[axis] = place_at(grid.lines(axis), positions[axis][std::lround(node[axis])]);
  return hierarchy;
}

template <int Dim> GridLines lay_grid(const Grid& grid, const Mesh<Dim>& mesh) {
  const Box<Dim> box = bounding_box(mesh.nodes);
  GridLines laid{
      .flipped = grid.is_flipped(), .placed = grid.is_placed(), .metres_per_degree = grid.volume().metres_per_degree};
  for (int axis = 0; axis < Dim; ++axis) {
    std::vector<double>& lines = laid.along.emplace_back(grid.lines(axis));
    if (grid.is_placed()) continue;
    const double length = lines.back();
    for (double& line : lines) line = std::lerp(box.low[axis], box.high[axis], line / length);
  }
  return laid;
}

template <int Dim> std::vector<int> cells_of_elements(const GridLines& lines, const Mesh<Dim>& mesh) {
  if (!lines.cell_of_element.empty()) return lines.cell_of_element;
  std::vector<int> cells(mesh.elements.size());
  std::array<int, Dim> index{};
  // A centroid on the edge of a cell must not change sides with the unit of length, nor leave the narrowest cell.
  constexpr double nudge_share = 1e-6;
  Point<Dim> nudges = Point<Dim>::Constant(HUGE_VAL);
  for (int axis = 0; axis < Dim; ++axis)
    for (std::size_t k = 1; k < lines.along[axis].size(); ++k)
      nudges[axis] = std::min(nudges[axis], nudge_share * (lines.along[axis][k] - lines.along[axis][k - 1]));
  for (int e = 0; e < mesh.element_count(); ++e) {
    const Point<Dim> centre = centroid(mesh.nodes, mesh.elements[e]);
    for (int axis = Dim - 1; axis >= 0; --axis) {
      const std::vector<double>& at = lines.along[axis];
      const int count = static_cast<int>(at.size()) - 1;

      const double place = centre[axis] + nudges[axis];
      if (place < at.front() || centre[axis] > at.back())
        throw InputError("the mesh reaches {}, but the grid's file puts it between {} = {:.9g} and {:.9g}; both need "
                         "the same coordinates",
                         to_text(centre), "xyz"[axis], at.front(), at.back());
      if (place < at[index[axis]] || place >= at[index[axis] + 1]) // the last element's cell is a good guess
        index[axis] = std::min(static_cast<int>(std::ranges::upper_bound(at, place) - at.begin()), count) - 1;
      cells[e] = cells[e] * count + index[axis];
    }
  }
  return cells;
}

template <int Dim> void check_resolved(const GridLines& lines, const Mesh<Dim>& mesh, const Context& context) {
  Eigen::Array<double, Dim, 1> cell_size;
  for (int axis = 0; axis < Dim; ++axis)
    cell_size[axis] =
        (lines.along[axis].back() - lines.along[axis].front()) / static_cast<double>(lines.along[axis].size() - 1);
  double widest = 0; // in cells
  for (const Element<Dim>& element : mesh.elements)
    for (int i = 0; i <= Dim; ++i)
      for (int j = 0; j < i; ++j)
        widest =
            std::max(widest, ((mesh.nodes[element[i]] - mesh.nodes[element[j]]).array().abs() / cell_size).maxCoeff());
  constexpr double one_cell_with_rounding = 1.001;
  if (widest > one_cell_with_rounding)
    context.warn(fmt::format(
        "the fine mesh is too coarse for the grid: an element spans up to {:.3g} cells but takes the value of one. "
        "Raise ⟦refine⟧ by {} to resolve every cell",
        widest, std::ceil(std::log2(widest / one_cell_with_rounding))));
}

template Mesh<2> grid_mesh(const Grid&, int);
template Mesh<3> grid_mesh(const Grid&, int);
template GridLines lay_grid(const Grid&, const Mesh<2>&);
template GridLines lay_grid(const Grid&, const Mesh<3>&);
template std::vector<int> cells_of_elements(const GridLines&, const Mesh<2>&);
template std::vector<int> cells_of_elements(const GridLines&, const Mesh<3>&);
template void check_resolved(const GridLines&, const Mesh<2>&, const Context&);
template void check_resolved(const GridLines&, const Mesh<3>&, const Context&);

} // namespace upscaling
