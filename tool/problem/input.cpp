#include "problem/input.hpp"

#include "formats/formula.hpp"
#include "media/media.hpp"
#include "output/program.hpp"
#include "problem/boundary.hpp"

#include <algorithm>

namespace upscaling {
namespace {

bool is_paper_medium(const std::string& name) {
  return std::ranges::count(paper_media(), name, &NamedMedium::name) > 0;
}

// A name that is nothing else may be that of the mesh's element data.
bool may_name_data(const std::string& medium) {
  if (names_file(medium) || is_paper_medium(medium) || has_assignment(medium)) return false;
  try {
    parse_formula<3>("--medium", medium);
    return false;
  } catch (const InputError&) {
    return true;
  }
}

} // namespace

bool names_file(const std::string& argument) {
  if (parse_number(argument) || is_one_of(argument, "x y z") || is_paper_medium(argument)) return false;
  std::error_code ignored;
  const std::string extension = Path(argument).extension().string();
  // No formula ends in a point and letters.
  return std::filesystem::exists(argument, ignored) ||
         (extension.size() > 2 &&
          std::ranges::all_of(lower_case(extension.substr(1)),
                              [](char letter) { return letter >= 'a' && letter <= 'z'; }) &&
          !has_assignment(argument));
}

int Input::dimension() const {
  if (mesh) return static_cast<int>(mesh->index()) + 2;
  return has_named_mesh() ? 2 : grid.value().dimension();
}

Input read_input(const ProblemOptions& given) {
  Input input{given};
  ProblemOptions& options = input.options;
  const MediumOptions& medium = options.medium;
  const bool in_mesh = lower_case(medium.name).ends_with(".msh");
  if (in_mesh && options.mesh.empty()) options.mesh = medium.name;
  if (std::error_code ignored; in_mesh && !equivalent(Path(options.mesh), Path(medium.name), ignored))
    throw InputError("{}: element data must come from the file that --mesh names", medium.name);
  if (!options.mesh.empty() && (!medium.grid.cell_size.empty() || options.coarsen > 0))
    throw InputError("--cell-size and --coarsen make a mesh from the grid, so they do not go with --mesh");
  const bool from_file = names_file(medium.name) && !in_mesh;
  if (!from_file && options.mesh.empty())
    throw InputError("--medium {} is no grid file, so it needs a --mesh", excerpt(medium.name));
  if (!from_file &&
      (!medium.grid.cells.empty() || medium.grid.layer > 0 || !medium.grid.section.empty() || medium.grid.flip))
    throw InputError("--grid, --layer, --section and --flip are for a grid file, which --medium {} is not",
                     excerpt(medium.name));

  if (!options.mesh.empty() && !input.has_named_mesh()) {
    const bool wants_data = in_mesh || may_name_data(medium.name);
    input.mesh = read_mesh_file(options.mesh, wants_data ? ElementData::read : ElementData::skip);
    std::visit(
        [&](const auto& file) {
          for (const std::string& warning : file.warnings) warn(warning);
          if (in_mesh || (wants_data && !file.data.empty()))
            input.per_element = element_data(options.mesh, file.data, in_mesh ? medium.reading.array : medium.name);
          if (from_file) input.per_element = read_element_values(medium, file.rows, input.dimension());
        },
        *input.mesh);
  }
  if (medium.per_element && !input.per_element)
    throw InputError("--per-element needs a mesh file, and a file with a row for each of its elements");
  if (!from_file || input.per_element) return input;

  input.grid = read_grid(medium, input.mesh && input.dimension() == 3 ? Cutting::none : Cutting::to_a_plane);
  if (input.grid->dimension() != input.dimension())
    throw InputError("{}: the grid has {} cells, but the mesh is plane; choose a plane with --layer K, --section x=I "
                     "or --section y=J",
                     medium.name, fmt::join(input.grid->cells(), " x "));
  input.grid->announce();
  return input;
}

std::string beyond_the_paper(const Input& input) {
  if (input.dimension() == 3) return "three dimensions";
  if (!is_zero_all_round(input.options.boundary)) return "other boundary conditions";
  if (!input.options.sources.empty()) return "point sources";
  if (input.per_element) return "a medium that is given per element";
  const bool inactive = input.grid
                            ? std::ranges::any_of(input.grid->all(), [](const Point<3>& k) { return k.hasNaN(); })
                            : !input.options.medium.values.inactive.empty();
  return inactive ? "inactive cells" : "";
}

} // namespace upscaling
