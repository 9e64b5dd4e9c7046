// The medium on the elements of a fine mesh.
#include "darcy/flow/fine_problem.hpp"
#include "darcy/flow/groups.hpp"
#include "grid/cell_box.hpp"
#include "grid/value_rule.hpp"
#include "support/input_error.hpp"
#include "support/text.hpp"
#include "upscaling/benchmark.hpp"

#include <Eigen/Cholesky>

namespace upscaling {
namespace {

// Finite elements need a positive tensor, so an axis that conducts nothing gets this share of the best.
constexpr double share_across_closed_axis = 1e-12;
constexpr double most_safe_contrast = 1e12;
constexpr double rounding_of_symmetry = 1e-6; // files round a_xy and a_yx apart

// Each function gives a value for each fine element, which is NaN if that is inactive.
template <int Dim> class Sampler {
public:
  Sampler(const ProblemDescription& description, const Mesh<Dim>& fine)
      : description_(description), name_(description.medium.name), fine_(fine), rule_(description.medium.rule) {}

  GridLines lines;
  Survey tally;
  bool has_closed_axes = false;

  std::vector<Tensor<Dim>> full_tensors(const Grid& grid) {
    const std::vector<Point<Dim>> diagonals = (*this)(grid);
    const std::vector<int> cells = cells_of_elements(lines, fine_);
    std::vector<Tensor<Dim>> tensors(cells.size());
    for (std::size_t e = 0; e < cells.size(); ++e) {
      tensors[e] = grid.tensor_at(cell_of_index(cells[e], grid.cells())).template topLeftCorner<Dim, Dim>();
      tensors[e].diagonal() = diagonals[e];
    }
    return tensors;
  }

  std::vector<Point<Dim>> operator()(const Grid& grid) {
    lines = lay_grid(grid, fine_);
    if (!description_.cell_of_element.empty()) lines.cell_of_element = inherited(description_.cell_of_element);
    std::vector<Point<3>> cells = grid.all();
    for (std::size_t number = 0; number < cells.size(); ++number) {
      auto used = cells[number].template head<Dim>();
      if (!(used.minCoeff() == 0)) continue;
      const Cell3 cell = cell_of_index(number, grid.cells());
      if (used.isZero(0)) refuse_zero(grid.name() + ": " + grid.volume().place(0, grid.stored_index(cell)));
      used = (used.array() == 0).select(share_across_closed_axis * used.maxCoeff(), used);
      has_closed_axes = true;
    }
    std::vector<Point<Dim>> diagonals;
    diagonals.reserve(fine_.elements.size());
    for (const int cell : cells_of_elements(lines, fine_)) diagonals.push_back(cells[cell].template head<Dim>());
    return diagonals;
  }

  std::vector<double> operator()(const Field& field) {
    return converted([&](int e) { return field.at(in_space<Dim>(centroid(fine_.nodes, fine_.elements[e]))); });
  }

  std::vector<double> operator()(const PaperMedium& medium) {
    if constexpr (Dim == 3) {
      throw InputError("the paper's media are plane, but the mesh is not");
    } else {
      Mesh<2> mesh = fine_;
      const Box<2> box = bounding_box(mesh.nodes);
      for (Point<2>& node : mesh.nodes) node = 2 * (node - (box.low + box.high) / 2).cwiseQuotient(box.size());
      const Coefficient<2> a = paper_medium(medium.name, mesh, medium.seed);
      return converted([&](int e) { return a[e](0, 0); });
    }
  }

  std::vector<double> operator()(const std::vector<RegionValue>& regions) {
    std::vector<double> values;
    for (const Tensor<Dim>& tensor : full_tensors(regions)) values.push_back(tensor(0, 0));
    return values;
  }

  std::vector<Tensor<Dim>> full_tensors(const std::vector<RegionValue>& regions) {
    const TaggedMesh<Dim> none;
    const TaggedMesh<Dim>& file = description_.tagged_mesh<Dim>() == nullptr ? none : *description_.tagged_mesh<Dim>();
    const char* const kind = Dim == 2 ? "surface" : "volume";
    const std::string& mesh_name = description_.domain.name;
    std::vector<Tensor<Dim>> values(std::max<std::size_t>(file.mesh.elements.size(), 1), Tensor<Dim>::Zero());
    for (const RegionValue& given : regions) {
      const std::string place = fmt::format(
          "⟦medium⟧ {}", excerpt(given.tensor ? given.region : fmt::format("{}={}", given.region, given.value)));
      const Group<int>* const region = find_group(file.regions, given.region);
      if (region == nullptr)
        throw InputError("{}: {} has no physical {} {}; {}", place, mesh_name, kind, excerpt(given.region),
                         list_groups(file.regions));
      const Place at = [&] { return std::string(place); };
      const Tensor<Dim> value =
          given.tensor ? checked(*given.tensor, at) : Tensor<Dim>(convert(given.value, at) * Tensor<Dim>::Identity());
      for (const int element : region->members) {
        if (values.at(element)(0, 0) != 0 && values[element] != value)
          throw InputError("{}: part of this {} already has the value {}", place, kind, values[element](0, 0));
        values[element] = value;
      }
    }
    std::vector<Tensor<Dim>> refined = inherited(values);
    if (const auto missing = std::ranges::find(refined, Tensor<Dim>(Tensor<Dim>::Zero())); missing != refined.end())
      throw InputError("⟦medium⟧ gives no value for {} near {}; of physical {}s {}", mesh_name,
                       to_text(centroid(fine_.nodes, fine_.elements[missing - refined.begin()])), kind,
                       list_groups(file.regions));
    return refined;
  }

  std::vector<Tensor<Dim>> operator()(const ElementTensors& given) {
    const TaggedMesh<Dim>* const file = description_.tagged_mesh<Dim>();
    if (file == nullptr || file->mesh.elements.size() != given.tensors.size())
      throw InputError("{}: it needs a mesh with an element for each of its tensors", name_);
    std::vector<Tensor<Dim>> tensors(given.tensors.size());
    for (int e = 0; e < std::ssize(tensors); ++e) {
      const Place place = [&] {
        return fmt::format("{}: element {}, counting from 1", name_,
                           given.numbers.empty() ? e + 1 : given.numbers.at(e));
      };
      tensors[e] = checked(given.tensors[e], place);
    }
    return inherited(tensors);
  }

private:
  Tensor<Dim> checked(const Tensor<3>& given, const Place& place) {
    Tensor<Dim> tensor = given.template topLeftCorner<Dim, Dim>();
    if (rule_.changes_values() && !tensor.isDiagonal(0))
      throw InputError("{}: ⟦map⟧ and ⟦transform⟧ do not apply to a full tensor", place());
    for (int axis = 0; axis < Dim; ++axis) tensor(axis, axis) = convert(tensor(axis, axis), place);
    if (tensor.diagonal().array().isNaN().all())
      tensor.setConstant(std::nan(""));
    else if (!tensor.allFinite() || !tensor.isApprox(tensor.transpose(), rounding_of_symmetry) ||
             tensor.llt().info() != Eigen::Success)
      throw InputError("{}: the tensor is not symmetric and positive definite", place());
    return (tensor + tensor.transpose()) / 2;
  }

  double convert(double stored, const Place& place) {
    const double value = rule_(stored, place, &tally);
    if (value == 0) refuse_zero(place());
    return value;
  }

  std::vector<double> converted(const std::function<double(int)>& stored) {
    std::vector<double> values(fine_.elements.size());
    int e = 0;
    const Place place = [&] {
      return fmt::format("⟦medium⟧ {} at {}", excerpt(name_), to_text(centroid(fine_.nodes, fine_.elements[e])));
    };
    for (; e < fine_.element_count(); ++e) values[e] = convert(stored(e), place);
    return values;
  }

  // From the elements of the domain's mesh to their children.
  template <class Value> std::vector<Value> inherited(const std::vector<Value>& coarse) const {
    std::vector<Value> values(fine_.elements.size());
    for (std::size_t e = 0; e < values.size(); ++e) values[e] = coarse[e / (values.size() / coarse.size())];
    return values;
  }

  const ProblemDescription& description_;
  const std::string& name_;
  const Mesh<Dim>& fine_;
  Converter rule_;
};

template <int Dim, class Value> SampledMedium<Dim> without_inactive(std::vector<Value> values) {
  const auto inactive = [](const Value& value) {
    if constexpr (std::is_same_v<Value, double>)
      return std::isnan(value);
    else
      return value.hasNaN();
  };
  std::vector<bool> active(values.size());
  for (std::size_t e = 0; e < values.size(); ++e) active[e] = !inactive(values[e]);
  std::erase_if(values, inactive);
  if (values.empty()) throw InputError("⟦medium⟧: every cell is inactive");
  if constexpr (std::is_same_v<Value, Point<Dim>>)
    return {Coefficient<Dim>::diagonal(std::move(values)), std::move(active), {}};
  else
    return {Coefficient<Dim>(std::move(values)), std::move(active), {}};
}

// Throws if round-off would spoil the fine solution itself.
template <int Dim> void check_scales(const ProblemDescription& description, const Mesh<Dim>& mesh) {
  const Box<Dim> box = bounding_box(mesh.nodes);
  const double reach = box.low.cwiseAbs().cwiseMax(box.high.cwiseAbs()).maxCoeff();
  if (!(box.size().minCoeff() >= std::max(1e-20, 1e-9 * reach)) || reach > 1e20)
    throw InputError("{}: the domain measures {} and reaches {:.3g} from the origin; its sides must lie between 1e-20 "
                     "and 1e20, and be at least 1e-9 of that reach",
                     description.has_mesh() ? description.domain.name : "⟦spacing⟧", to_text<Dim>(box.size()), reach);
}

} // namespace

template <int Dim>
SampledMedium<Dim> sample_medium(const ProblemDescription& description, const Mesh<Dim>& fine, const Context& context) {
  check_scales(description, fine);
  Sampler<Dim> sampler(description, fine);
  const auto sample = [&](const auto& values) { return without_inactive<Dim>(sampler(values)); };
  const auto sample_tensors = [&] {
    if (const Grid* const grid = description.grid()) return sampler.full_tensors(*grid);
    return sampler.full_tensors(std::get<std::vector<RegionValue>>(description.medium.values));
  };
  SampledMedium<Dim> sampled = has_full_tensors(description) ? without_inactive<Dim>(sample_tensors())
                                                             : std::visit(sample, description.medium.values);
  sampled.grid = std::move(sampler.lines);
  std::vector<int> active_cells;
  for (std::size_t e = 0; e < sampled.grid.cell_of_element.size(); ++e)
    if (sampled.active[e]) active_cells.push_back(sampled.grid.cell_of_element[e]);
  sampled.grid.cell_of_element = std::move(active_cells);
  double lowest = HUGE_VAL;
  double highest = 0;
  for (int e = 0; e < sampled.coefficient.size(); ++e) {
    lowest = std::min(lowest, sampled.coefficient[e].diagonal().minCoeff());
    highest = std::max(highest, sampled.coefficient[e].diagonal().maxCoeff());
  }
  if (const Grid* const grid = description.grid()) {
    warn_of_values(*grid, context);
    if (description.has_mesh() && description.cell_of_element.empty()) check_resolved(sampled.grid, fine, context);
  } else {
    context.inform(fmt::format(
        "medium: {}from {:.6g} to {:.6g}; {} inactive elements",
        std::holds_alternative<ElementTensors>(description.medium.values) ? "a value for each element, " : "", lowest,
        highest, std::ranges::count(sampled.active, false)));
    warn_of_floor(sampler.tally, description.medium.rule.floor, context);
  }
  if (sampler.has_closed_axes)
    context.warn(std::string(
        "some cells conduct nothing along one axis; there they get 1e-12 of what they conduct along the others"));
  else if (highest > most_safe_contrast * lowest)
    context.warn(std::string("the contrast is above 1e12, so round-off may spoil even the fine solution; ⟦inactive⟧ "
                             "takes out cells that are meant not to conduct"));
  return sampled;
}

template SampledMedium<2> sample_medium(const ProblemDescription&, const Mesh<2>&, const Context&);
template SampledMedium<3> sample_medium(const ProblemDescription&, const Mesh<3>&, const Context&);

} // namespace upscaling
