#include "input.hpp"

#include "upscaling/benchmark.hpp"

#include <algorithm>
#include <utility>

namespace upscaling::cli {
namespace {

bool is_paper_medium(const std::string& name) { return std::ranges::count(paper_medium_names(), name) > 0; }

// A name that is nothing else may be that of the mesh's element data.
bool may_name_data(const std::string& medium) {
  if (names_file(medium) || is_paper_medium(medium) || has_assignment(medium)) return false;
  try {
    parse_formula(medium, 3);
    return false;
  } catch (const Error&) {
    return true;
  }
}

ValueRule rule_of(const MediumFlags& flags) {
  return parse_rule(flags.inactive, flags.map, flags.transform, flags.floor);
}

std::optional<Slice> slice_of(const MediumFlags& flags) {
  if (flags.layer > 0) return Slice{2, flags.layer};
  if (flags.section.empty()) return std::nullopt;
  const std::string section = lower_case(flags.section);
  if (!section.starts_with("x=") && !section.starts_with("y="))
    throw InputError("--section {}: write x=I or y=J", excerpt(section));
  return Slice{section[0] - 'x', static_cast<int>(std::min<std::size_t>(parse_count(section.substr(2)).value_or(0),
                                                                        std::numeric_limits<int>::max()))};
}

std::optional<CellBox> crop_of(const std::string& argument) {
  if (argument.empty()) return std::nullopt;
  CellBox box;
  for (const std::string_view item : split(argument, ',')) {
    const std::vector<std::string_view> parts = split(trim(item), '=');
    const std::vector<std::string_view> ends = split(parts.back(), ':');
    const std::size_t first = parse_count(ends.front()).value_or(0);
    const std::size_t last = parse_count(ends.back()).value_or(0);
    if (parts.size() != 2 || !is_one_of(parts[0], "x y z") || ends.size() != 2 || first < 1 || last < first ||
        !std::in_range<int>(last))
      throw InputError("--crop {}: write x=FIRST:LAST,y=FIRST:LAST,z=FIRST:LAST, or some of those, with cells from 1",
                       excerpt(argument));
    box.first[parts[0][0] - 'x'] = static_cast<int>(first - 1);
    box.count[parts[0][0] - 'x'] = static_cast<int>(last - first + 1);
  }
  return box;
}

std::optional<Core> core_of(const std::string& argument) {
  if (argument.empty()) return std::nullopt;
  const std::vector<std::string_view> items = split(argument, ',');
  std::vector<double> numbers;
  for (std::size_t k = 1; k < items.size(); ++k) numbers.push_back(parse_number(trim(items[k])).value_or(0));
  const auto is_positive = [](double number) { return number > 0 && std::isfinite(number); };
  if (!is_one_of(items[0], "x y z") || numbers.size() == 2 || numbers.size() > 3 ||
      !std::ranges::all_of(numbers, is_positive))
    throw InputError("--core {}: write x, y or z; then perhaps its diameter in cells; and then perhaps the two "
                     "coordinates of its centre",
                     excerpt(argument));
  Core core{.axis = items[0][0] - 'x', .diameter = numbers.empty() ? 0 : numbers[0]};
  if (numbers.size() == 3) core.centre = std::array{numbers[1], numbers[2]};
  return core;
}

std::vector<RegionValue> region_values_of(const std::string& text) {
  std::vector<RegionValue> values;
  for (const std::string_view item : split(text, ',')) {
    const std::size_t equals = item.rfind('=');
    const std::optional<double> number = parse_number(trim(item.substr(equals + 1)));
    const std::optional<Tensor<3>> tensor = parse_tensor(item.substr(equals + 1));
    if (equals == std::string_view::npos || (!number && !tensor))
      throw InputError("--medium {}: this is neither a formula nor REGION=NUMBER, nor REGION=XX:YY:ZZ[:XY:XZ:YZ]",
                       excerpt(item));
    values.push_back({std::string(trim(item.substr(0, equals))), number.value_or(0), tensor});
  }
  return values;
}

void check_flags(const ProblemFlags& flags, bool from_file) {
  const MediumFlags& medium = flags.medium;
  if (!flags.mesh.empty() && (!medium.cell_size.empty() || flags.coarsen > 0))
    throw InputError("--cell-size and --coarsen make a mesh from the grid, so they do not go with --mesh");
  if (!from_file && flags.mesh.empty())
    throw InputError("--medium {} is no grid file, so it needs a --mesh", excerpt(medium.name));
  if (!from_file &&
      (!medium.cells.empty() || slice_of(medium) || medium.flip || !medium.crop.empty() || !medium.core.empty()))
    throw InputError(
        "--grid, --layer, --section, --crop, --core and --flip are for a grid file, which --medium {} is not",
        excerpt(medium.name));
}

} // namespace

bool names_file(const std::string& argument) {
  if (parse_number(argument) || is_one_of(argument, "x y z") || is_paper_medium(argument)) return false;
  std::error_code ignored;
  const std::string extension = lower_case(Path(argument).extension().string());
  // No formula ends in a point and letters.
  const bool has_letters =
      extension.size() > 2 && extension.find_first_not_of("abcdefghijklmnopqrstuvwxyz", 1) == std::string::npos;
  return std::filesystem::exists(argument, ignored) ||
         ((has_letters || is_one_of(extension, ".h5 .hdf5 .nc4")) && !has_assignment(argument));
}

Grid grid_of(const MediumFlags& flags, const Outputs& outputs, const Context& context) {
  outputs.protect({flags.name});
  ReadOptions reading = flags.reading;
  reading.mapped = true; // so a crop, or one process of many, reads only its part
  if (!flags.cells.empty()) {
    reading.cells = Extents{1, 1, 1};
    std::ranges::copy(flags.cells, reading.cells->begin());
  }
  const GridOptions options{.spacing = flags.cell_size,
                            .values = rule_of(flags),
                            .slice = slice_of(flags),
                            .flip = flags.flip,
                            .crop = crop_of(flags.crop),
                            .core = core_of(flags.core)};
  Grid grid = read_grid(flags.name, options, reading, context);
  outputs.protect(grid.volume().files);
  return grid;
}

namespace {

struct GivenMesh {
  Domain domain;
  std::optional<Medium> medium{}; // if that has a value for each of its elements
};

bool is_in_mesh_file(const MediumFlags& medium) { return lower_case(medium.name).ends_with(".msh"); }
bool has_file_of_its_own(const MediumFlags& medium) { return names_file(medium.name) && !is_in_mesh_file(medium); }

GivenMesh read_mesh_and_data(const std::string& file, const MediumFlags& asked, const Context& context) {
  const bool may_be_data = is_in_mesh_file(asked) || may_name_data(asked.name);
  MeshInput mesh = read_mesh(file, may_be_data, context);
  const bool is_surely_grid = !asked.per_element && (!asked.cells.empty() || slice_of(asked) || asked.flip);
  std::optional<Medium> medium;
  if (is_in_mesh_file(asked))
    medium = element_medium(mesh, asked.reading.array, rule_of(asked));
  else if (may_be_data && !mesh.data.empty())
    medium = element_medium(mesh, asked.name, rule_of(asked));
  else if (has_file_of_its_own(asked) && !is_surely_grid)
    medium = read_element_medium(asked.name, mesh, asked.per_element, rule_of(asked), asked.reading);
  if (medium) medium->name = asked.name;
  return {.domain = std::move(mesh.domain), .medium = std::move(medium)};
}

GivenMesh mesh_of(const ProblemFlags& flags, const Context& context) {
  if (flags.mesh.empty()) return {};
  if (flags.mesh == "disk") return {.domain = {.name = flags.mesh, .mesh = Shape::disk}};
  if (flags.mesh == "square") return {.domain = {.name = flags.mesh, .mesh = Shape::square}};
  return read_mesh_and_data(flags.mesh, flags.medium, context);
}

// One that the flag itself describes.
Medium medium_in_words(const MediumFlags& asked, int dimension) {
  Medium medium{.name = asked.name, .values = Field(), .rule = rule_of(asked)};
  if (has_assignment(asked.name))
    medium.values = region_values_of(asked.name);
  else if (is_paper_medium(asked.name))
    medium.values = PaperMedium{.name = asked.name, .seed = asked.seed};
  else
    medium.values = parse_formula(asked.name, dimension, "--medium");
  return medium;
}

} // namespace

Darcy problem_of(const ProblemFlags& given, const Outputs& outputs, const Context& context,
                 const std::function<void(const Domain&)>& on_mesh) {
  ProblemFlags flags = given;
  const MediumFlags& asked = flags.medium;
  outputs.protect(flags.loads);
  outputs.protect({flags.mesh, asked.name});
  if (is_in_mesh_file(asked)) {
    if (flags.mesh.empty()) flags.mesh = asked.name;
    if (std::error_code ignored; !equivalent(Path(flags.mesh), Path(asked.name), ignored))
      throw InputError("{}: element data must come from the file that --mesh names", asked.name);
  }
  check_flags(flags, has_file_of_its_own(asked));

  auto [domain, medium] = mesh_of(flags, context);
  if (on_mesh) on_mesh(domain);
  if (asked.per_element && !medium)
    throw InputError("--per-element needs a mesh file, and a file with a row for each of its elements");
  int dimension = std::holds_alternative<TaggedMesh<3>>(domain.mesh) ? 3 : 2;
  if (!medium && has_file_of_its_own(asked)) {
    const Grid grid = grid_of(asked, outputs, context);
    if (flags.mesh.empty()) dimension = grid.dimension();
    announce(grid);
    medium = {.name = asked.name, .values = grid};
  }
  if (!medium) medium = medium_in_words(asked, dimension);

  DarcyOptions options;
  if (!flags.boundary.empty()) options.boundary = boundary_of(flags.boundary, dimension);
  if (flags.refine >= 0) options.refine = flags.refine;
  return {std::move(domain), std::move(*medium), std::move(options), context};
}

std::vector<Boundary> boundary_of(const std::vector<std::string>& arguments, int dimension) {
  std::vector<Boundary> boundary;
  for (const std::string& argument : arguments) {
    if (argument == "closed") continue;
    const std::size_t equals = argument.find('=');
    if (equals == std::string::npos)
      throw InputError("--boundary {}: write SIDE=VALUE, SIDE:flux=VALUE or closed", excerpt(argument));
    std::string side(trim(std::string_view(argument).substr(0, equals)));
    const bool is_flux = side.ends_with(":flux");
    if (is_flux) side.resize(side.size() - 5);
    if (std::ranges::count(boundary, side, &Boundary::side) > 0)
      throw InputError("--boundary: the side {} is named twice", excerpt(side));
    boundary.push_back({side, parse_formula(argument.substr(equals + 1), dimension, "--boundary " + side + " ="),
                        is_flux ? Condition::inflow : Condition::value});
  }
  return boundary;
}

std::vector<Well> wells_of(const std::vector<std::string>& arguments, int dimension) {
  std::vector<Well> wells;
  for (const std::string& argument : arguments) {
    const std::vector<std::string_view> parts = split(argument, '=');
    const auto number = [](std::string_view word) { return parse_number(trim(word)).value_or(HUGE_VAL); };
    Well& well = wells.emplace_back(Well{{}, parts.size() > 1 ? number(parts[1]) : 1});
    std::ranges::transform(split(parts[0], ','), std::back_inserter(well.place), number);
    const auto usable = [](double value) { return std::abs(value) <= 1e50; };
    if (parts.size() > 2 || well.place.size() < 2 || std::ssize(well.place) > dimension || !usable(well.rate) ||
        !std::ranges::all_of(well.place, usable))
      throw InputError("--source {}: write X,Y{}[=RATE]", excerpt(argument), dimension == 3 ? "[,Z]" : "");
  }
  return wells;
}

std::vector<Load> loads_of(const ProblemFlags& flags, const Darcy& problem, const Context& context) {
  const ReadOptions& given = flags.medium.reading;
  const auto read = [&](const std::string& file) {
    if (flags.medium.name.empty()) return read_load(file, problem, given, flags.medium.flip, context);
    try {
      return read_load(file, problem, {.decimal = given.decimal}, false, context);
    } catch (const Error&) { // it may have been saved with the medium, under the same heading
      if (given.skip_rows < 0) throw;
      return read_load(file, problem, {.decimal = given.decimal, .skip_rows = given.skip_rows}, false, context);
    }
  };
  std::vector<Load> loads;
  loads.reserve(flags.loads.size());
  for (const std::string& load : flags.loads)
    loads.push_back(names_file(load) ? read(load) : Load(parse_formula(load, problem.dimension(), "--load")));
  return loads;
}

} // namespace upscaling::cli
