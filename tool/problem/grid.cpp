#include "problem/grid.hpp"

#include "output/program.hpp"
#include "problem/positive.hpp"
#include "upscaling/geometry.hpp"

#include <algorithm>

namespace upscaling {
namespace {

struct Cut {
  int normal;        // axis
  std::size_t index; // along it, from 0
};

Cut choose_cut(const std::string& name, const Extents& cells, const GridRequest& request) {
  Cut cut{2, static_cast<std::size_t>(request.layer)};
  if (!request.section.empty()) {
    const std::string section = lower_case(request.section);
    if (!section.starts_with("x=") && !section.starts_with("y="))
      throw InputError("--section {}: write x=I or y=J", excerpt(section));
    cut = {section[0] - 'x', parse_count(section.substr(2)).value_or(0)};
  } else if (request.layer == 0) {
    const auto thin = std::find(cells.rbegin(), cells.rend(), 1);
    if (thin == cells.rend())
      throw InputError("{}: the grid has {} cells; choose a plane with --layer K, --section x=I or --section y=J", name,
                       fmt::join(cells, " x "));
    cut = {static_cast<int>(cells.rend() - thin) - 1, 1};
  }
  if (cut.index < 1 || cut.index > cells[cut.normal])
    throw InputError("{}: there is no such {}: they count from 1 to {}", name, cut.normal == 2 ? "layer" : "section",
                     cells[cut.normal]);
  --cut.index;
  return cut;
}

// The positions of the fine mesh lines along one axis, in grid cells.
std::vector<double> mesh_lines(int cells, int ratio) {
  const int left_over = cells % ratio;
  std::vector<double> lines{0};
  for (int cell = 0; cell < cells; ++cell) {
    const int k = cell - (cells - left_over);
    const int strips = k < 0 ? 1 : (k + 1) * ratio / left_over - k * ratio / left_over;
    for (int strip = 1; strip <= strips; ++strip) lines.push_back(cell + 1.0 * strip / strips);
  }
  return lines;
}

} // namespace

Grid cut_grid(const std::string& name, const Volume& volume, const ProblemRequest& request) {
  const Cut cut = choose_cut(name, volume.cells, request.grid);
  const std::array<int, 2> axes{cut.normal == 0 ? 1 : 0, cut.normal == 2 ? 1 : 2};
  const Extents stride{1, volume.cells[0], volume.cells[0] * volume.cells[1]};
  Grid grid{{static_cast<int>(volume.cells[axes[0]]), static_cast<int>(volume.cells[axes[1]])}, {}};
  if (volume.cell_size) grid.cell_size = Point<2>((*volume.cell_size)[axes[0]], (*volume.cell_size)[axes[1]]);
  PositiveValues positive(request.floor);
  for (int row = 0; row < grid.cells[1]; ++row)
    for (int column = 0; column < grid.cells[0]; ++column) {
      const int stored_row = request.grid.flip ? grid.cells[1] - 1 - row : row;
      const std::size_t cell = cut.index * stride[cut.normal] + stored_row * stride[axes[1]] + column * stride[axes[0]];
      const auto stored = [&](int k) { return volume.k[axes[k]].empty() ? 0 : axes[k]; };
      const auto value = [&](int axis) {
        return positive(volume.k[axis][cell], [&] { return name + ": " + volume.place(axis, cell); });
      };
      const double first = value(stored(0));
      grid.k.emplace_back(first, stored(1) == stored(0) ? first : value(stored(1)));
    }
  positive.report();
  return grid;
}

Coefficient<2> sample_grid(const Grid& grid, const Mesh<2>& mesh) {
  const Box<2> box = bounding_box(mesh.nodes);
  const Eigen::Array2d cells(grid.cells[0], grid.cells[1]);
  const Eigen::Array2d cell_size = box.size().array() / cells;
  std::vector<Tensor<2>> tensors;
  tensors.reserve(mesh.elements.size());
  double widest = 0; // triangle, in cells
  for (const Element<2>& element : mesh.elements) {
    // A centroid on the edge of a cell must not change sides with the unit of length.
    const Eigen::Array2i at =
        ((centroid(mesh.nodes, element) - box.low).array() / cell_size + 1e-6).min(cells - 1).cast<int>();
    tensors.emplace_back(grid.k[at.y() * grid.cells[0] + at.x()].asDiagonal());
    for (int k = 0; k < 3; ++k)
      widest = std::max(
          widest, ((mesh.nodes[element[k]] - mesh.nodes[element[(k + 1) % 3]]).array().abs() / cell_size).maxCoeff());
  }
  if (widest > 1.001)
    warn(fmt::format(
        "the fine mesh is too coarse for the grid: a triangle spans up to {:.3g} cells but takes the value of one. "
        "Raise --refine by {} to resolve every cell",
        widest, std::ceil(std::log2(widest / 1.001))));
  return Coefficient<2>(std::move(tensors));
}

Hierarchy<2> grid_hierarchy(const Grid& grid, const Point<2>& cell_size, int ratio) {
  const std::array<std::vector<double>, 2> lines{mesh_lines(grid.cells[0], ratio), mesh_lines(grid.cells[1], ratio)};
  const auto last = [&](int axis) { return static_cast<int>(lines[axis].size()) - 1; };
  // The nodes first hold the numbers of their mesh lines.
  Hierarchy<2> hierarchy = refine(box_mesh<2>({0, 0}, {last(0), last(1)}, {last(0) / ratio, last(1) / ratio}), 0);
  for (int factor = 2, rest = ratio; rest > 1; ++factor)
    for (; rest % factor == 0; rest /= factor) add_level(hierarchy, factor);
  for (Mesh<2>& mesh : hierarchy.levels)
    for (Point<2>& node : mesh.nodes)
      for (const int axis : {0, 1}) node[axis] = cell_size[axis] * lines[axis][std::lround(node[axis])];
  return hierarchy;
}

} // namespace upscaling
