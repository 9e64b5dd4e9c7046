#include "io/mesh/mesh_file.hpp"

#include "io/mesh/gmsh_elements.hpp"
#include "io/mesh/msh_sections.hpp"
#include "support/modules.hpp"
#include "support/process.hpp"
#include "support/program.hpp"

#include <csignal>

namespace upscaling {
namespace {

// The helper prints Gmsh's reason, even as it goes down.
std::string cause_of(const Completion& run) {
  if (run.status == 128 + SIGXCPU || run.status == 128 + SIGKILL)
    return "it takes more than the limit of 10 minutes, or all the memory";
  if (!run.output.empty()) return run.output.substr(0, run.output.find('\n'));
  return run.status == run_failed ? "it is damaged, or needs more than the limit of 8 GB"
                                  : "it is damaged, and made Gmsh crash";
}

} // namespace

AnyMeshFile read_mesh_file(const Path& path, ElementData data) {
  const Source source = load_source(path);
  const ScratchFolder scratch;
  const Path answer = scratch.path() / "mesh.json";
  if (!exists(helper_folder() / "upscale-mesh")) refuse_without(source.name, "Gmsh", "libgmsh-dev");
  Command command{helper_folder() / "upscale-mesh", {"geo", absolute(path), answer}};
  std::vector<std::string> left_out;
  if (lower_case(path.extension().string()) != ".geo") {
    // A copy in a private folder has no options file beside it, which Gmsh would run.
    const CheckedMsh checked = check_msh(source, data);
    command.arguments = {fmt::format("msh{}", checked.version), scratch.path() / "mesh.msh", answer};
    write_file(command.arguments[1], checked.bytes);
    left_out = checked.left_out;
  }
  const Completion run = run_command(command);
  if (run.status != 0 || !exists(answer)) {
    const std::string cause = cause_of(run);
    throw InputError("{}: Gmsh cannot read it: {}", source.name, // if it names our copy, that is all it says
                     cause.find(scratch.path()) == std::string::npos ? cause : "its nodes or elements are damaged");
  }
  const auto gmsh = nlohmann::json::parse(read_file(answer)).get<GmshMesh>();
  AnyMeshFile file =
      gmsh.dimension == 2 ? AnyMeshFile(to_simplices<2>(source.name, gmsh)) : to_simplices<3>(source.name, gmsh);
  std::visit([&](auto& mesh) { mesh.left_out = left_out; }, file);
  return file;
}

MeshInput read_mesh(const Path& path, bool with_data, const Context& context) {
  AnyMeshFile any = read_mesh_file(path, with_data ? ElementData::read : ElementData::skip);
  return std::visit(
      [&]<int Dim>(MeshFile<Dim>& file) {
        for (const std::vector<std::string>* list : {&file.warnings, &file.left_out})
          for (const std::string& text : *list) context.warn(text);
        return MeshInput{{path.string(), std::move(static_cast<TaggedMesh<Dim>&>(file)), file.left_out},
                         std::move(file.row_of),
                         std::move(file.data)};
      },
      any);
}

} // namespace upscaling
