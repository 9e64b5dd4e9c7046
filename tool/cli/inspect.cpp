// upscale inspect: how a file was read.
#include "input.hpp"
#include "upscaling/geometry.hpp"

namespace upscaling::cli {
namespace {

template <int Dim> void describe_mesh(const TaggedMesh<Dim>* file) {
  if (file == nullptr) return;
  const Box<Dim> box = bounding_box(file->mesh.nodes);
  fmt::print("{:<14}{} nodes and {} {}, from {} to {}\n{:<14}{}\n{:<14}{}\n", "mesh", file->mesh.node_count(),
             file->mesh.element_count(), Dim == 2 ? "triangles" : "tetrahedra", to_text(box.low), to_text(box.high),
             "regions", list_groups(file->regions), "sides", list_groups(file->sides));
}

} // namespace

int inspect_command(const InspectFlags& flags) {
  if (flags.medium.name.empty() && flags.mesh.empty())
    throw InputError("say what to inspect: --medium, --mesh or both");
  const Context context = printing_context();
  Outputs outputs;
  outputs.add(flags.outputs, Product::medium);
  outputs.add({flags.report});
  const auto finish = [&](const auto& medium, const Values& values, const std::vector<std::string>& left_out) {
    for (const std::string& item : left_out) fmt::print("{:<14}{}\n", "left out", Message(item).text(as_flag));
    for (const Path& file : flags.outputs) {
      write_medium(file, medium);
      fmt::print("Wrote {}.\n", file.string());
    }
    write_report(flags.report, {{"medium", flags.medium.name}, {"mesh", flags.mesh}}, values, left_out);
    return success;
  };

  if (flags.mesh.empty() && names_file(flags.medium.name) && !lower_case(flags.medium.name).ends_with(".msh")) {
    const Grid grid = grid_of(flags.medium, outputs, context).solid();
    for (const auto& [heading, text] : describe(grid)) fmt::print("{:<14}{}\n", heading, text);
    warn_of_values(grid, context);
    Values values{{"cells/x", grid.cells()[0]}, {"cells/y", grid.cells()[1]}, {"cells/z", grid.cells()[2]}};
    const double cells_of_sample =
        static_cast<double>(grid.cell_count()) * (grid.volume().sample ? grid.volume().sample->share : 1);
    for (const auto& [label, count] : grid.survey().labels)
      values[fmt::format("share/{}", label)] = static_cast<double>(count) / cells_of_sample;
    return finish(grid, values, grid.volume().left_out);
  }
  ProblemFlags asked{flags.medium, flags.mesh};
  if (asked.medium.name.empty()) asked.medium.name = "1";
  const Darcy problem = problem_of(asked, outputs, context, [](const Domain& domain) {
    describe_mesh(std::get_if<TaggedMesh<2>>(&domain.mesh));
    describe_mesh(std::get_if<TaggedMesh<3>>(&domain.mesh));
  });
  problem.prepare(context);
  return finish(problem, {{"nodes", problem.nodes().rows()}, {"elements", problem.element_count()}},
                problem.left_out());
}

} // namespace upscaling::cli
