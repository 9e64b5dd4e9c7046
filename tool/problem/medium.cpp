#include "problem/medium.hpp"

#include "formats/formula.hpp"
#include "media/media.hpp"
#include "output/program.hpp"
#include "problem/grid_meshes.hpp"

#include <algorithm>

namespace upscaling {
namespace {

template <int Dim> std::vector<double> stretched(Medium medium, const Mesh<Dim>& fine, int seed) {
  if constexpr (Dim == 3) {
    throw InputError("the paper's media are plane, but the mesh is not");
  } else {
    Mesh<2> mesh = fine;
    const Box<2> box = bounding_box(mesh.nodes);
    const Point<2> centre = (box.low + box.high) / 2;
    for (Point<2>& node : mesh.nodes) node = 2 * (node - centre).cwiseQuotient(box.size());
    const Coefficient<2> a = medium(mesh, seed);
    std::vector<double> values(a.size());
    for (int e = 0; e < a.size(); ++e) values[e] = a[e](0, 0);
    return values;
  }
}

// From NAME=VALUE,NAME=VALUE, where a name may also be a tag. One value for each element of the file's mesh.
template <int Dim>
std::vector<double> region_values(const ProblemOptions& options, const MeshFile<Dim>& file, CoefficientRule& rule) {
  const char* const kind = Dim == 2 ? "surface" : "volume";
  std::vector<double> values(file.mesh.elements.size());
  for (const std::string_view item : split(options.medium.name, ',')) {
    const std::string place = "--medium " + excerpt(item);
    const std::size_t equals = item.rfind('=');
    const std::optional<double> number = parse_number(trim(item.substr(equals + 1)));
    if (equals == std::string_view::npos || !number)
      throw InputError("{}: this is neither a formula nor REGION=NUMBER", place);
    const std::string_view name = trim(item.substr(0, equals));
    const Group<int>* const region = find_group(file.regions, name);
    if (region == nullptr)
      throw InputError("{}: {} has no physical {} {}; {}", place, options.mesh, kind, excerpt(name),
                       list_groups(file.regions));
    const double value = rule(*number, [&] { return std::string(place); });
    for (const int element : region->members) {
      if (values[element] != 0 && values[element] != value)
        throw InputError("{}: part of this {} already has the value {}", place, kind, values[element]);
      values[element] = value;
    }
  }
  if (const auto missing = std::ranges::find(values, 0); missing != values.end())
    throw InputError("--medium gives no value for {} near {}; of physical {}s {}", options.mesh,
                     to_text(centroid(file.mesh.nodes, file.mesh.elements[missing - values.begin()])), kind,
                     list_groups(file.regions));
  return values;
}

// Of a formula, one of the paper's media, or the regions of the mesh.
template <int Dim> std::vector<double> scalar_values(const Input& input, const Mesh<Dim>& fine, CoefficientRule& rule) {
  const MediumOptions& medium = input.options.medium;
  std::vector<double> values(fine.elements.size());
  if (has_assignment(medium.name)) {
    const MeshFile<Dim> no_regions;
    const std::vector<double> coarse =
        region_values(input.options, input.mesh ? std::get<MeshFile<Dim>>(*input.mesh) : no_regions, rule);
    for (std::size_t e = 0; e < values.size(); ++e) values[e] = coarse[e / (values.size() / coarse.size())];
    return values;
  }
  if (const auto named = std::ranges::find(paper_media(), medium.name, &NamedMedium::name);
      named != paper_media().end()) {
    values = stretched(named->sample, fine, medium.seed);
  } else {
    const ScalarField<Dim> formula = parse_formula<Dim>("--medium", medium.name);
    for (int e = 0; e < fine.element_count(); ++e) values[e] = formula(centroid(fine.nodes, fine.elements[e]));
  }
  int e = 0;
  const Place place = [&] {
    return fmt::format("--medium {} at {}", excerpt(medium.name), to_text(centroid(fine.nodes, fine.elements[e])));
  };
  for (; e < fine.element_count(); ++e) values[e] = rule(values[e], place);
  return values;
}

// Takes out those that are NaN, and returns which were not.
template <class Value> std::vector<bool> keep_active(std::vector<Value>& values) {
  const auto inactive = [](const Value& value) {
    if constexpr (std::is_same_v<Value, double>)
      return std::isnan(value);
    else
      return value.hasNaN();
  };
  std::vector<bool> active(values.size());
  for (std::size_t e = 0; e < values.size(); ++e) active[e] = !inactive(values[e]);
  std::erase_if(values, inactive);
  if (values.empty()) throw InputError("--medium: every cell is inactive");
  return active;
}

template <int Dim> SampledMedium<Dim> sample(const Input& input, const Mesh<Dim>& fine, CoefficientRule& rule) {
  if (input.grid) {
    GridLines lines = lay_grid(*input.grid, fine);
    if (!input.options.mesh.empty()) check_resolved(lines, fine);
    const std::vector<Point<3>> cells = input.grid->all();
    std::vector<Point<Dim>> diagonals;
    diagonals.reserve(fine.elements.size());
    for (const int cell : cells_of_elements(lines, fine)) diagonals.push_back(cells[cell].template head<Dim>());
    std::vector<bool> active = keep_active(diagonals);
    return {Coefficient<Dim>::diagonal(std::move(diagonals)), std::move(active), std::move(lines)};
  }
  if (input.per_element) {
    const std::vector<int>& row_of = std::get<MeshFile<Dim>>(input.mesh.value()).row_of;
    const std::vector<Tensor<Dim>> rows = to_tensors<Dim>(*input.per_element, rule);
    std::vector<Tensor<Dim>> tensors(fine.elements.size());
    for (std::size_t e = 0; e < tensors.size(); ++e) tensors[e] = rows[row_of[e / (tensors.size() / row_of.size())]];
    std::vector<bool> active = keep_active(tensors);
    return {Coefficient<Dim>(std::move(tensors)), std::move(active), {}};
  }
  std::vector<double> values = scalar_values(input, fine, rule);
  std::vector<bool> active = keep_active(values);
  return {Coefficient<Dim>(std::move(values)), std::move(active), {}};
}

} // namespace

template <int Dim> SampledMedium<Dim> sample_medium(const Input& input, const Mesh<Dim>& fine) {
  CoefficientRule rule(input.options.medium.values);
  SampledMedium<Dim> sampled = sample(input, fine, rule);
  double lowest = HUGE_VAL;
  double highest = 0;
  for (int e = 0; e < sampled.coefficient.size(); ++e) {
    lowest = std::min(lowest, sampled.coefficient[e].diagonal().minCoeff());
    highest = std::max(highest, sampled.coefficient[e].diagonal().maxCoeff());
  }
  if (!input.grid)
    fmt::print("medium: {}from {:.6g} to {:.6g}; {} inactive elements\n",
               input.per_element ? "a value for each element, " : "", lowest, highest,
               std::ranges::count(sampled.active, false));
  rule.report();
  if (highest > 1e12 * lowest)
    warn("the contrast is above 1e12, so round-off may spoil even the fine solution; --inactive takes out cells that "
         "are meant not to conduct");
  return sampled;
}

template <int Dim> void check_scales(const Input& input, const Mesh<Dim>& mesh) {
  const Box<Dim> box = bounding_box(mesh.nodes);
  const double reach = box.low.cwiseAbs().cwiseMax(box.high.cwiseAbs()).maxCoeff();
  if (!(box.size().minCoeff() >= std::max(1e-20, 1e-9 * reach)) || reach > 1e20)
    throw InputError("{}: the domain measures {} and reaches {:.3g} from the origin; its sides must lie between 1e-20 "
                     "and 1e20, and be at least 1e-9 of that reach",
                     input.options.mesh.empty() ? "--cell-size" : input.options.mesh, to_text<Dim>(box.size()), reach);
}

template SampledMedium<2> sample_medium(const Input&, const Mesh<2>&);
template SampledMedium<3> sample_medium(const Input&, const Mesh<3>&);
template void check_scales(const Input&, const Mesh<2>&);
template void check_scales(const Input&, const Mesh<3>&);

} // namespace upscaling
