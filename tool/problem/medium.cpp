#include "problem/medium.hpp"

#include "formats/formula.hpp"
#include "media/media.hpp"
#include "output/program.hpp"
#include "problem/positive.hpp"
#include "upscaling/geometry.hpp"

#include <algorithm>

namespace upscaling {
namespace {

Coefficient<2> stretched(Medium medium, Mesh<2> mesh, int seed) {
  const Box<2> box = bounding_box(mesh.nodes);
  const Point<2> centre = (box.low + box.high) / 2;
  for (Point<2>& node : mesh.nodes) node = 2 * (node - centre).cwiseQuotient(box.size());
  return medium(mesh, seed);
}

std::string list_regions(const MeshFile& file) {
  std::vector<std::string> names;
  names.reserve(file.regions.size());
  for (const Region& region : file.regions)
    names.push_back(fmt::format("{}{}", region.tag, region.name.empty() ? "" : ' ' + excerpt(region.name)));
  return names.empty() ? "it has none" : fmt::format("it has {}", fmt::join(names, ", "));
}

// From NAME=VALUE,NAME=VALUE, where a name may also be a tag. One value for each coarse triangle.
std::vector<double> region_values(const ProblemRequest& request, const MeshFile& file, PositiveValues& positive) {
  std::vector<double> values(file.mesh.elements.size());
  for (const std::string_view item : split(request.medium, ',')) {
    const std::string place = "--medium " + excerpt(item);
    const std::size_t equals = item.rfind('=');
    const std::optional<double> number = parse_number(trim(item.substr(equals + 1)));
    if (equals == std::string_view::npos || !number)
      throw InputError("{}: this is neither a formula nor SURFACE=NUMBER", place);
    const std::string_view name = trim(item.substr(0, equals));
    auto region = std::ranges::find(file.regions, name, &Region::name);
    if (region == file.regions.end())
      region = std::ranges::find(file.regions, name, [](const Region& r) { return std::to_string(r.tag); });
    if (name.empty() || region == file.regions.end())
      throw InputError("{}: {} has no physical surface {}; {}", place, request.mesh, excerpt(name), list_regions(file));
    const double value = positive(*number, [&] { return std::string(place); });
    for (const int triangle : region->triangles) {
      if (values[triangle] != 0 && values[triangle] != value)
        throw InputError("{}: part of this surface already has the value {}", place, values[triangle]);
      values[triangle] = value;
    }
  }
  if (const auto missing = std::ranges::find(values, 0); missing != values.end()) {
    const Point<2> where = centroid(file.mesh.nodes, file.mesh.elements[missing - values.begin()]);
    throw InputError("--medium gives no value for {} near ({:.9g}, {:.9g}); of physical surfaces {}", request.mesh,
                     where.x(), where.y(), list_regions(file));
  }
  return values;
}

} // namespace

bool names_file(const std::string& argument) {
  if (parse_number(argument) || argument == "x" || argument == "y" ||
      std::ranges::count(paper_media(), argument, &NamedMedium::name) > 0)
    return false;
  std::error_code ignored;
  const std::string extension = Path(argument).extension().string();
  // No formula ends in a point and letters.
  return std::filesystem::exists(argument, ignored) ||
         (extension.size() > 2 &&
          std::ranges::all_of(lower_case(extension.substr(1)),
                              [](char letter) { return letter >= 'a' && letter <= 'z'; }) &&
          !has_assignment(argument));
}

Coefficient<2> sample_medium(const ProblemRequest& request, const MeshFile& coarse, const Mesh<2>& fine) {
  PositiveValues positive(request.floor);
  std::vector<double> values(fine.elements.size());
  const auto fill = [&](const std::function<double(int)>& value) {
    for (int e = 0; e < fine.element_count(); ++e)
      values[e] = positive(value(e), [&] {
        const Point<2> point = centroid(fine.nodes, fine.elements[e]);
        return fmt::format("--medium {} at ({:.9g}, {:.9g})", excerpt(request.medium), point.x(), point.y());
      });
  };
  if (const auto named = std::ranges::find(paper_media(), request.medium, &NamedMedium::name);
      named != paper_media().end()) {
    const Coefficient<2> a = stretched(named->sample, fine, request.seed);
    fill([&](int e) { return a[e](0, 0); });
  } else if (has_assignment(request.medium)) {
    const std::vector<double> by_triangle = region_values(request, coarse, positive);
    fill([&](int e) { return by_triangle[e / (fine.element_count() / coarse.mesh.element_count())]; });
  } else {
    const ScalarField<2> formula = parse_formula("--medium", request.medium);
    fill([&](int e) { return formula(centroid(fine.nodes, fine.elements[e])); });
  }
  positive.report();
  return Coefficient<2>(std::move(values));
}

} // namespace upscaling
