// upscale inspect: how a file was read.
#include "commands/commands.hpp"
#include "commands/field_files.hpp"
#include "formats/formula.hpp"
#include "formats/npy.hpp"
#include "formats/writers.hpp"
#include "output/output.hpp"
#include "output/pictures.hpp"
#include "output/program.hpp"
#include "output/vtu.hpp"
#include "problem/flow_setting.hpp"
#include "problem/input.hpp"
#include "problem/medium.hpp"

namespace upscaling {
namespace {

// Through the middle of the grid, across `normal`.
Picture slice_of(const Grid& grid, int normal) {
  const std::array<int, 2> axes{normal == 0 ? 1 : 0, normal == 2 ? 1 : 2};
  const std::array<std::vector<double>, 2> lines{grid.lines(axes[0]), grid.lines(axes[1])};
  Cell3 cell{};
  cell[normal] = grid.cells()[normal] / 2;
  Picture picture{fmt::format("{}{}", grid.is_isotropic() ? "The medium" : "kx",
                              grid.cells()[normal] > 1
                                  ? fmt::format(", in slice {} along {}", cell[normal] + 1, "xyz"[normal])
                                  : ""),
                  {{lines[0].front(), lines[1].front()}, {lines[0].back(), lines[1].back()}},
                  {400, 400, {}},
                  Shading::log};
  picture.axes = {std::string(1, "xyz"[axes[0]]), std::string(1, "xyz"[axes[1]])};
  for (const Point<2>& pixel : pixel_centres(picture.window, 400, 400)) {
    for (const int k : {0, 1})
      cell[axes[k]] = std::min(static_cast<int>(std::ranges::upper_bound(lines[k], pixel[k]) - lines[k].begin()),
                               grid.cells()[axes[k]]) -
                      1;
    picture.raster.values.push_back(grid.at(cell).x());
  }
  return picture;
}

void write_grid(const Path& file, const Grid& grid) {
  const std::string format = format_of(file, {".npy", ".png", ".vtu"});
  if (format == ".png") {
    Figure figure{"", "", {}};
    for (const int normal : {2, 1, 0})
      if (std::ranges::min(grid.cells()) > 1 || (grid.cells()[normal] == 1 && figure.panels.empty()))
        figure.panels.emplace_back(slice_of(grid, normal));
    return write_file(file, to_png(figure));
  }
  const std::vector<Point<3>> cells = grid.all();
  const Matrix by_axis = Batch::Map(cells.front().data(), std::ssize(cells), 3);
  if (format == ".vtu")
    return write_file(file, to_vtu({grid.lines(0), grid.lines(1), grid.lines(2)},
                                   {{"kx", by_axis.col(0)}, {"ky", by_axis.col(1)}, {"kz", by_axis.col(2)}}));
  std::vector<std::size_t> shape{3};
  shape.insert(shape.end(), grid.cells().rbegin(), grid.cells().rend());
  write_file(file, to_npy(shape, {by_axis.data(), 3 * cells.size()}));
}

template <int Dim> Values inspect_on_mesh(const Input& input, const InspectOptions& options) {
  if (input.mesh) {
    const auto& file = std::get<MeshFile<Dim>>(*input.mesh);
    const Box<Dim> box = bounding_box(file.mesh.nodes);
    fmt::print("{:<14}{} nodes and {} {}, from {} to {}\n{:<14}{}\n{:<14}{}\n", "mesh", file.mesh.node_count(),
               file.mesh.element_count(), Dim == 2 ? "triangles" : "tetrahedra", to_text(box.low), to_text(box.high),
               "regions", list_groups(file.regions), "sides", list_groups(file.sides));
  }
  const FlowProblem<Dim> problem = make_flow_setting<Dim>(input, Work::fine_solve).problem;
  for (const Path& file : options.outputs) {
    if (input.grid && format_of(file, {".npy", ".png", ".vtu"}) == ".npy")
      write_grid(file, *input.grid);
    else
      write_medium(file, problem);
  }
  return {{"nodes", problem.mesh().node_count()}, {"elements", problem.mesh().element_count()}};
}

Values inspect_grid(const InspectOptions& options) {
  const Grid grid = read_grid(options.medium, Cutting::none);
  for (const auto& [heading, text] : grid.description(true)) fmt::print("{:<14}{}\n", heading, text);
  grid.report();
  for (const Path& file : options.outputs) write_grid(file, grid);
  return {{"cells/x", grid.cells()[0]}, {"cells/y", grid.cells()[1]}, {"cells/z", grid.cells()[2]}};
}

} // namespace

int inspect_command(const InspectOptions& options) {
  if (options.medium.name.empty() && options.mesh.empty())
    throw InputError("say what to inspect: --medium, --mesh or both");
  check_outputs(options.outputs, {".npy", ".png", ".vtu"}, {options.medium.name, options.mesh});
  check_outputs({options.report}, {}, {options.medium.name, options.mesh});
  Values values;
  if (options.mesh.empty() && names_file(options.medium.name) && !lower_case(options.medium.name).ends_with(".msh")) {
    values = inspect_grid(options);
  } else {
    ProblemOptions problem{options.medium, options.mesh};
    if (problem.medium.name.empty()) problem.medium.name = "1";
    const Input input = read_input(problem);
    values = input.dimension() == 2 ? inspect_on_mesh<2>(input, options) : inspect_on_mesh<3>(input, options);
  }
  for (const Path& file : options.outputs) fmt::print("Wrote {}.\n", file.string());
  write_report(options.report, {{"medium", options.medium.name}, {"mesh", options.mesh}}, values);
  return success;
}

} // namespace upscaling
