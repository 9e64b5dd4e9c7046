#include "formats/mesh_file.hpp"

#include "formats/gmsh_surfaces.hpp"
#include "output/process.hpp"
#include "output/program.hpp"

#include <nlohmann/json.hpp>

namespace upscaling {

CheckedMsh check_msh(const Source& source) {
  constexpr std::string_view opening = "$MeshFormat";
  constexpr std::string_view closing = "$EndElements";
  // The line after the opening holds the version, and 1 for a binary file.
  const auto format_of = [&](std::string_view bytes) {
    const std::vector<std::string_view> lines = split(bytes.substr(0, 100), '\n');
    return lines.size() > 1 && lines[0].starts_with(opening) ? words(lines[1]) : std::vector<std::string_view>();
  };
  const std::vector<std::string_view> raw_format = format_of(source.bytes);
  const bool binary = raw_format.size() > 1 && raw_format[1] == "1";
  std::string bytes = binary ? source.bytes : decode_text(source);
  bytes.erase(0, bytes.find_first_not_of(" \t\n"));
  if (bytes.starts_with("$Comments")) bytes.erase(0, bytes.find(opening));
  const std::vector<std::string_view> format = format_of(bytes);
  if (format.size() != 3)
    throw InputError("{}: line 1: this is not a Gmsh mesh, which starts with $MeshFormat and a version", source.name);
  const double version = parse_number(format[0]).value_or(0);
  if (std::ranges::count(std::array{2.0, 2.1, 2.2, 4.0, 4.1}, version) == 0)
    throw InputError("{}: line 2: version {} of the mesh format is not read; save it as 2.2 or 4.1", source.name,
                     excerpt(format[0]));
  const std::size_t end = bytes.find(closing);
  if (end == std::string::npos)
    throw InputError("{}: there is no $EndElements: the file is cut short, or has no surface elements", source.name);
  return {bytes.substr(0, end + closing.size()) + '\n', static_cast<int>(version)};
}

MeshFile read_mesh_file(const Path& path) {
  const Source source = load_source(path);
  const ScratchFolder scratch;
  const Path answer = scratch.path() / "surfaces.json";
  Command command{program_folder() / "upscale-mesh", {"geo", absolute(path), answer}};
  if (lower_case(path.extension().string()) != ".geo") {
    // A copy in a private folder has no options file beside it, which Gmsh would run.
    const CheckedMsh checked = check_msh(source);
    command.arguments = {fmt::format("msh{}", checked.version), scratch.path() / "mesh.msh", answer};
    write_file(command.arguments[1], checked.bytes);
  }
  const Completion run = run_command(command);
  if (run.status != 0 || !exists(answer)) {
    std::string cause = run.status == bad_input ? run.output.substr(0, run.output.find('\n'))
                                                : "it is damaged, or beyond the limits of 8 GB and 10 minutes";
    if (cause.find(scratch.path()) != std::string::npos)
      cause = "its nodes or elements are damaged"; // all that it says is the copy's name
    throw InputError("{}: Gmsh cannot read it: {}", source.name, cause);
  }
  return triangulate(source.name, nlohmann::json::parse(read_file(answer)).get<GmshSurfaces>());
}

} // namespace upscaling
